import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";
import { ODD_FILES, ODD_RUN } from "../testing/odd-names.ts";

const example = (file) => readFileSync(join(root, "examples", file), "utf8");

function simulate(cwd, design) {
  execFileSync("iverilog", ["-o", "sim", "tb.v", design], { cwd });
  return execFileSync("vvp", ["sim"], { cwd, encoding: "utf8" });
}

const SHIFT = (stage) =>
  `module m(input clk, d, output y); reg ${stage}1 = 0, ${stage}2 = 0; always @(negedge clk) begin ${stage}1 <= d; ${stage}2 <= ${stage}1; end assign y = ${stage}2; endmodule`;
const ENABLED = "module m(input clk, e, d, output reg y); always @(posedge clk) if (e) y <= d; endmodule";
const GATED = (latch) =>
  `module m(input clk, e, d, output reg y); reg on; ${latch} on = e; wire gated = clk & on; always @(posedge gated) y <= d; endmodule`;

const LANES = (next) =>
  `module m(input clk, d, output y); genvar i; generate for (i = 0; i < 1; i = i + 1) begin : Lane reg r; always @(posedge clk) r <= ${next}; end endgenerate assign y = Lane[0].r; endmodule`;
const SLOW = (operator) => `module m(input a, b, output y); assign #2 y = a ${operator} b; endmodule`;

test.each([
  ["a generate label with a capital", "--compare registers", LANES("r ^ d"), LANES("r | d")],
  ["a delay", "--compare auto", SLOW("&"), SLOW("|")],
  ["a macro", "-D BUG", SLOW("&"), SLOW("\n`ifdef BUG\n|\n`else\n&\n`endif\n")],
])("the testbench of a design with %s tells wrong from right", (_, flags, good, bad) => {
  const cwd = folderWith({ "good.v": good, "bad.v": bad });
  expect(pipeline(`verify good.v bad.v --testbench tb.v ${flags}`, cwd).code).toBe(1);
  expect([simulate(cwd, "bad.v"), simulate(cwd, "good.v")]).toEqual([
    expect.stringMatching(/^FAILED/m),
    expect.stringMatching(/^PASSED/),
  ]);
});

test.each([
  [
    "a BLIF netlist",
    {
      "s.pla": example("rv32i-decoder/decoder.pla"),
      "bad.blif": example("rv32i-decoder/decoder-bug.blif"),
      "good.blif": example("rv32i-decoder/decoder.blif"),
    },
  ],
  ["odd names", ODD_FILES],
  [
    "Verilog with buses",
    {
      "s.pla": example("rv32i-decoder/decoder.pla"),
      "bad.v": example("rv32i-decoder/decoder.v").replace(" & is_shift", ""),
      "good.v": example("rv32i-decoder/decoder.v"),
    },
  ],
  [
    "a next state",
    {
      "s.v": example("synthesis/pwm.v"),
      "bad.v": example("synthesis/pwm.v").replace("count < duty", "count <= duty"),
      "good.v": example("synthesis/pwm.v"),
    },
  ],
  [
    "a trace from reset",
    {
      "s.v": example("recoded/arbiter.v"),
      "bad.v": `\`define BUG\n${example("recoded/one-hot.v")}`,
      "good.v": example("recoded/one-hot.v"),
    },
  ],
  [
    "a clock gate that glitches",
    { "s.v": ENABLED, "bad.v": GATED("always @*"), "good.v": GATED("always @* if (!clk)") },
  ],
  ["a changed edge", { "s.v": SHIFT("a"), "bad.v": SHIFT("a").replace("negedge", "posedge"), "good.v": SHIFT("a") }],
  ["a trace", { "s.v": SHIFT("a"), "bad.v": SHIFT("b").replace("<= b1", "<= b1 & d"), "good.v": SHIFT("b") }],
])("the testbench for %s shows MISMATCH on the wrong design only", (_, files) => {
  const [spec, bad, good] = Object.keys(files);
  const cwd = folderWith(files);
  expect(pipeline([ODD_RUN[0], spec, bad, "--testbench", "tb.v"], cwd).code).toBe(1);
  expect(simulate(cwd, bad.endsWith(".v") ? bad : "tb.design.v")).toContain("MISMATCH");
  if (!good.endsWith(".v")) pipeline(["convert", good, "-o", "good.v"], cwd);
  expect(simulate(cwd, "good.v")).toMatch(/^PASSED/);
});

const MEMORY = `module leaf(input c, d, output reg [0:1] r); always @(posedge c) r <= {d, r[0]}; endmodule
  module m(input c, a, d, output y); reg [1:0] mem [0:1]; wire [1:0] w; leaf u(c, d, w); always @(posedge c) mem[a] <= w; assign y = ^mem[d]; endmodule`;

test.each([
  ["c.bench", example("partial-reset/sampler.bench"), []],
  ["c.bench", example("partial-reset/sampler.bench"), ["--homing"]],
  ["c.bench", example("x-pessimism/reset.bench"), []],
  ["c.v", example("synthesis/pwm.v"), ["--param", "WIDTH=5"]],
  ["c.v", MEMORY, ["--semantics", "ternary"]],
])("the testbench for a sequence passes (%#)", (file, text, flags) => {
  const cwd = folderWith({ [file]: text });
  expect(pipeline(["sync", file, "--testbench", "tb.v", ...flags], cwd).code).toBe(0);
  expect(simulate(cwd, file === "c.v" ? file : "tb.design.v")).toMatch(/^PASSED/);
});

test("the testbench for a sequence fails on a design that lost its reset", () => {
  const cwd = folderWith({
    "c.v": example("liberty/counter.v"),
    "lost.v": example("liberty/counter.v").replace("if (clear)", "if (0)"),
  });
  pipeline("sync c.v --testbench tb.v", cwd);
  expect(simulate(cwd, "lost.v")).toContain("MISMATCH count[0]");
});

const SIGN_OFF = Object.fromEntries(
  ["rtl.f", "rtl/recorder.v", "rtl/pointer.sv", "rtl/sizes.vh", "pdk/cells.lib", "pdk/ram4x2.lib", "pdk/models.v"].map(
    (file) => [file, example(`sign-off/${file}`)],
  ),
);
const ROUTED = example("sign-off/routed/recorder.v");
const BEHAVIOURAL = SIGN_OFF["pdk/models.v"].replace(
  /output Q\); flip_flop.*/,
  "output reg Q); always @(posedge CK or negedge RN) if (!RN) Q <= 0; else Q <= SE ? SI : D; endmodule",
);

test.each([
  ["a flip-flop's next state", "XOR2 _7_", "AND2 _7_", SIGN_OFF["pdk/models.v"]],
  ["a flip-flop's next state, in a model of another kind", "XOR2 _7_", "AND2 _7_", BEHAVIOURAL],
  ["an output behind flip-flops", "AND2 _8_", "XOR2 _8_", SIGN_OFF["pdk/models.v"]],
  ["a pin of a black box", "INV _4_", "BUF _4_", SIGN_OFF["pdk/models.v"]],
  ["what a black box gives", ".Q(oldest)", ".Q({oldest[0], oldest[1]})", SIGN_OFF["pdk/models.v"]],
])("the testbench of a routed netlist reaches %s", (_, right, wrong, models) => {
  const cwd = folderWith({ ...SIGN_OFF, "bad.v": ROUTED.replace(right, wrong), "all.v": ROUTED + models });
  const flags = "-l pdk/cells.lib -l pdk/ram4x2.lib --black-box ram4x2 --tie scan_enable=0 --testbench tb.v";
  expect(pipeline(`verify rtl.f bad.v ${flags}`, cwd).code).toBe(1);
  expect(simulate(cwd, "all.v")).toContain("PASSED");
  writeFileSync(join(cwd, "all.v"), ROUTED.replace(right, wrong) + models);
  expect(simulate(cwd, "all.v")).toContain("FAILED");
});

test.each(["inout", "output"])("the testbench tells whether an %s is driven", (direction) => {
  const pad = (value) => `module m(input e, d, ${direction} p, output r); assign p = ${value}; assign r = p; endmodule`;
  const cwd = folderWith({ "good.v": pad("e ? d : 1'bz"), "bad.v": pad("e | d ? d : 1'bz") });
  expect(pipeline("verify good.v bad.v --testbench tb.v", cwd).code).toBe(1);
  expect([simulate(cwd, "bad.v"), simulate(cwd, "good.v")]).toEqual([
    expect.stringContaining("MISMATCH output enable of p"),
    expect.stringContaining("PASSED"),
  ]);
});

test.each(["pdk/cells.lib", "-"])("the example's cells (%s) do what Icarus makes of their models", (library) => {
  const cwd = folderWith({ ...SIGN_OFF, "cells.v": SIGN_OFF["pdk/models.v"].replace(/module ram4x2[\s\S]*/, "") });
  const paths = [library === "-" ? library : join(cwd, library), join(cwd, "cells.v")];
  const log = execFileSync("npx", ["tsx", "tools/trust/check-cells.ts", ...paths], { cwd: root, encoding: "utf8" });
  expect(log).toMatch(/agree: 7,\s+differ: 0,\s+refused: 0/);
});
