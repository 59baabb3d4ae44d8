// Verifies seeded filters with constant coefficients against what Yosys makes of them, in gates and in library cells.
// Usage: npx tsx tools/bench/filters.ts COUNT SECONDS [LIBERTY...], with `yosys` on the PATH.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Random, range } from "@careset/core";
import { launcher } from "../build/layout.ts";

/** A signed filter in direct, symmetric or transposed form, whose output may be rounded. */
function filterOf(random: Random): string {
  const [taps, bits, digits] = [random.pick([4, 6, 8]), random.pick([8, 12, 16]), random.pick([8, 12, 16])];
  const [form, dropped] = [random.pick(["direct", "direct", "symmetric", "transposed"]), random.pick([0, digits - 1])];
  const factors = range(taps).map(() => random.below(2 ** digits) - 2 ** (digits - 1));
  const [width, delays] = [bits + digits + 3, range(taps).map((at) => `d${at}`)];
  const products = {
    direct: factors.map((factor, at) => `d${at} * ${factor}`),
    symmetric: factors.slice(taps / 2).map((factor, at) => `(d${at} + d${taps - 1 - at}) * ${factor}`),
  }[form] ?? [`d${taps - 1}`];
  const steps = factors.map((factor, at) =>
    form === "transposed" ? `${at ? `d${at - 1} + ` : ""}x * ${factor}` : at ? `d${at - 1}` : "x",
  );
  return `module filter(input clk, input signed [${bits - 1}:0] x, output reg signed [${width - dropped - 1}:0] y);
    reg signed [${(form === "transposed" ? width : bits) - 1}:0] ${delays};
    wire signed [${width - 1}:0] sum = ${products.join(" + ")} + ${(2 ** dropped) >> 1};
    always @(posedge clk) begin ${steps.map((step, at) => `d${at} <= ${step};`).join(" ")} y <= sum >>> ${dropped}; end
  endmodule`;
}

const [count, limit, ...libraries] = process.argv.slice(2);
const cwd = mkdtempSync(join(tmpdir(), "careset-bench-"));
process.on("exit", () => rmSync(cwd, { recursive: true }));

console.log("| Netlist | Proved | Median | Slowest proof |\n|---|--:|--:|--:|");
for (const library of [undefined, ...libraries]) {
  if (library) copyFileSync(library, join(cwd, "cells.lib"));
  const mapping = library ? "dfflibmap -liberty cells.lib; abc -liberty cells.lib; opt_clean;" : "";
  const times = range(Number(count)).map((seed) => {
    writeFileSync(join(cwd, "rtl.v"), filterOf(new Random(seed)));
    const script = `read_verilog rtl.v; synth -flatten -top filter; ${mapping} write_verilog -noattr gates.v`;
    execFileSync("yosys", ["-q", "-p", script], { cwd, stdio: "pipe" });
    const words = [launcher, "verify", "rtl.v", "gates.v", "--timeout", limit, ...(library ? ["-l", "cells.lib"] : [])];
    const started = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd, encoding: "utf8" });
    if (status !== 0 && status !== 3) throw new Error(`filter ${seed}: ${stdout}${stderr}`);
    return status === 0 ? (performance.now() - started) / 1000 : Number.POSITIVE_INFINITY;
  });
  const proved = times.filter(Number.isFinite).sort((a, b) => a - b);
  const [median, slowest] = [proved[times.length >> 1], proved.at(-1)].map((time) =>
    time ? `${time.toFixed(1)} s` : "",
  );
  console.log(`| ${library ? basename(library) : "gates"} | ${proved.length} of ${count} | ${median} | ${slowest} |`);
}
