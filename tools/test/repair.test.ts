import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadCadical, verify } from "@careset/cli";
import { Random, range, sourceOf } from "@careset/core";
import { evaluateGate, netName, readBench } from "@careset/netlist";
import { expect, test } from "vitest";
import { repair } from "../../packages/verify/src/repair.ts";
import { folderWith, pipeline, root } from "../testing/command.ts";

const example = (file) => readFileSync(join(root, "examples", file), "utf8");
const TYPES = ["AND", "OR", "NAND", "NOR", "XOR"];
const INPUTS = 6;

function randomPair(seed, faults) {
  const random = new Random(seed);
  const gateAt = (at) => `n${at} = ${random.pick(TYPES)}(n${at - 1 - random.below(4)}, n${random.below(at)})`;
  const gates = range(18).map((at) => gateAt(INPUTS + at));
  const ports = [...range(INPUTS).map((at) => `INPUT(n${at})`), ...[17, 20, 23].map((at) => `OUTPUT(n${at})`)];
  const wrong = range(faults).reduce((all) => ((at) => all.with(at, gateAt(INPUTS + at)))(random.below(18)), gates);
  return [gates, wrong].map((own) => readBench(sourceOf([...ports, ...own].join("\n"), "c.bench")));
}

function outputsAt(netlist, vector, forced, level) {
  const values = new Uint8Array(netlist.gates.length);
  for (const [at, { net }] of netlist.inputs.entries()) values[net] = (vector >> at) & 1;
  for (const net of netlist.order) {
    if (!netlist.inputs.some((port) => port.net === net)) values[net] = evaluateGate(netlist, net, values);
    if (net === forced) values[net] = level;
  }
  return netlist.outputs.map(({ net }) => values[net]).join("");
}

test("proved suspects are the single fixes that brute force finds, and each repair is right", async () => {
  const [backend, vectors, seen] = [await loadCadical(), range(2 ** INPUTS), { proved: 0, none: 0, repaired: 0 }];
  for (const seed of range(150)) {
    const [spec, wrong] = randomPair(seed, 1 + (seed % 3));
    const verdict = await verify(spec, wrong);
    if (verdict.status !== "fail") continue;
    let patched = wrong;
    const reread = async (netlist) => (patched = netlist);
    const { suspects, repair: done } = await repair(verdict, { backend, reread, keep: () => "kept" });
    const fixes = [...wrong.order]
      .filter((net) =>
        vectors.every((vector) =>
          [0, 1].some((level) => outputsAt(wrong, vector, net, level) === outputsAt(spec, vector)),
        ),
      )
      .map((net) => netName(wrong, net));
    const named = ({ singleFixes = [] }) =>
      singleFixes.flatMap(({ nets, net }) => (nets.length > 0 ? nets : net)).filter((name) => /^n\d+$/.test(name));
    expect(named(suspects).sort(), `seed ${seed}`).toEqual(fixes.sort());
    expect(fixes).toEqual(expect.arrayContaining(named(verdict.suspects)));
    seen[suspects.singleFix]++;
    if (suspects.singleFix === "none") expect(suspects.together.length).toBeGreaterThan(1);
    if (!done.file) continue;
    seen.repaired++;
    expect(vectors.map((vector) => outputsAt(patched, vector))).toEqual(
      vectors.map((vector) => outputsAt(spec, vector)),
    );
  }
  expect(seen.none).toBeGreaterThan(5);
  expect([seen.proved > 50, seen.repaired]).toEqual([true, seen.proved]);
});

const run = (files, flags = "", target = "mended.v") => {
  const [spec, impl] = Object.keys(files);
  const cwd = folderWith(files);
  const { code, json } = pipeline(`verify ${spec} ${impl} --repair ${target} --json ${flags}`.trim(), cwd);
  const again = existsSync(join(cwd, target)) ? pipeline(`verify ${spec} ${target}`, cwd).code : "no file";
  return { code, again, ...json };
};

test("a named constant is blamed, shown with its line, and replaced by a net; the exit code stays 1", () => {
  const text = (borrow) =>
    `module m(input [2:0] p, q, input down, output [2:0] r);\n  wire [2:0] other = q ^ {3{down}};\n  wire borrow = ${borrow};\n  assign r = p + other + borrow;\nendmodule\n`;
  const { code, again, suspects, repair: done } = run({ "good.v": text("down"), "bad.v": text("1'b0") });
  expect(suspects.gates[0]).toMatchObject({ net: "borrow", line: 3, proved: true, text: "wire borrow = 1'b0;" });
  expect([code, again, done.description]).toEqual([1, 0, "`borrow` (bad.v:3) should be `down`"]);
});

test("the don't-cares of a PLA are freedom for the fix", () => {
  const files = {
    "s.pla": ".i 2\n.o 1\n.ilb a b\n.ob y\n.type fr\n11 0\n10 0\n",
    "c.bench": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)\n",
  };
  expect(run(files, "", "mended.blif")).toMatchObject({
    again: 0,
    repair: { description: expect.stringContaining("be NOR(`a`, `b`)") },
  });
});

test("a pin of a module's instance is a suspect apart from the net that it is on", () => {
  const text = (pin) => `module half(input x, y, output s, c); xor (s, x, y); and (c, x, y); endmodule
module m(input a, b, d, output s, c, e);\n  half u(.x(a), .y(${pin}), .s(s), .c(c));\n  and (e, b, d);\nendmodule\n`;
  expect(run({ "good.v": text("b"), "bad.v": text("d") })).toMatchObject({
    again: 0,
    repair: { description: "pin y of u (bad.v:3) should be `b`" },
  });
});

test("next-state logic of cells is repaired, and the cell is named", () => {
  const mapped = example("liberty/mapped.v");
  const [, type, instance] = /(\w*NAND2\w*) (\w+) \(/i.exec(mapped);
  const cwd = folderWith({
    "counter.v": example("liberty/counter.v"),
    "cells.lib": example("liberty/cells.lib"),
    "bad.v": mapped.replace(`${type} ${instance}`, `${type.replace(/NAND/i, "NOR")} ${instance}`),
  });
  const { suspects, repair: done } = pipeline("verify counter.v bad.v -l cells.lib --repair mended.v --json", cwd).json;
  expect([suspects.gates[0].instance, done.description]).toEqual([instance, expect.stringContaining("should be NAND")]);
  expect(pipeline("verify counter.v mended.v", cwd).code).toBe(0);
});

test("where no single net is enough, it says so, names a set of lines, and writes nothing", () => {
  const text = (gate) =>
    `INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(x)\nOUTPUT(y)\nx = ${gate}(a, b)\ny = ${gate}(c, d)\n`;
  const { again, suspects, repair: done } = run({ "good.bench": text("AND"), "bad.bench": text("OR") });
  expect([again, done.description, suspects.together.map(({ line }) => line).sort()]).toEqual([
    "no file",
    "none: no single net is enough",
    [7, 8],
  ]);
});

test("a trace of many cycles gets ranked suspects only", () => {
  const {
    again,
    suspects,
    repair: done,
  } = run({ "s.v": example("recoded/arbiter.v"), "c.v": example("recoded/one-hot.v") }, "-D BUG");
  expect([again, suspects.singleFix, suspects.gates[0].net, done.description]).toEqual([
    "no file",
    "trace",
    "waits",
    expect.stringContaining("ranked suspects only"),
  ]);
});

test("a format that cannot hold the design leaves the failure as it is, and says why", () => {
  const text = (gate) =>
    `module m(input clk, r, a, output reg q); always @(posedge clk or posedge r) if (r) q <= 0; else q <= q ${gate} a; endmodule`;
  const files = { "good.v": text("^"), "bad.v": text("|") };
  expect(run(files, "", "mended.bench")).toMatchObject({
    code: 1,
    again: "no file",
    repair: { description: expect.stringContaining("asynchronous reset") },
  });
  expect(run(files)).toMatchObject({ code: 1, again: 0 });
});

test("a pass writes nothing, and a file of no known format is refused before the run", () => {
  const files = { "s.pla": example("rv32i-decoder/decoder.pla"), "c.blif": example("rv32i-decoder/decoder.blif") };
  expect(run(files)).toMatchObject({ code: 0, again: "no file" });
  expect(run(files, "", "mended.txt").code).toBe(2);
});
