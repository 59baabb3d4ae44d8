import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pipeline } from "../testing/command.ts";

const HEAD = ".i 2\n.o 1\n.ilb a b\n.ob f\n";
const PLAS = { "spec.pla": `${HEAD}11 1\n10 -\n`, "small.pla": `${HEAD}1- 1\n`, "wrong.pla": `${HEAD}-1 1\n` };

test("a second PLA is the sum of its products", () => {
  const cwd = folderWith(PLAS);
  expect(["small", "wrong"].map((name) => pipeline(`verify spec.pla ${name}.pla`, cwd).code)).toEqual([0, 1]);
  pipeline("convert small.pla -o small.blif", cwd);
  expect(readFileSync(join(cwd, "small.blif"), "utf8")).toContain(".names");
  expect(pipeline("verify small.pla small.blif", cwd).code).toBe(0);
});

test.each(["small.pla", "small.blif"])("a PLA with don't-cares cannot follow %s", (first) => {
  const cwd = folderWith({ ...PLAS, "small.blif": ".inputs a b\n.outputs f\n.names a f\n1 1\n" });
  expect(pipeline(`verify ${first} spec.pla`, cwd)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("goes first"),
  });
});

test("a truth table starts at the last minterm, and its first input is the lowest bit", () => {
  const gate = (row) => `.inputs a b\n.outputs f\n.names a b f\n${row} 1\n`;
  const cwd = folderWith({
    "t.truth": "0010\n",
    "10.blif": gate("10"),
    "01.blif": gate("01"),
    "odd.truth": "0010\n011\n",
  });
  expect(["10", "01"].map((row) => pipeline(`verify t.truth ${row}.blif`, cwd).code)).toEqual([0, 1]);
  expect(pipeline("verify odd.truth 10.blif --json", cwd).json.error).toMatchObject({ file: "odd.truth", line: 2 });
});

test("a BENCH output that is listed twice keeps both positions", () => {
  const blif = (second) => `.inputs a b\n.outputs p q\n.names a b p\n11 1\n.names a b q\n${second} 1\n`;
  const bench = "INPUT(a)\nINPUT(b)\nOUTPUT(f)\nOUTPUT(f)\nf = AND(a, b)\n";
  const cwd = folderWith({
    "a.bench": bench,
    "same.blif": blif("11"),
    "other.blif": blif("10"),
    "f.pla": `${HEAD}11 1\n`,
  });
  expect(["same", "other"].map((name) => pipeline(`verify a.bench ${name}.blif --match position`, cwd).code)).toEqual([
    0, 1,
  ]);
  expect(pipeline("verify f.pla a.bench", cwd).code).toBe(0);
});

const TABLE = ".start_kiss\n.i 1\n.o 1\n1 off on 0\n- on off 1\n.end_kiss\n";
const sis = (row, rest = "") =>
  `.model m\n.inputs a\n.outputs y\n.latch n q 0\n${TABLE}.latch_order q\n.code off 0\n.code on 1\n.names a q n\n${row} 1\n.names q y\n1 1\n${rest}.end\n`;

test("SIS's BLIF is its logic, and its .exdc frees a next state", () => {
  const cwd = folderWith({
    "free.blif": sis("10", ".exdc\n.inputs a q\n.outputs n\n.names a q n\n11 1\n"),
    "uses.blif": sis("1-"),
    "wrong.blif": sis("-0"),
    "bare.blif": `.model m\n.inputs a\n.outputs y\n${TABLE}.end\n`,
  });
  expect(pipeline("sync free.blif --json", cwd).json).toMatchObject({ status: "found", length: 1 });
  expect(["uses", "wrong"].map((name) => pipeline(`verify free.blif ${name}.blif`, cwd).code)).toEqual([0, 1]);
  expect(pipeline("verify free.blif uses.blif --certificate proof", cwd).code).toBe(0);
  expect(pipeline("sync bare.blif --json", cwd).json.error).toMatchObject({ line: 4 });
});
