// Holds what we read of seeded RTL against Icarus, on every input. A value must be the same, and an x must stay one.
// Usage: npx tsx tools/trust/check-rtl.ts COUNT [FIRST_SEED] [YOSYS] [v|sv]
// With `sv`, a Yosys that has slang reads the text by that.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isInputError, Random, range, sourceOf } from "@careset/core";
import { checkDriven, evaluate, influenceOf, X } from "@careset/netlist";
import { readVerilog } from "@careset/yosys";
import { OUTPUT_BITS, randomModule } from "./random-rtl.ts";

const BATCH = 50;
const VECTORS = 1024;
/** Odd, so that the steps reach every input in a mixed order. */
const STRIDE = 389;

const [count, first = "0", yosys, extension = "v"] = process.argv.slice(2);
const cwd = mkdtempSync(join(tmpdir(), "careset-rtl-"));
process.env.CARESET_CACHE = cwd;
const tally = { agree: 0, refused: 0, differ: 0, "refused by Icarus": 0 };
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

async function byCareset(seeds: readonly number[]): Promise<string[]> {
  const netlist = await readVerilog([sourceOf(designOf(seeds), `all.${extension}`)], { yosys, top: "top" });
  const { outputs, registers } = netlist;
  checkDriven(
    netlist,
    influenceOf(
      netlist,
      outputs.map(({ net }) => net),
      true,
    ),
  );
  let state: number[] = registers.map(({ initial }) => initial ?? X);
  return range(VECTORS).map((step) => {
    const nets = evaluate(netlist, [0, ...range(10).map((bit) => ((step * STRIDE) >> bit) & 1)], state);
    state = registers.map(({ next }) => nets[next]);
    return outputs.map(({ net }) => "01x"[nets[net]]).join("");
  });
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
    tally[step < 0 ? "agree" : "differ"]++;
    if (step < 0) continue;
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
console.log(tally);
process.exitCode = tally.differ > 0 ? 1 : 0;
