import { InputError, type Source, textOf } from "@careset/core";
import { type Net, NetlistBuilder } from "@careset/netlist";
import { Model } from "@careset/netlist/hierarchy";
import type { CellSource } from "./cell-source.ts";
import { driveFormula, namesIn, parseFormula } from "./formula.ts";

const TRIGGERS = { RISING_EDGE: "rise", FALLING_EDGE: "fall", ACTIVE_HIGH: "high", ACTIVE_LOW: "low" } as const;

interface Entry {
  readonly text: string;
  readonly line: number;
}

/** The gates and latches of a genlib file. A gate with several outputs has an entry for each. */
export function readGenlib(source: Source): Map<string, CellSource> {
  const { file } = source;
  const entries = new Map<string, Entry[]>();
  let line = 1;
  for (const text of textOf(source)
    .replace(/#.*/g, "")
    .split(/(?<=^|[\s;])(?=(?:GATE|LATCH)\s+[^\s=*+;]+\s+[\d.])/)) {
    const name = /^(?:GATE|LATCH)\s+"?([^\s"]+)/.exec(text)?.[1];
    if (name) entries.set(name, [...(entries.get(name) ?? []), { text, line }]);
    else if (text.trim()) throw new InputError("expected 'GATE name area output=function;'", { file, line });
    line += text.split("\n").length - 1;
  }
  return new Map(
    [...entries].map(([name, list]) => {
      const model = (): Model => modelOf(name, list, file);
      return [name, { model, outline: model }];
    }),
  );
}

function modelOf(name: string, entries: readonly Entry[], file: string): Model {
  const builder = new NetlistBuilder(name, file);
  const model = new Model(builder, entries[0].line);
  model.isCell = model.isUnordered = true;
  const pin = (pinName: string, direction: "input" | "output" = "input"): Net => {
    if (!model.pins.some((known) => known.name === pinName))
      model.pins.push({ name: pinName, direction, nets: [builder.net(pinName)] });
    return builder.net(pinName);
  };
  const outputs = new Set<string>();
  for (const { text, line } of entries) {
    const fail = (message: string): InputError => new InputError(`gate '${name}': ${message}`, { file, line });
    const [, output, function_, rest] = /^\w+\s+\S+\s+\S+\s+([^\s=]+)\s*=([^;]*);([\s\S]*)$/.exec(text) ?? [];
    if (output === undefined) throw fail("expected 'area output=function;'");
    if (outputs.has(output)) throw fail(`its output '${output}' is defined twice`);
    outputs.add(output);
    builder.line = line;
    const formula = parseFormula(function_, fail);
    const [, state, edge] = /\bSEQ\s+\S+\s+(\S+)\s+(\w+)/.exec(rest) ?? [];
    const netOf = (word: string): Net => (word === state ? builder.net(output) : pin(word));
    if (namesIn(formula).includes(output) && output !== state) throw fail(`'${output}' depends on itself`);
    for (const word of namesIn(formula)) netOf(word);
    if (text.startsWith("GATE")) {
      driveFormula(builder, pin(output, "output"), formula, netOf);
      continue;
    }
    const clock = /\bCONTROL\s+(\S+)/.exec(rest)?.[1];
    if (!Object.hasOwn(TRIGGERS, edge ?? "") || !clock) throw fail("only a latch with a CONTROL pin is supported");
    builder.addRegister({
      data: driveFormula(builder, builder.freshNet(), formula, netOf),
      clock: pin(clock),
      output: pin(output, "output"),
      trigger: TRIGGERS[edge as keyof typeof TRIGGERS],
    });
  }
  return model;
}
