import { groupBuses } from "./buses.ts";
import type { WaveGroup } from "./waves.ts";

const STEP = 10;

/** A name is one word, and none may read as a keyword. */
function reference(name: string): string {
  const word = name.replace(/[^!-~]/g, "_").replace(/\$(?=end)/gi, "_");
  return word.startsWith("$") ? `\\${word}` : word;
}

function codeOf(index: number): string {
  return `${index >= 26 ? codeOf(Math.floor(index / 26) - 1) : ""}${String.fromCharCode(65 + (index % 26))}`;
}

/** A value change dump of 10 ns a step. A free input is driven as 0, and the clock, if one is named, ticks at each step's end. */
export function writeVcd(groups: readonly WaveGroup[], clock?: { name: string; active: 0 | 1 }): string {
  const header = ["$version Careset $end", "$timescale 1ns $end", "$scope module top $end"];
  const stepCount = groups[0]?.steps.length ?? 0;
  const changes: string[][] = Array.from({ length: stepCount }, () => []);
  let count = 1;
  if (clock) header.push(`$var wire 1 ${codeOf(0)} ${reference(clock.name)} $end`);
  for (const { scope, names, steps } of groups.filter((group) => group.names.length > 0)) {
    header.push(`$scope module ${scope} $end`);
    for (const { stem, members, range } of groupBuses(names)) {
      const code = codeOf(count++);
      header.push(
        `$var ${scope.endsWith("registers") ? "reg" : "wire"} ${members.length} ${code} ${reference(stem)}${range ? ` [${range.join(":")}]` : ""} $end`,
      );
      const values = steps.map((step) =>
        members
          .map((at) => step[at])
          .join("")
          .replaceAll("-", "0"),
      );
      for (const [step, value] of values.entries())
        if (value !== values[step - 1]) changes[step].push(range ? `b${value} ${code}` : value + code);
    }
    header.push("$upscope $end");
  }
  const body = changes.flatMap((lines, step) => {
    const [edge, rest] = clock
      ? [step > 0 ? clock.active : 1 - clock.active, 1 - clock.active].map((level) => [level + codeOf(0)])
      : [[], []];
    const values = [...edge, ...lines];
    return [
      `#${step * STEP}`,
      ...(step === 0 ? ["$dumpvars", ...values, "$end"] : values),
      ...(clock && step > 0 ? [`#${step * STEP + STEP / 2}`, ...rest] : []),
    ];
  });
  return `${[...header, "$upscope $end", "$enddefinitions $end", ...body, `#${stepCount * STEP}`].join("\n")}\n`;
}
