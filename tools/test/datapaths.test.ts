import { loadCadical, verify } from "@careset/cli";
import { Random, range, sourceOf } from "@careset/core";
import { readBench } from "@careset/netlist";
import { mergeShards } from "@careset/verify";
import { expect, test } from "vitest";
import { folderWith, pipeline } from "../testing/command.ts";

const sum = (more) => `module m(input [63:0] a, b, output [64:0] y); assign y = a + b ${more}; endmodule`;

test.each([
  ["a carry through all bits", "^ (a + b == 65'h10000000000000000 && a[0])"],
  ["equal words", "^ (a * a == b * b && a[7:0] == 8'h5a)"],
])("corner values find a bug on %s", (_, bug) => {
  const cwd = folderWith({ "good.v": sum(""), "bad.v": sum(bug) });
  expect(pipeline("verify good.v bad.v --json", cwd).json.status).toBe("fail");
});

test("a serial CRC equals the same with its exclusive ors regrouped", () => {
  const step = "{y[30:0], 1'b0} ^ (y[31] ^ d[i] ? 32'h04c11db7 : 0)";
  const loop = (start) => `y = ${start}; for (i = 0; i < 64; i = i + 1) y = ${step};`;
  const crc = (body) =>
    `module m(input [31:0] s, input [63:0] data, output reg [31:0] y); integer i; reg [63:0] d; reg [31:0] t; always @* begin ${body} end endmodule`;
  const cwd = folderWith({
    "a.v": crc(`d = data; ${loop("s")}`),
    "b.v": crc(`d = 0; ${loop("s")} t = y; d = data; ${loop("0")} y = y ^ t;`),
  });
  expect(pipeline("verify a.v b.v --json", cwd).json.status).toBe("pass");
});

test.each([
  ["pass", ""],
  ["fail", "^ (q == 24'h5a5a5a)"],
])("renamed words with a sum between them, behind a recoded machine, %s", (status, bug) => {
  const design = (words, code, reset, step) => `module m(input clk, rst, go, input [23:0] d, output [23:0] y);
    reg [23:0] ${words}; reg [2:0] state; assign y = ${words[0]};
    always @(posedge clk) if (rst) begin state <= ${code[0]}; ${reset} <= 0; end else case (state)
      ${code[0]}: if (go) begin ${words[3]} <= d; state <= ${code[1]}; end
      ${code[1]}: begin ${step}; state <= ${code[2]}; end
      default: state <= ${code[0]}; endcase endmodule`;
  const cwd = folderWith({
    "a.v": design("a, b, c, e", [0, 1, 2], "{a, b, c, e}", "{a, c, e} <= {a + b + c + e + d, a, c}"),
    "b.v": design("p, q, r, s", [1, 2, 4], "{p, q, r, s}", `{p, r, s} <= {(d + s + q + r + p) ${bug}, p, r}`),
  });
  expect(pipeline("verify a.v b.v --json", cwd).json.status).toBe(status);
});

test.each([
  ["pass", "0"],
  ["fail", "1"],
])("a filter whose output register has moved to its inputs: %s", (status, cleared) => {
  const ports =
    "module m(input clk, rst, input signed [11:0] x, output signed [23:0] y); reg signed [11:0] a, b, c, d;";
  const cwd = folderWith({
    "a.v": `${ports} reg signed [23:0] q; assign y = q;
      always @(posedge clk) {a, b, c, d, q} <= rst ? 0 : {x, a, b, c, a * -24'sd93 + b * 24'sd517 + c * 24'sd1201 + d * 24'sd77};
      endmodule`,
    "b.v": `${ports} reg signed [11:0] e; assign y = e * 24'sd77 + (c * 24'sd517 + (d * 24'sd1201 + b * -24'sd93));
      always @(posedge clk) {a, b, c, d, e} <= rst ? ${cleared} : {x, a, b, c, d}; endmodule`,
  });
  expect(pipeline("verify a.v b.v --json --timeout 100", cwd).json.status).toBe(status);
});

/** One output over many gates, which is wrong on one vector alone if `vector` is given. */
function oneOutput(vector) {
  const random = new Random(1);
  const gates = range(900).map((at) => `n${at + 8} = ${at % 3 ? "XOR" : "NAND"}(n${at + 7}, n${random.below(at + 7)})`);
  const literals = range(8).map((at) => `l${at} = ${(vector >> at) & 1 ? "BUFF" : "NOT"}(n${at})`);
  const end =
    vector === undefined
      ? ["y = BUFF(n907)"]
      : [...literals, `hit = AND(${range(8).map((at) => `l${at}`)})`, "y = XOR(n907, hit)"];
  return readBench(sourceOf([...range(8).map((at) => `INPUT(n${at})`), "OUTPUT(y)", ...gates, ...end].join("\n")));
}

test.each([2, 3, 5, 7])("%i shards split one hard output, so that each vector lies in exactly one", async (count) => {
  const [spec, solver] = [oneOutput(), loadCadical];
  const shardsOf = (netlist) =>
    Promise.all(range(count).map((at) => verify(spec, netlist, { solver, shard: `${at + 1}/${count}` })));
  const random = new Random(count);
  for (const vector of range(12).map(() => random.below(256))) {
    const shards = await shardsOf(oneOutput(vector));
    const failing = shards.filter(({ status }) => status === "fail");
    expect(shards.map(({ obligations }) => obligations.total)).toEqual(shards.map(() => 1));
    expect(failing.map(({ counterexamples }) => counterexamples[0].cube)).toEqual([
      range(8)
        .map((at) => (vector >> at) & 1)
        .join(""),
    ]);
    const passing = shards.filter(({ status }) => status === "pass").map((verdict) => ["shard", verdict]);
    expect(mergeShards(passing)).toMatchObject({ status: "unknown", obligations: { total: count, open: 1 } });
  }
});

test("sync gives one answer with one thread and with two", () => {
  const serial = `module m(input clk, rst, start, din, output reg [15:0] word); reg [4:0] n; reg [3:0] old; reg busy;
    always @(posedge clk) begin
      if (rst) begin n <= 0; busy <= 0; end else if (!busy) begin busy <= start; n <= 0; end else begin n <= n + 1; if (n == 19) busy <= 0; end
      if (busy) begin old <= {old[2:0], din}; word <= {word[14:0], old[3] ^ old[1]}; end
    end endmodule`;
  const cwd = folderWith({ "m.v": serial });
  const [one, two] = [1, 2].map((jobs) => ({ ...pipeline(`sync m.v --jobs ${jobs} --json`, cwd).json, solvers: {} }));
  expect(one).toMatchObject({ length: 21, shortest: true });
  expect(two).toEqual(one);
});
