// Holds what we read of seeded RTL against Icarus, on every input. A value must be the same, and an x must stay one.
// Usage: npx tsx tools/trust/check-rtl.ts COUNT [FIRST_SEED] [YOSYS] [v|sv]
// It needs Icarus 12 or later: version 11 takes some selects from signed vectors for signed.
// With `sv`, a Yosys that has slang reads the text by that.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isInputError, Random, range, sourceOf } from "@careset/core";
import { checkDriven, evaluate, Gate, influenceOf, type Netlist, X } from "@careset/netlist";
import { readVerilog } from "@careset/yosys";
import { OUTPUT_BITS, randomModule } from "./random-rtl.ts";

const BATCH = 50;
const VECTORS = 1024;
/** Odd, so that the steps reach every input in a mixed order. */
const STRIDE = 389;

const [count, first = "0", backEnd, extension = "v"] = process.argv.slice(2);
const cwd = mkdtempSync(join(tmpdir(), "careset-rtl-"));
process.env.CARESET_CACHE = cwd;
const tally = {
  agree: 0,
  "same for every x": 0,
  "not judged": 0,
  refused: 0,
  differ: 0,
  "refused by Icarus": 0,
  byYosys: 0,
  bySlang: 0,
};
const moduleOf = (seed: number) => randomModule(new Random(seed), `m${seed}`);

function designOf(seeds: readonly number[]): string {
  const instances = seeds.map((seed, at) => `m${seed} u${at} (clk, in, y[${OUTPUT_BITS * at} +: ${OUTPUT_BITS}]);`);
  const top = `module top(input clk, input [9:0] in, output [${OUTPUT_BITS * seeds.length - 1}:0] y); ${instances.join(" ")} endmodule`;
  return `${seeds.map((seed) => moduleOf(seed).text).join("")}${top}\n`;
}

/** For each step the outputs, the lowest bit first. */
function byIcarus(seeds: readonly number[]): string[] | undefined {
  const steps = `for (i = 0; i < ${VECTORS}; i = i + 1) begin #1 in = i * ${STRIDE}; #1 $display("%b", y); clk = 1; #1 clk = 0; end`;
  const bench = `module bench; reg clk = 0; reg [9:0] in; integer i; wire [${OUTPUT_BITS * seeds.length - 1}:0] y; top t (clk, in, y); initial ${steps} endmodule`;
  writeFileSync(join(cwd, "all.v"), designOf(seeds) + bench);
  if (spawnSync("iverilog", ["-gstrict-expr-width", "-o", "sim", "all.v"], { cwd }).status !== 0) return undefined;
  const { stdout, status } = spawnSync("vvp", ["-n", "sim"], {
    cwd,
    encoding: "utf8",
    timeout: 60_000,
    maxBuffer: 1e8,
  });
  if (status !== 0) return undefined;
  return stdout
    .split("\n")
    .slice(0, VECTORS)
    .map((line) => [...line.replaceAll("z", "x")].reverse().join(""));
}

async function read(seeds: readonly number[], language: string, yosys: string | undefined): Promise<Netlist> {
  const netlist = await readVerilog([sourceOf(designOf(seeds), `all.${language}`)], { yosys, top: "top" });
  checkDriven(
    netlist,
    influenceOf(
      netlist,
      netlist.outputs.map(({ net }) => net),
      true,
    ),
  );
  return netlist;
}

/** `fill` gives the value of each x. */
function simulated(netlist: Netlist, fill = (): number => X): string[] {
  const { outputs, registers, gates, inputs } = netlist;
  const unknowns = range(gates.length).flatMap((net) => (gates[net] === Gate.Unknown ? { name: "", net } : []));
  const open = { ...netlist, inputs: [...inputs, ...unknowns] };
  let state: number[] = registers.map(({ initial }) => initial ?? fill());
  return range(VECTORS).map((step) => {
    const nets = evaluate(
      open,
      [0, ...range(10).map((bit) => ((step * STRIDE) >> bit) & 1), ...unknowns.map(fill)],
      state,
    );
    state = registers.map(({ next }) => nets[next]);
    return outputs.map(({ net }) => "01x"[nets[net]]).join("");
  });
}

async function byCareset(seeds: readonly number[]): Promise<string[]> {
  const netlist = await read(seeds, extension, backEnd);
  tally[netlist.readBy?.frontEnd === "read_slang" ? "bySlang" : "byYosys"] += seeds.length;
  return simulated(netlist);
}

/**
 * Slang knows that a bit is less than 11 even if it is x, where a simulator gives up. No x has got a value if the other
 * front end has the same result for each filling of the x's. It gives nothing if that refuses the module.
 */
async function holdsForEveryX(seed: number, steps: readonly string[]): Promise<boolean | undefined> {
  const [random, other] = [new Random(seed), await read([seed], "v", "yowasp").catch(() => undefined)];
  const fills = [() => 0, () => 1, ...range(6).map(() => () => random.below(2))];
  const agrees = (bits: string, step: number): boolean =>
    [...steps[step]].every((bit, at) => bit === "x" || bit === bits[at]);
  if (!other) return undefined;
  return fills.every((fill) => simulated(other, fill).every(agrees));
}

async function check(seeds: readonly number[]): Promise<void> {
  const wanted = byIcarus(seeds);
  const got =
    wanted && (await byCareset(seeds).catch((error) => (isInputError(error) ? error : Promise.reject(error))));
  if (!wanted || !Array.isArray(got)) {
    // A refusal names its module by the line, which spares halving the batch.
    const line = got && !Array.isArray(got) ? (got.place.line ?? 0) : 0;
    const culprit = Number(
      designOf(seeds)
        .split("\n")
        .slice(0, line)
        .join("\n")
        .match(/(?<=module m)\d+/g)
        ?.at(-1),
    );
    if (seeds.length > 1 && seeds.includes(culprit))
      for (const part of [[culprit], seeds.filter((seed) => seed !== culprit)]) await check(part);
    else if (seeds.length > 1) for (const half of [0, 1]) await check(seeds.filter((_, at) => at % 2 === half));
    else if (!got) tally["refused by Icarus"]++;
    else if (!Array.isArray(got)) {
      tally[got.place.line ? "refused" : "differ"]++;
      console.log(`seed ${seeds[0]}, line ${got.place.line}: ${got.message}`);
    }
    return;
  }
  for (const [at, seed] of seeds.entries()) {
    const { isLoose, text } = moduleOf(seed);
    const [ours, theirs] = [got, wanted].map((steps) =>
      steps.map((step) => step.slice(OUTPUT_BITS * at, OUTPUT_BITS * (at + 1))),
    );
    const step = ours.findIndex((bits, now) =>
      [...bits].some((bit, place) => bit !== theirs[now][place] && !(isLoose && bit === "x")),
    );
    const isSharper = step >= 0 && backEnd !== "yowasp" && (await holdsForEveryX(seed, ours));
    tally[step < 0 ? "agree" : isSharper === undefined ? "not judged" : isSharper ? "same for every x" : "differ"]++;
    if (step < 0 || isSharper !== false) continue;
    const shown = (bits: string): string =>
      [...bits]
        .reverse()
        .join("")
        .replace(/.{8}\B/g, "$&_");
    const input = ((step * STRIDE) % VECTORS).toString(2).padStart(10, "0");
    console.log(
      `seed ${seed}, step ${step}, in=${input}: ${shown(ours[step])}, and Icarus has ${shown(theirs[step])}\n${text}`,
    );
  }
}

for (let start = 0; start < Number(count); start += BATCH)
  await check(range(Math.min(BATCH, Number(count) - start)).map((at) => Number(first) + start + at));
rmSync(cwd, { recursive: true });
console.log(JSON.stringify(tally));
process.exitCode = tally.differ > 0 ? 1 : 0;
