import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";
import { testMeaningOfRtl } from "../testing/rtl-cases.ts";

/** What `.ci/run` installs from conda-forge. */
const programs = join(process.env.CARESET_CONDA ?? "set CARESET_CONDA as .ci/run does", "bin");
const [yosys, node] = [join(programs, "yosys"), join(programs, "node")];

const PACKAGE = `\`include "checks.svh"
package p; typedef struct packed { logic [1:0] high, low; } pair_t; endpackage
interface link; p::pair_t data; modport taker(input data); endinterface
module swap #(parameter type T = logic) (link.taker from, output T to);
  assign to = '{high: from.data.low, low: from.data.high};
endmodule
module m(input logic clk, input p::pair_t a, output p::pair_t y);
  link l(); assign l.data = a;
  swap #(.T(p::pair_t)) u(.from(l), .to(y));
  \`NEVER(a == 0)
endmodule`;
const FILES = {
  "a.sv": PACKAGE,
  "inc/checks.svh": "`define NEVER(c) assert property (@(posedge clk) !(c));\n",
  "right.v": "module m(input clk, input [3:0] a, output [3:0] y); assign y = {a[1:0], a[3:2]}; endmodule",
  "wrong.v": "module m(input clk, input [3:0] a, output [3:0] y); assign y = a; endmodule",
};

describe.each([
  { name: yosys, node: undefined },
  { name: "yowasp-next", node },
])("the back end $name", ({ name, node }) => {
  const flags = ["--yosys", name];
  describe.each(["v", "sv"])("on .%s", (extension) => testMeaningOfRtl({ flags, node, extension }));

  test("slang reads packages, structs, interfaces, type parameters and assertion macros", () => {
    const [right, wrong] = ["right.v", "wrong.v"].map(
      (impl) => pipeline(["verify", "a.sv", impl, "-I", "inc", "--json", ...flags], folderWith(FILES), { node }).json,
    );
    expect([right.status, wrong.status]).toEqual(["pass", "fail"]);
    expect(right.spec.readBy).toMatchObject({ backEnd: name, frontEnd: "read_slang" });
  });
});

test.each([
  ["yowasp", "v", process.execPath],
  [yosys, "v", process.execPath],
  [yosys, "sv", process.execPath],
  ["yowasp-next", "sv", node],
])("seeded RTL is read as Icarus simulates it, by %s as .%s", (name, extension, program) => {
  const env = { ...process.env, PATH: programs + delimiter + process.env.PATH };
  const words = ["--import", "tsx", "tools/trust/check-rtl.ts", "50", "100", name, extension];
  const { status, stdout, stderr } = spawnSync(program, words, { cwd: root, env, encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
  expect(JSON.parse(stdout.trim().split("\n").at(-1)).agree).toBeGreaterThan(44);
});
