import { Random, range, sourceOf } from "@careset/core";
import { checkDriven, evaluate, markCone, NetlistBuilder, readBlif, X } from "@careset/netlist";
import { expect, test } from "vitest";
import { playChanges } from "../../../tools/testing/changes.ts";
import { Design, Library } from "./index.ts";
import { driveTruth } from "./truth-table.ts";

function read(text, library, file = "cells.lib") {
  const design = new Design([sourceOf(text, "a.v")], { libraries: [sourceOf(library, file)] });
  const netlist = design.link(design.structuralTop());
  const roots = netlist.outputs.map(({ net }) => net);
  checkDriven(netlist, markCone(netlist, roots));
  return netlist;
}

/** A cell C with the given inputs, whose body starts on line 2. */
function cell(inputs, outputs, body) {
  const pins = [...inputs, ...outputs].map((pin) => `.${pin}(${pin})`);
  return read(
    `module m(input ${[...inputs]}, output ${[...outputs]}); C u(${pins}); endmodule`,
    `library (l) { cell (C) { pin (${[...inputs]}) { direction : input; }\n${body} } }`,
  );
}
const output = (name, function_, more = "") =>
  `pin (${name}) { direction : output; function : "${function_}"; ${more} }`;
const play = (netlist, vectors) =>
  playChanges(
    netlist,
    vectors.split(" ").map((vector) => [...vector].map(Number)),
  ).join(" ");

test("any table with x and free rows becomes gates that keep to it", () => {
  const random = new Random(1);
  for (const round of range(1500)) {
    const builder = new NetlistBuilder("m", "m");
    const inputs = range(round % 6).map((at) => builder.net(`i${at}`));
    for (const net of inputs) builder.addInput(net);
    const table = range(2 ** inputs.length).map(() => random.pick(round % 4 ? [0, 1] : [0, 1, X, undefined]));
    const net = driveTruth(builder, builder.freshNet(), inputs, (vector) => table[vector]);
    const netlist = builder.finish();
    const valueAt = (vector) =>
      evaluate(
        netlist,
        inputs.map((_, at) => (vector >> at) & 1),
      )[net];
    expect(table.map((value, vector) => (value === undefined ? value : valueAt(vector)))).toEqual(table);
  }
});

test.each([
  ["A B + !A'", "0 0 1 1"],
  ["A ^ B & A", "0 0 1 0"],
  ["(A | B)' + 0", "1 0 0 0"],
  ["!A * \\\n B * 1", "0 1 0 0"],
])("the function %j", (function_, values) => {
  expect(play(cell("AB", "Y", output("Y", function_)), "00 01 10 11")).toBe(values);
});

test.each([
  ['three_state : "!B";', "z 0 z 1"],
  ['x_function : "B";', "0 x 1 x"],
  ["driver_type : open_drain;", "0 0 z z"],
  ['three_state : "B"; driver_type : pull_up;', "0 1 1 1"],
])("an output with %s", (attribute, values) => {
  expect(play(cell("AB", "Y", output("Y", "A", attribute)), "00 01 10 11")).toBe(values);
});

test.each([
  ["clear_preset_var1 : L; clear_preset_var2 : L;", "00"],
  ["clear_preset_var1 : H; clear_preset_var2 : L;", "10"],
  ["clear_preset_var1 : H; clear_preset_var2 : H;", "11"],
  ["clear_preset_var1 : N; clear_preset_var2 : N;", "01"],
  ["", "xx"],
])("under both clear and preset, %j gives %s", (variables, both) => {
  for (const storage of [
    'ff (S, N) { clocked_on : "K"; next_state : "D";',
    'latch (S, N) { enable : "K"; data_in : "D";',
  ]) {
    if (both === "01" && storage.startsWith("latch")) continue;
    const body = `${storage} clear : "R"; preset : "P"; ${variables} } ${output("Q", "S")} ${output("Z", "N")}`;
    expect(play(cell("KDRP", "QZ", body), "0100 1100 0100 0110 0111 0101")).toBe(`xx 10 10 01 ${both} 10`);
  }
});

test.each([
  ["L L/H : - : L/H, H - : - : N", "0 1 1 1 0"],
  ["R L/H : - : H/L, ~R - : - : N", "x x 0 0 0"],
])("the statetable %j", (table, values) => {
  const body = `statetable ("K D", "M") { table : "${table}"; } pin (Q) { direction : output; internal_node : "M"; }`;
  expect(play(cell("KD", "Q", body), "00 01 11 10 00")).toBe(values);
});

test("a bank behind a bus keeps each bit to itself, whichever way the range runs", () => {
  const netlist = read(
    "module m(input k, input [1:0] d, output [1:0] q); C u(.K(k), .D(d), .Q(q)); endmodule",
    `library (l) { type (t) { bit_from : 0; bit_to : 1; } cell (C) { pin (K) { direction : input; }
      latch_bank (S, N, 2) { enable : "K"; data_in : "D"; } bus (D) { bus_type : t; direction : input; }
      bus (Q) { bus_type : t; direction : output; function : "S"; pin (Q[1]) { function : "N"; } } } }`,
  );
  expect(play(netlist, "100 110 111 011 001")).toBe("10 00 01 01 01");
});

test.each([
  [
    `ff (S, N) { clocked_on : "A"; next_state : "A";\nclocked_on_also : "A"; } ${output("Y", "S")}`,
    "clocked_on_also",
    3,
  ],
  [`latch (S, N) { enable : "A"; data_in : "A"; enable_also : "A"; } ${output("Y", "S")}`, "enable_also", 2],
  [`ff (S, N) { clear : A; preset : A; clear_preset_var1 : T; } ${output("Y", "S")}`, "clear_preset_var1 T", 2],
  [output("Y", "A", "driver_type : bus_hold;"), "bus_hold", 2],
  [output("Y", "A", "pulse_clock : rise_triggered_high_pulse;"), "pulse_clock", 2],
  [output("Y", "A & B"), "reads 'B'", 2],
  [output("Y", "A &"), "at its end", 2],
  ['statetable ("A", "M") { table : "- : L/H : H/L"; } pin (Y) { direction : output; internal_node : M; }', "edge", 2],
])("%j is refused by cell and line", (body, cause, line) => {
  const message = expect.stringMatching(new RegExp(`cell 'C'.*${cause}`));
  expect(() => cell("A", "Y", body)).toThrow(expect.objectContaining({ message, place: { file: "cells.lib", line } }));
});

test("an output without a function is an error that names the library's line", () => {
  expect(() => cell("A", "Y", "pin (Y) { direction : output; }")).toThrow("no function (cells.lib:2)");
});

test.each([
  ["a flip-flop", "r 0 ? : ? : 0; (01) 1 ? : ? : 1; f ? ? : ? : -; ? * ? : ? : -; ? ? * : ? : x;", "x x 1 1 1"],
  ["a latch", "0 0 ? : ? : 0; 0 1 ? : ? : 1; 1 ? ? : ? : -;", "0 1 1 1 0"],
  ["a gate with a missing row", "0 ? ? : 0; 1 1 ? : 1;", "0 0 1 x 0"],
])("a primitive that is %s", (_, table, values) => {
  const library = `primitive p(q, k, d, n); output q; input k, d, n; table ${table} endtable endprimitive`;
  const netlist = read("module m(input k, d, output q); reg n; p #1 (q, k, d, n); endmodule", library, "cells.v");
  expect(play(netlist, "00 01 11 10 00")).toBe(values);
});

test("a primitive that loses its state on a falling edge is refused", () => {
  const library =
    "primitive p(q, k, d); output q; input k, d; table r 0 : ? : 0; r 1 : ? : 1; ? * : ? : -; endtable endprimitive";
  expect(() => read("module m(input k, d, output q); p (q, k, d); endmodule", library, "cells.v")).toThrow(
    "primitive 'p' (cells.v:1)",
  );
});

test("BLIF's .gate lines take their cells from genlib, also one with two outputs", () => {
  const genlib = "GATE one 0 O=CONST1;\nGATE ha 3 s=a*!b+!a*b; PIN * UNKNOWN 1 999 1 0 1 0\nGATE ha 3 c=a b;";
  const cells = new Library({ libraries: [sourceOf(genlib, "cells.genlib")] });
  const blif = ".inputs p q\n.outputs x y z\n.gate ha a=p b=q s=x c=y\n.gate one O=z";
  expect(play(readBlif(sourceOf(blif), { cells }), "00 01 10 11")).toBe("001 101 101 011");
});
