import { describe, expect, test } from "vitest";
import { folderWith, pipeline } from "../testing/command.ts";
import { testMeaningOfRtl } from "../testing/rtl-cases.ts";

const flags = ["--yosys", "yowasp"];
const convert = (files, ...more) =>
  pipeline(["convert", Object.keys(files)[0], "-o", "out.blif", ...flags, ...more], folderWith(files));

describe("the bundled Yosys", () => testMeaningOfRtl({ flags, extension: "v" }));

test("text that needs slang gets its line and both ways out", () => {
  const text = "module m(input a, output y);\nparameter type T = logic;\nassign y = a;\nendmodule\n";
  expect(convert({ "a.sv": text }).stderr).toMatch(/^a\.sv:2: error: .*--yosys PATH.*Node 22/);
});

test.each([
  [
    "function [1:0] f(input [1:3] v); f = v[2:3]; endfunction\nlocalparam P = f(1); assign y = P;",
    "work this function out wrongly",
  ],
  ["reg [2:0] i; reg r; assign y = r;\nalways @* for (i = 0; i < 2; i = i + 1) r = i[a];", "selects wrongly"],
])("what Yosys would misread is refused by line: %j", (body, words) => {
  const { stderr, code } = convert({ "a.v": `module m(input [2:0] a, output y);\n${body}\nendmodule\n` });
  expect([code, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^a\\.v:[23]: error: .*${words}.*slang`))]);
});

test("a warning of Yosys comes once, at its place", () => {
  const leaf =
    "module leaf #(parameter N = 0) (input a, output y);\nassign hidden = a + N;\nassign y = hidden;\nendmodule\n";
  const top = "module m(input a, output y, z); leaf #(1) u(a, y); leaf #(2) v(a, z); endmodule\n";
  expect(convert({ "a.v": leaf + top }).stderr.match(/.*hidden.*/g)).toEqual([
    expect.stringMatching(/^a\.v:2: warning: .*'hidden'/),
  ]);
});

test("a read that runs out of time names its step", () => {
  const text = "module m(input a, output reg y); integer i; always @* for (i = 0; i >= 0; i = i + 1) y = a; endmodule";
  const { code, stderr } = pipeline(["verify", "a.v", "a.v", "--timeout", "5", ...flags], folderWith({ "a.v": text }));
  expect([code, stderr]).toEqual([3, expect.stringContaining("stopped while Yosys was elaborating the design")]);
});

test("a program that is no Yosys is refused", () => {
  const folder = folderWith({ "a.v": "module m(input a, output y); assign y = a + 1; endmodule" });
  expect(pipeline("verify a.v a.v --yosys ./none --json", folder).json.error.message).toMatch("as Yosys");
});
