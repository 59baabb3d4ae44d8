// Times reading a mapped netlist beside Debian's Yosys. Usage: npx tsx tools/bench/gate-level.ts LIBERTY [CELLS...]
// The netlist is random logic and flip-flops of the library's cells, written as OpenROAD writes it.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isInputError, Random, range } from "@careset/core";
import { NodeFiles } from "@careset/core/node";
import { Library } from "@careset/gate-level";
import type { Model } from "@careset/netlist/hierarchy";
import { launcher } from "../build/layout.ts";

const PORTS = 64;
const YOSYS_SECONDS = 60;

const [liberty, ...sizes] = process.argv.slice(2);
const source = new NodeFiles().read(liberty);
const library = new Library({ libraries: [source] });
const pinsOf = ({ pins }: Model, direction: string) =>
  pins.filter((pin) => pin.direction === direction && pin.supply === undefined);
const models = library.names.flatMap((type): Model[] => {
  try {
    const model = library.resolve({ type, parameters: {}, place: {} }) as Model;
    return pinsOf(model, "output").length === 1 &&
      pinsOf(model, "input").length > 0 &&
      !/lpflow|probe|e(buf|inv)|clkp|gcp/.test(type)
      ? [model]
      : [];
  } catch (error) {
    if (isInputError(error)) return [];
    throw error;
  }
});
const gates = models.filter(({ builder }) => builder.registers.length === 0);
const flipFlops = models.filter(({ builder }) => builder.registers[0]?.trigger === "rise");

function netlistOf(cells: number): string {
  const random = new Random();
  const netAt = (index: number): string => (index < 0 ? `a[${(index + cells * PORTS) % PORTS}]` : `_${index}_`);
  const instances = range(cells).map((index) => {
    const model = random.pick(index % 10 === 0 ? flipFlops : gates);
    const inputs = pinsOf(model, "input").map(
      ({ name }) => `.${name}(${/^CLK/.test(name) ? "clk" : netAt(index - 1 - random.below(500))})`,
    );
    return ` ${model.name} _${cells + index}_ (${[...inputs, `.${pinsOf(model, "output")[0].name}(_${index}_)`].join(",\n    ")});\n`;
  });
  const wires = range(cells).map((index) => ` wire _${index}_;\n`);
  const outputs = range(PORTS).map((bit) => ` assign y[${bit}] = _${cells - 1 - bit}_;\n`);
  const ports = ` input clk;\n input [${PORTS - 1}:0] a;\n output [${PORTS - 1}:0] y;\n`;
  return `module top (clk, a, y);\n${ports}${wires.join("")}${instances.join("")}${outputs.join("")}endmodule\n`;
}

const cwd = mkdtempSync(join(tmpdir(), "careset-gate-level-"));

/** The whole process, by GNU time. Nothing if it was stopped. */
function measure(...command: string[]): { seconds: number; megabytes: number } | undefined {
  const words = ["-f", "%e %M", "timeout", `${YOSYS_SECONDS}`, ...command];
  const { status, stderr } = spawnSync("/usr/bin/time", words, { cwd, encoding: "utf8" });
  if (status === 124) return undefined;
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr}`);
  const [seconds, kilobytes] = (stderr.trim().split("\n").at(-1) as string).split(" ").map(Number);
  return { seconds, megabytes: Math.round(kilobytes / 1024) };
}

writeFileSync(join(cwd, "cells.lib"), source.bytes);
const read = { id: "read", use: "read-netlist", with: { file: "gates.v", library: ["cells.lib"] } };
writeFileSync(join(cwd, "read.json"), JSON.stringify({ stages: [read] }));
console.log("| Cells | Careset | Yosys | Ratio of times |\n|--:|--:|--:|--:|");
for (const cells of sizes.length > 0 ? sizes.map(Number) : [100_000, 1_000_000]) {
  writeFileSync(join(cwd, "gates.v"), netlistOf(cells));
  const ours = measure(process.execPath, launcher, "run", "read.json");
  const script =
    "read_liberty -ignore_miss_func -ignore_miss_data_latch cells.lib; read_verilog gates.v; hierarchy -top top; flatten";
  const theirs = measure("yosys", "-q", "-p", script);
  const show = (run: typeof ours): string =>
    run ? `${run.seconds} s, ${run.megabytes} MB` : `over ${YOSYS_SECONDS} s`;
  const ratio = ((theirs?.seconds ?? YOSYS_SECONDS) / (ours?.seconds ?? Number.NaN)).toFixed(0);
  console.log(`| ${cells} | ${show(ours)} | ${show(theirs)} | ${theirs ? "" : "over "}${ratio} |`);
}
rmSync(cwd, { recursive: true });
