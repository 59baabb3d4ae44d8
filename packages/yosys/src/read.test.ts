import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random, range, sourceOf } from "@careset/core";
import { NodeFiles } from "@careset/core/node";
import { checkDriven, evaluate, markCone, readBlif, writeVerilog } from "@careset/netlist";
import { expect, test, vi } from "vitest";
import { allPoints, blifOf, randomCircuit, step } from "../../../tools/testing/circuits.ts";
import { folderWith } from "../../../tools/testing/command.ts";
import { readVerilog, readYosysJson } from "./index.ts";

const read = (text, options) => readVerilog([sourceOf(text, "a.v")], options);
const outputsAt = (netlist, point, state = "") => {
  const values = evaluate(netlist, [...point].map(Number), [...state].map(Number));
  return netlist.outputs.map(({ net }) => "01x"[values[net]]).join("");
};
const truthOf = (netlist) =>
  allPoints(netlist.inputs.length)
    .map((point) => outputsAt(netlist, point))
    .join(" ");

test("the default of a casez stays x", async () => {
  const netlist = await read(
    "module m(input a, b, output reg y); always @* casez ({a, b}) 2'b1?: y = b; 2'b01: y = 1; default: y = 1'bx; endcase endmodule",
  );
  expect(truthOf(netlist)).toBe("x 1 0 1");
});

test("registers and memory words keep their names, lines, edges and initial values", async () => {
  const { registers, lines, inputs } = await read(`module leaf(input c, r, input [1:0] d, output reg [2:1] held);
      always @(negedge c or negedge r) if (!r) held <= 2; else held <= d;
    endmodule
    module top(input c, r, input [0:1] d, output [1:0] o, output m);
      reg mem [0:1]; reg odd = 1;
      always @(posedge c) begin if (r) mem[d[0]] <= d[1]; odd <= ~odd; end
      assign m = mem[odd];
      leaf u(c, r, d, o);
    endmodule`);
  expect(inputs.map(({ name }) => name)).toEqual(["c", "r", "d[1]", "d[0]"]);
  const byName = Object.fromEntries(
    registers.map((register) => [register.name, { ...register, line: lines[register.state] }]),
  );
  expect(Object.keys(byName).sort()).toEqual(["mem[0]", "mem[1]", "odd", "u.held[1]", "u.held[2]"]);
  expect(byName).toMatchObject({
    odd: { initial: 1, line: 6, trigger: "rise" },
    "u.held[2]": { trigger: "fall", line: 2, load: {}, aliases: ["o[1]"] },
  });
});

test("includes, defines and parameters count, also for the cache, and no name becomes a command", async () => {
  const name = 'a b; write_file "x".v';
  const folder = folderWith({
    [name]:
      '`include "op.vh"\nmodule m #(parameter K = 0) (input a, output y); assign y = `OP a ^ K[0] ^ `D; endmodule',
    "inc/op.vh": "`define OP ~",
  });
  vi.stubEnv("CARESET_CACHE", join(folder, "cache"));
  const files = new NodeFiles(folder);
  const truth = async () =>
    truthOf(
      await readVerilog([files.read(name)], { files, include: ["inc"], define: { D: "1'b1" }, parameters: { K: 1 } }),
    );
  expect([await truth(), await truth(), readdirSync(join(folder, "cache")).length]).toEqual(["1 0", "1 0", 1]);
  writeFileSync(join(folder, "inc/op.vh"), "`define OP");
  expect(await truth()).toBe("0 1");
  vi.unstubAllEnvs();
  await expect(read("module m(input a); endmodule `define X", { top: "m; shell" })).rejects.toThrow(
    "cannot be the name",
  );
  await expect(read("module m(input a); endmodule", { parameters: { K: "1; shell" } })).rejects.toThrow(
    "cannot be the value",
  );
});

test.each([
  ["module m(input a, output y);\nassign y = a +;\nendmodule", "syntax error", 2],
  ["module m(input a, output y);\nlost u(a, y);\nendmodule", "'lost'", 2],
  ["module m(input a, output y);\nbox u(a, y);\nendmodule module box(input a, output y); endmodule", "black box", 2],
  ["module m(input a, output y);\ntran (y, a);\nendmodule", "switch-level", 2],
  ["module m(input a, b, output y); assign y = a & b; assign y = a | b; endmodule", "drivers", 1],
  ["module m(input a, output y); assign y = 0; assign y = 1; endmodule", /drivers/i, 1],
  ["module m(input a, b, output y); assign y = a + b; assign y = a | b; endmodule", "drivers", 1],
  [
    "module m(input a, output y); assign y = a; endmodule module n(input a, output y); assign y = a; endmodule",
    "any of m, n",
    undefined,
  ],
])("%j is refused", async (text, message, line) => {
  const error = await read(text)
    .then((netlist) => checkDriven(netlist, markCone(netlist, [netlist.outputs[0].net])))
    .catch((thrown) => thrown);
  expect(error?.message).toMatch(message);
  expect([error.place.file, error.place.line]).toEqual(["a.v", line]);
});

test.each(range(3))("written Verilog reads back with the same function (%i)", async (seed) => {
  const circuit = randomCircuit(new Random(seed), { inputs: 4, outputs: 12, gates: 30 });
  const odd = blifOf(circuit)
    .replaceAll("x0", "a[0]")
    .replaceAll("x1", "wire")
    .replaceAll("x2", '`a"//')
    .replaceAll("y0", "<y>\\;");
  const netlist = await read(writeVerilog(readBlif(sourceOf(odd))).text);
  expect(truthOf(netlist)).toBe(
    allPoints(4)
      .map((point) => step(circuit, point).outputs)
      .join(" "),
  );
});

test.each([
  ["$_XOR_", {}],
  ["$xor", { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: 1, B_WIDTH: 1, Y_WIDTH: 1 }],
])("Yosys JSON with a %s cell", async (type, parameters) => {
  const ports = { a: { direction: "input", bits: [2, 3] }, y: { direction: "output", bits: [4] } };
  const cells = { g: { type, parameters, connections: { A: [2], B: [3], Y: [4] } } };
  expect(truthOf(await readYosysJson(sourceOf(JSON.stringify({ modules: { m: { ports, cells } } }))))).toBe("0 1 1 0");
});

test("products with constants and with inner sums have their values at every width", async () => {
  const random = new Random();
  const cases = range(120).map(() => {
    const [isSigned, width, digits] = [random.below(4) > 0, 1 + random.below(14), 1 + random.below(7)];
    const cut = (value, bits) => (isSigned ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
    const factor = BigInt(random.below(2 ** digits));
    const [a, b] = ["a", "b"].map((name) => (isSigned ? `$signed(${name})` : name));
    const [inner, value] = random.pick([
      [a, (x) => x],
      [`(${a} + ${b})`, (x, y) => x + y],
      [`(${b} - ${a} - ${a})`, (x, y) => y - x - x],
      [`(${a} * ${b})`, (x, y) => x * y],
    ]);
    const isFixed = random.below(4) > 0;
    const text = random.shuffled([inner, isFixed ? `${digits}'${isSigned ? "s" : ""}d${factor}` : b]).join(" * ");
    const result = (x, y) => value(cut(x, 4), cut(y, 3)) * (isFixed ? cut(factor, digits) : cut(y, 3));
    return { width, text, result: (x, y) => BigInt.asUintN(width, result(x, y)) };
  });
  const netlist = await read(`module m(input [3:0] a, input [2:0] b,
    ${cases.map(({ width }, at) => `output [${width - 1}:0] y${at}`)});
    ${cases.map(({ text }, at) => `assign y${at} = ${text};`).join("\n")} endmodule`);
  const wordOf = (bits) => BigInt(`0b${[...bits].reverse().join("")}`);
  for (const point of allPoints(7)) {
    const bits = [...outputsAt(netlist, point)];
    const [x, y] = [point.slice(0, 4), point.slice(4)].map(wordOf);
    expect(cases.map(({ width, text }) => [text, wordOf(bits.splice(0, width))])).toEqual(
      cases.map(({ text, result }) => [text, result(x, y)]),
    );
  }
});
