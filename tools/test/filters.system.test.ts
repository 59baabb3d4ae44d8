import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pipeline } from "../testing/command.ts";

const yosys = join(process.env.CARESET_CONDA ?? "set CARESET_CONDA as .ci/run does", "bin/yosys");
const filter = (sum) =>
  `module m(input signed [9:0] a, b, c, d, e, output signed [17:0] y); wire signed [21:0] sum = ${sum}; assign y = sum >>> 4; endmodule`;

// Yosys finishes the products with even constants first, and merges the others into one tree.
test.each([
  ["odd and even constants", "a * -87 + b * 120 + c * 5 + d * -110 + e * 101"],
  ["constants and rounding", "a * 77 + b * -99 + c * 76 + d * 35 - e * 52 + 8"],
  ["sums as factors", "(a + e) * 44 + (b + d) * -89 + c * 117"],
  ["no constants", "a * b - c * d + e"],
])("a signed filter with %s equals its netlist, and no near miss does", (_, sum) => {
  const cwd = folderWith({ "rtl.v": filter(sum), "near.v": filter(`${sum} + (a == -512 && e == 511 ? 16 : 0)`) });
  execFileSync(yosys, ["-q", "-p", "read_verilog rtl.v; synth -top m; write_verilog -noattr gates.v"], { cwd });
  const statuses = ["rtl.v", "near.v"].map((spec) => pipeline(`verify ${spec} gates.v --json`, cwd).json.status);
  expect(statuses).toEqual(["pass", "fail"]);
});
