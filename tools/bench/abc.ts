// ABC as a peer. Its own `cec` ignores don't-cares, so it is handed a miter with those masked out.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "@careset/core";
import { type CubeSystem, rowText } from "@careset/isf";
import { type Netlist, writeNetlist } from "@careset/netlist";

/** `$ABC` may name several builds. The fastest counts in a benchmark, and the first is the judge in a check. */
export const ABCS = (process.env.ABC ?? "berkeley-abc").split(" ");
export const [ABC] = ABCS;

export function checkAbc(): void {
  if (spawnSync(ABC, ["-q", "quit"]).error)
    throw new Error(`${ABC} is not installed; it is Debian's package of that name`);
}

/** It exits with 0 whatever it finds. */
export function abcVerdict(output: string): "pass" | "fail" | "unknown" {
  return /UNSATISFIABLE|are equivalent|Property proved/.test(output)
    ? "pass"
    : /SATISFIABLE|NOT EQUIVALENT/.test(output)
      ? "fail"
      : "unknown";
}

/** BLIF with one output that is 1 where the netlist breaks the PLA, made from the text of both. `ports` are in the PLA's order. */
export function maskedMiter(
  spec: CubeSystem,
  blif: string,
  ports: { inputs: readonly string[]; outputs: readonly string[] },
): string {
  const rows = range(spec.cubes.rows).map((row) => rowText(spec, row));
  const anyOf = (nets: readonly string[], result: string): string =>
    `.names ${[...nets, result].join(" ")}\n${nets.length > 0 ? `${"0".repeat(nets.length)} 0\n` : ""}`;
  const cubes = rows.map(
    ({ inputs }, row) =>
      `.names ${ports.inputs.filter((_, at) => inputs[at] !== "-").join(" ")} @c${row}\n${inputs.replaceAll("-", "")} 1\n`,
  );
  const checks = ports.outputs.map((output, column) => {
    const sets = [
      ["f", "1"],
      ["r", "0"],
      ["d", "-"],
    ].map(([letter, mark]) =>
      anyOf(
        rows.flatMap(({ outputs }, row) => (spec.type.includes(letter) && outputs[column] === mark ? `@c${row}` : [])),
        `@${letter}${column}`,
      ),
    );
    const wrong = [spec.type.includes("f") ? "01-0" : "0-00", spec.type.includes("r") ? "1-10" : "10-0"];
    return `${sets.join("")}.names ${output} @f${column} @r${column} @d${column} @bad${column}\n${wrong.map((row) => `${row} 1\n`).join("")}`;
  });
  const circuit = blif.replace(/^\.outputs.*$/m, ".outputs @bad").replace(/^\.(exdc|end)$[\s\S]*/m, "");
  return `${circuit}${cubes.join("")}${checks.join("")}${anyOf(
    ports.outputs.map((_, column) => `@bad${column}`),
    "@bad",
  )}.end\n`;
}

/** Writes ABC's input into a folder, and returns a script for each of its engines. Ports are paired by position. */
export function abcScripts(spec: CubeSystem | Netlist, netlist: Netlist, folder: string): string[] {
  if (spec.form === "system") {
    const ports = { inputs: netlist.inputs.map(({ name }) => name), outputs: netlist.outputs.map(({ name }) => name) };
    writeFileSync(join(folder, "miter.blif"), maskedMiter(spec, String(writeNetlist(netlist, "blif")), ports));
    return ["&get; &cec -m", "iprove"].map((engine) => `read miter.blif; strash; ${engine}`);
  }
  for (const [name, design] of Object.entries({ a: spec, b: netlist }))
    writeFileSync(join(folder, `${name}.aig`), writeNetlist(design, "aig"));
  if (spec.registers.length > 0) return ["dsec -n a.aig b.aig", "miter -n a.aig b.aig; &get; &scorr; &put; pdr"];
  // The first is its fastest, but can call different circuits equivalent: it is good for timing only.
  return ["&cec -x", "&cec", "cec -n"].map((engine) => `${engine} a.aig b.aig`);
}
