import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";

const CELLS = readFileSync(join(root, "examples/sign-off/pdk/cells.lib"), "utf8");
const top = (ports, body) => `module top(${ports});\n${body}\nendmodule\n`;
/** Makes a module RTL, so that Yosys reads it. */
const RTL = "localparam UNUSED = 0;";

function verify(spec, netlist, flags = "", files = {}) {
  const folder = folderWith({ "a.v": spec, "b.v": netlist, "cells.lib": CELLS, ...files });
  const { json, stderr } = pipeline(`verify a.v b.v -l cells.lib --json ${flags}`.trim(), folder);
  return { ...json, stderr, message: json.error?.message };
}

describe.each([
  ["gate-level", ""],
  ["yosys", RTL],
])("read by %s", (reader, mark) => {
  const PORTS = "input a, b, e, f, output y";
  const BUS = top(
    PORTS,
    `${mark} wire n; TBUF t(.A(a), .E(e), .Y(n)); TBUF u(.A(b), .E(f), .Y(n)); BUF o(.A(n), .Y(y));`,
  );

  test("a floating or contended bus is x: free in a specification, and a failure in a netlist", () => {
    const mux = top(PORTS, "assign y = e ? a : b;");
    expect(verify(BUS, mux)).toMatchObject({ status: "pass", spec: { reader } });
    expect(verify(mux, BUS).counterexamples).toMatchObject([{ actual: "x" }]);
    expect(verify(BUS, top(PORTS, "assign y = a;")).status).toBe("fail");
  });

  test.each([
    ["TBUF t(.A(d), .E(e), .Y(p)); assign r = p;", undefined],
    ["assign p = e ? d & e : 1'bz; assign r = e ? d : p;", undefined],
    ["assign p = d; assign r = p;", "output enable"],
    ["assign p = e ? ~d : 1'bz; assign r = e ? d : p;", "output"],
    ["TBUF t(.A(d), .E(e), .Y(p)); assign r = d;", "output"],
  ])("an inout as %j", (body, kind) => {
    const ports = "input e, d, inout p, output r";
    const { status, counterexamples } = verify(
      top(ports, `${mark} assign p = e ? d : 1'bz; assign r = p;`),
      top(ports, mark + body),
    );
    expect(status).toBe(kind ? "fail" : "pass");
    if (kind) expect(counterexamples.map((found) => found.kind)).toContain(kind);
  });

  test("a black box has its inputs compared and its outputs shared, whatever its body and its instance's name", () => {
    const box = "module ip #(parameter W = 1) (input [W-1:0] i, input k, output o); assign o = $urandom; endmodule";
    const use = (name, width, input) => `ip #(.W(${width})) ${name}(.i(${input}), .k(1'b0), .o(y));`;
    const spec = top("input [1:0] a, output y", mark + use("u", 2, "a")) + box;
    const against = (body) => verify(spec, top("input [1:0] a, output y", body), "--black-box ip");
    expect(against(use("v", "32'h2", "{a[1], a[0]}"))).toMatchObject({
      status: "pass",
      blackBoxes: [{ instance: "v" }],
    });
    expect(against(use("u", 2, "{a[0], a[1]}")).counterexamples).toMatchObject([
      { output: "u.i[0]" },
      { output: "u.i[1]" },
    ]);
    expect(against(use("u", 3, "a")).message).toContain("W = 2 in the specification and 3");
    expect(against("assign y = a[0];").message).toContain("'u' (ip) is not in the netlist");
  });

  test("a missing cell is dropped only if it drives nothing", () => {
    const spec = top("input a, output y", "assign y = a;");
    const withCell = (pins) =>
      verify(spec, top("input a, output y", `${mark} wire n; BUF b(.A(a), .Y(y));\nlost l(${pins});`));
    expect(withCell(".I(a), .O(n)")).toMatchObject({
      status: "pass",
      stderr: expect.stringMatching(/b.v:3: warning: .*lost/),
    });
    expect(withCell(".I(a), .Y(y)").error).toMatchObject({ file: "b.v", line: 3 });
    expect(verify(spec, top("input a, output y", `${mark} lost l(a, y);`)).message).toContain("'lost'");
  });

  test("a design's own module goes before the library's, on each side", () => {
    const use = top("input a, output y", `${mark} INV i(.A(a), .Y(y));`);
    const own = `${use}module INV(input A, output Y); ${mark} assign Y = A; endmodule`;
    const more = { "more.v": `module INV(input A, output Y); ${mark} assign Y = 0; endmodule` };
    expect([verify(own, use), verify(own, own, "-l more.v", more)].map(({ status }) => status)).toEqual([
      "fail",
      "pass",
    ]);
  });

  test("a flip-flop is named after its net, or else its instance", () => {
    const flop = (name, pins) => `SDFFR ${name}(.CK(k), .RN(1'b1), .SE(1'b0), .SI(1'b0), ${pins});`;
    const body = `${mark} wire _1_, _2_; ${flop("_3_", ".D(d), .Q(_1_)")} INV _4_(.A(_1_), .Y(_2_)); ${flop("_5_", ".D(_2_), .Q(y)")}`;
    const folder = folderWith({ "a.v": top("input k, d, output y", body), "cells.lib": CELLS });
    expect(Object.keys(pipeline("sync a.v -l cells.lib --json", folder).json.state).sort()).toEqual(["_1_", "y"]);
  });
});

test("a tie holds an input of either side or both, and shows in the counterexample", () => {
  const [spec, netlist] = [
    top("input a, m, output y", "assign y = a & m;"),
    top("input a, m, t, output y", "assign y = a ^ t;"),
  ];
  expect(verify(spec, netlist, "--tie m=1 --tie t=0")).toMatchObject({ status: "pass", ties: { m: 1, t: 0 } });
  expect(verify(spec, netlist, "--tie m=1 --tie t=1").counterexamples).toMatchObject([{ inputs: { m: 1, t: 1 } }]);
  expect(verify(spec, netlist, "--tie t=0").status).toBe("fail");
  for (const flags of ["--tie u=0", "--tie t=2", "--tie t=0 --tie t=1"])
    expect(verify(spec, netlist, flags).status).toBe("error");
});

test("a tie on a PLA's input frees the other half, and may not free all", () => {
  const folder = folderWith({
    "s.pla": ".i 2\n.o 1\n.ilb a m\n.ob y\n.type fr\n11 1\n01 0\n",
    "b.v": top("input a, m, output y", "assign y = a;"),
  });
  expect(["m=1", "m=0"].map((tie) => pipeline(`verify s.pla b.v --tie ${tie}`, folder).code)).toEqual([0, 2]);
});

test("an input that both sides read is not taken for a power port by its name", () => {
  const ports = "input a, vdd, output y";
  expect(verify(top(ports, "assign y = a & vdd;"), top(ports, "assign y = a;")).status).toBe("fail");
});

test("two netlists never start Yosys, and a behavioural cell starts it once for all its instances", () => {
  const lut = (at) => `L #(.T(2'd${1 + (at % 2)})) l${at}(.i(w[${at}]), .o(w[${at + 1}]));`;
  const folder = folderWith({
    "a.v": top("input a, output y", "BUF b(.A(a), .Y(y));"),
    "b.v": top(
      "input a, output y",
      `wire [400:0] w; assign w[0] = a, y = w[400]; ${Array.from({ length: 400 }, (_, at) => lut(at)).join("\n")}`,
    ),
    "cells.lib": CELLS,
    "luts.v": "module L #(parameter [1:0] T = 0) (input i, output o); assign o = T[i]; endmodule",
    "cache/.keep": "",
  });
  const runs = (files) => {
    const { json } = pipeline(`verify ${files} -l cells.lib -l luts.v --json`, folder, {
      env: { CARESET_CACHE: join(folder, "cache") },
    });
    return [json.status, json.netlist.reader, readdirSync(join(folder, "cache")).length - 1];
  };
  expect([runs("a.v a.v"), runs("a.v b.v")]).toEqual([
    ["pass", "gate-level", 0],
    ["pass", "gate-level", 1],
  ]);
});

describe("a file list", () => {
  const FILES = {
    "lists/all.f":
      '// a comment\n+incdir+../inc+../more /* two */ +define+A=1+B\n-D C=1 -f inner.f\n"$SOURCES/top one.v" # last\n',
    "lists/inner.f": "-I ../inc -y ../by-name +libext+.sv -v $(SOURCES)/cells.v\n../src/new.sv\n",
    "inc/one.vh": "`define ONE (`A & `B)",
    "more/two.vh": "`define TWO `C",
    "src/top one.v": `\`include "one.vh"\n\`include "two.vh"\n${top("input a, output y", "wire bit, logic; fresh f(a, bit); named n(bit, logic); kept k(logic & `ONE & `TWO, y);")}`,
    "src/new.sv": "module fresh(input logic i, output logic o); always_comb o = ~i; endmodule",
    "src/cells.v": "module kept(input i, output o); assign o = i; endmodule module spare(input i); endmodule",
    "by-name/named.sv": "module named(input logic i, output logic o); always_comb o = ~i; endmodule",
    "b.v": top("input a, output y", "assign y = a;"),
  };

  test("takes every option, and each file in its own language", () => {
    const folder = folderWith(FILES);
    const env = { SOURCES: join(folder, "src") };
    expect(pipeline("verify lists/all.f b.v --json", folder, { env }).json).toMatchObject({
      status: "pass",
      spec: { file: "lists/all.f" },
    });
    expect(pipeline("convert lists/all.f -o out.blif", folder, { env }).code).toBe(0);
  });

  test.each([
    ["b.v\nlost.v", "no such file: 'lost.v'"],
    ["b.v\n$NOT_SET/a.v", "'NOT_SET' is not set"],
    ["b.v\n-f a.f", "includes itself"],
    ["b.v\n-Gwidth=3", "cannot hold the option"],
    ["b.v\n-v", "needs a value"],
  ])("%j is refused at its line", (list, message) => {
    const { error } = pipeline("verify a.f b.v --json", folderWith({ "a.f": list, "b.v": FILES["b.v"] })).json;
    expect(error).toMatchObject({ message: expect.stringContaining(message), file: "a.f", line: 2 });
  });
});

test.each([
  ["INV g(.A(a), .Z(y));", "'g' (INV): unknown pin 'Z'"],
  ["INV g(.A(a), .A(a), .Y(y));", "connected twice"],
  ["INV g(.A(), .Y(y));", "pin 'A' of 'g' (INV) is not connected"],
  ["INV g(.A(a) .Y(y));", "syntax error"],
  ["INV #(.K(1)) g(.A(a), .Y(y));", "no parameter 'K'"],
  ["INV g(.A(a), .Y(y)); BUF h(.A(a), .Y(y));", "two drivers"],
  ["INV g(.A(y), .Y(a));", "two drivers"],
])("%j is refused at its line", (body, message) => {
  const { error } = verify(top("input a, output y", "assign y = ~a;"), top("input a, output y", body));
  expect(error).toMatchObject({ message: expect.stringContaining(message), file: "b.v", line: 2 });
});
