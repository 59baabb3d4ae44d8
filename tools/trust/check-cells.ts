// Holds our model of every cell of a library against Icarus on the vendor's Verilog, over random changes of one input.
// Usage: npx tsx tools/trust/check-cells.ts LIBRARY MODELS.v... [-DMACRO...]
// LIBRARY is Liberty, or `-` to check our reading of the Verilog models themselves.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isInputError, Random, range, sourceOf } from "@careset/core";
import { NodeFiles } from "@careset/core/node";
import { Design, Library } from "@careset/gate-level";
import { checkDriven, markCone, type Netlist } from "@careset/netlist";
import { playChanges } from "../testing/changes.ts";

const STEPS = 1500;

const [libraryPath, ...rest] = process.argv.slice(2);
const [macros, models] = [true, false].map((wanted) => rest.filter((word) => word.startsWith("-D") === wanted));
const files = new NodeFiles();
const define = Object.fromEntries(macros.map((macro) => [...macro.slice(2).split("="), "1"]));
const libraries = (libraryPath === "-" ? models : [libraryPath]).map((path) => files.read(path));
const library = new Library({ libraries, define, files });
const folder = mkdtempSync(join(tmpdir(), "careset-cells-"));
const cells: { name: string; netlist: Netlist; vectors: number[][] }[] = [];
const tally = { agree: 0, differ: 0, refused: 0, "without outputs": 0, "without a model": 0 };
const vendor = new Library({ libraries: models.map((path) => files.read(path)), define, files });
const random = new Random(1);

for (const name of library.names) {
  try {
    const outline = library.outline(name);
    const pins = outline?.pins.filter(({ supply }) => supply === undefined) ?? [];
    if (outline?.isPrimitive) continue;
    const ports = pins.map(({ direction, name: pin }) => `${direction} ${pin}`);
    const top = `module top(${ports}); ${name} u(${pins.map(({ name: pin }) => `.${pin}(${pin})`)}); endmodule`;
    const design = new Design([sourceOf(top)], {}, library);
    const netlist = pins.length > 0 ? design.link(design.structuralTop() as never) : undefined;
    if (!netlist || pins.every(({ direction }) => direction === "input")) tally["without outputs"]++;
    else if (!vendor.find(name)) tally["without a model"]++;
    else {
      checkDriven(
        netlist,
        markCone(netlist, [...netlist.outputs.map(({ net }) => net), ...netlist.registers.map(({ next }) => next)]),
      );
      const vector = netlist.inputs.map(() => 0);
      const vectors = range(STEPS).map(() => {
        if (vector.length > 0) vector[random.below(vector.length)] ^= 1;
        return [...vector];
      });
      cells.push({ name, netlist, vectors });
    }
  } catch (error) {
    if (!isInputError(error)) throw error;
    console.log(`refused ${name}: ${error.message}`);
    tally.refused++;
  }
}

const benches = cells.map(({ name, netlist: { inputs, outputs }, vectors }, at) => {
  const pins = [
    ...inputs.map((port, bit) => `.${port.name}(in[${bit}])`),
    ...outputs.map((port, bit) => `.${port.name}(out[${bit}])`),
  ];
  const steps = vectors.map((vector) => `in = 'b0${vector.join("")}; #10 $display("${at} %b", out);`);
  return `module careset_${at}; reg [0:${Math.max(1, inputs.length) - 1}] in; wire [0:${outputs.length - 1}] out;
    ${name} u(${pins}); initial begin #1; ${steps.join("\n")} end endmodule`;
});
writeFileSync(
  join(folder, "bench.v"),
  `\`timescale 1ns/1ps\n${benches.join("\n")}
  module careset; ${cells.map((_, at) => `careset_${at} b${at}();`).join(" ")} endmodule`,
);
const includes = [...new Set(models.map((path) => `-I${dirname(path)}`))];
const compiled = join(folder, "bench");
execFileSync(
  "iverilog",
  ["-s", "careset", "-o", compiled, ...macros, ...includes, join(folder, "bench.v"), ...models],
  { stdio: "pipe" },
);
const seen: string[][] = cells.map(() => []);
for (const [, at, values] of execFileSync("vvp", ["-n", compiled], { encoding: "utf8", maxBuffer: 1e9 }).matchAll(
  /^(\d+) (\w+)$/gm,
))
  seen[Number(at)].push(values);
rmSync(folder, { recursive: true });

for (const [at, { name, netlist, vectors }] of cells.entries()) {
  const ours = playChanges(netlist, vectors);
  // How soon the first x goes depends on the simulator's start, so the first steps do not count.
  const step = range(STEPS).find((index) => index >= STEPS / 5 && ours[index] !== seen[at][index]);
  tally[step === undefined ? "agree" : "differ"]++;
  if (step === undefined) continue;
  const where = netlist.inputs.map((port, bit) => `${port.name}=${vectors[step][bit]}`).join(" ");
  console.log(
    `differs ${name}: at ${where}, ${netlist.outputs.map((port) => port.name)} are ${ours[step]} and in Icarus ${seen[at][step]}`,
  );
}
console.log(tally);
process.exitCode = tally.differ > 0 ? 1 : 0;
