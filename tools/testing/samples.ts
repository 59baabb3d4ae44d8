import { type ReadOptions, type Source, sourceOf } from "@careset/core";
import { Design } from "@careset/gate-level";
import { readPla } from "@careset/isf";
import { readAiger, readBench, readBlif, readKiss } from "@careset/netlist";
import { parseDocument, readConfig } from "@careset/pipeline";
import { readYosysJson } from "@careset/yosys";

export interface Sample {
  /** A small file that uses much of its format. Each circuit is f = a AND NOT b. */
  readonly text: string;
  readonly comment?: string;
  /** It is a library for `GATES`, not a design. */
  readonly isLibrary?: true;
  read(source: Source, options: ReadOptions): unknown;
}

const bits = (direction: string, bit: number): object => ({ direction, bits: [bit] });
const module = {
  ports: { a: bits("input", 2), b: bits("input", 3), f: bits("output", 4) },
  cells: { g: { type: "$_ANDNOT_", attributes: { src: "a.v:1.1-1.2" }, connections: { A: [2], B: [3], Y: [4] } } },
  netnames: { f: { bits: [4], attributes: { init: "0" } } },
};

export const GATES =
  "module m(input a, b, output f); ANDN g(.A(a), .B(b), .Y(f)); FF r(.C(a), .D(b), .Q()); endmodule\n";

/** Reads Verilog as far as that needs no Yosys. */
function readGates(source: Source, options: ReadOptions, libraries: readonly Source[] = []): unknown {
  const design = new Design([source], { ...options, libraries });
  const top = design.structuralTop();
  return top && design.unelaborated(top).length === 0 && design.link(top);
}

const library = (comment: string, text: string): Sample => ({
  comment,
  text,
  isLibrary: true,
  read: (source, options) => readGates(sourceOf(GATES, "gates.v"), options, [source]),
});

/** By file name: one sample for each parser that is ours. */
export const SAMPLES: Record<string, Sample> = {
  "a.pla": {
    comment: "#",
    read: readPla,
    text: ".i 2\n.o 1\n.ilb a b\n.ob f\n.type fdr\n.p 3\n10 1\n0- 0\n11 0\n.e\n",
  },
  "a.kiss2": {
    comment: "#",
    read: readKiss,
    text: ".i 2\n.o 1\n.ilb a b\n.ob f\n.s 2\n.r one\n10 one two 1\n10 two one 1\n0- * one 0\n11 * * 0\n.e\n",
  },
  "a.blif": {
    comment: "#",
    read: readBlif,
    text: ".model top\n.inputs a \\\n b\n.outputs f\n.subckt leaf p=a q=b y=t\n.conn t f\n.latch t s re b 0\n.subckt $_DFFE_PP_ C=a D=b E=t Q=u\n.exdc\n.names f\n.end\n.model leaf\n.inputs p q\n.outputs y\n.names p q y\n10 1\n.end\n",
  },
  "a.bench": {
    comment: "#",
    read: readBench,
    text: "INPUT(a)\nINPUT(b)\nOUTPUT(f)\nn = LUT 0x1 (b)\nq = DFF(n)\nf = AND(a, n, vdd)\n",
  },
  "a.aag": { read: readAiger, text: "aag 4 2 1 1 1\n2\n4\n6 8 6\n8\n8 5 2\ni0 a\ni1 b\no0 f\nc\nnote\n" },
  "a.aig": { read: readAiger, text: "aig 3 2 0 1 1\n6\n\x01\x03i0 a\ni1 b\no0 f\n" },
  "a.json": { read: readYosysJson, text: `${JSON.stringify({ modules: { top: module } }, null, 1)}\n` },
  "a.v": {
    comment: "//",
    read: readGates,
    text: "`define W 1\n(* top *) module m(a, b, f);\n input a, b;\n output f;\n wire [`W:0] w, \\x.y ;\n`ifdef N\n`else\n leaf u (.p({b, a}), .y(w[0]));\n`endif\n bufif1 #1 (\\x.y [1], w[0], 1'b1);\n \\$lut l (.A(\\x.y [1]), .Y(f));\n defparam l.LUT = 2'h2;\nendmodule\nmodule leaf(input [1:0] p, output y);\n assign y = p == 2'b01 ? &{2{p[0]}} : 1'b0;\nendmodule\n",
  },
  "cells.lib": library(
    "//",
    'library (l) {\n type (t) { bit_from : 1; bit_to : 0; }\n cell (ANDN) { /* gate */\n  pg_pin (VDD) { pg_type : primary_power; }\n  pin (A, B) { direction : input; }\n  pin (Y) { direction : output; function : "A \\\n B\'"; three_state : "0"; }\n }\n cell (FF) {\n  ff_bank (S, N, 2) { clocked_on : C; next_state : "D"; clear : "M"; }\n  statetable ("C D", "M") { table : "L L/H : - : H/L, H - : - : N"; }\n  pin (M) { direction : internal; internal_node : M; }\n  pin (C, D) { direction : input; }\n  bus (Q) { bus_type : t; direction : output; function : "S"; }\n }\n}\n',
  ),
  "cells.genlib": library(
    "#",
    "GATE ZERO 0 Y=CONST0;\nGATE ANDN 2.0 Y=A*!(B);\n PIN * UNKNOWN 1 999 1 0 1 0\nLATCH FF 4 Q=D;\n PIN D NONINV 1 999 1 0 1 0\n SEQ Q ANY RISING_EDGE\n CONTROL C 1 999 1 0 1 0\n",
  ),
  "cells.v": library(
    "//",
    "primitive p(q, c, d);\n output q; reg q; input c, d;\n initial q = 1'b0;\n table\n  r 0 : ? : 0;\n  (01) 1 : ? : 1; // set\n  n ? : ? : -;\n  ? * : ? : -;\n endtable\nendprimitive\nmodule FF(input C, D, output Q);\n p (Q, c, d);\n specify\n  $setuphold(posedge C, D, 0, 0, , , , c, d);\n endspecify\nendmodule\nmodule ANDN(input A, B, output Y);\n not (n, B);\n and (Y, A, n);\nendmodule\n",
  ),
  "pipeline.json": {
    comment: "//",
    read: (source) => readConfig(parseDocument(source)),
    text: '{\n "solver": { "use": "minisat" },\n "stages": [\n  { "id": "s", "use": "read-spec", "with": { "file": "a.pla" } },\n  { "id": "n", "use": "read-netlist", "with": { "file": "a.blif" } },\n  { "id": "v", "use": "verify", "in": { "spec": "s", "netlist": "n" } },\n ],\n}\n',
  },
};
