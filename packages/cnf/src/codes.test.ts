import { range } from "@careset/core";
import { expect, test } from "vitest";
import { makeCode } from "./index.ts";

const holds = (clause, bitOf) => clause.some((literal) => bitOf(Math.abs(literal) - 1) === (literal > 0 ? 1 : 0));
const falseCodes = ({ codes }, bitOf) => range(codes.length).filter((index) => !holds(codes[index], bitOf));

test.each(["log", "log-reduced"])("%s codes meet both conditions of Assertion 1 for 1 to 300 cubes", (kind) => {
  for (let count = 1; count <= 300; count++) {
    const code = makeCode(kind, range(count));
    expect(code.variables).toBe(Math.ceil(Math.log2(count)));
    const allowed = range(2 ** code.variables)
      .map((word) => (bit) => (word >> bit) & 1)
      .filter((bitOf) => code.alternative.every((clause) => holds(clause, bitOf)));
    const switchedOn = allowed.map((bitOf) => falseCodes(code, bitOf));
    expect(switchedOn.some((indices) => indices.length === 0)).toBe(false);
    expect(new Set(switchedOn.filter((indices) => indices.length === 1).flat()).size).toBe(count);
  }
});

test("unary codes meet both conditions of Assertion 1 for 1 to 300 cubes", () => {
  for (let count = 1; count <= 300; count++) {
    const code = makeCode("unary", range(count));
    // The codes are the variables themselves, so all ones is the only assignment that makes every code true.
    expect(code.codes).toEqual(range(count).map((index) => [index + 1]));
    const allowed = (bitOf) => code.alternative.every((clause) => holds(clause, bitOf));
    expect([allowed(() => 1), range(count).every((index) => allowed((bit) => (bit === index ? 0 : 1)))]).toEqual([
      false,
      true,
    ]);
  }
});

test("reduced codes need no alternative, are maximal, and are shortest for the heaviest cubes", () => {
  for (let count = 1; count <= 70; count++) {
    const { codes, alternative, variables } = makeCode("log-reduced", range(count));
    expect(alternative).toEqual([]);
    expect(codes.map((code) => code.length)).toEqual(codes.map((code) => code.length).sort((a, b) => b - a));
    const words = range(2 ** variables).map((word) => (bit) => (word >> bit) & 1);
    const ownWords = (all) =>
      new Set(
        words
          .map((bitOf) => falseCodes({ codes: all }, bitOf))
          .filter(({ length }) => length === 1)
          .flat(),
      ).size;
    const canGrow = (code, index) => code.some((_, at) => ownWords(codes.with(index, code.toSpliced(at, 1))) === count);
    if (count <= 16) expect(codes.some(canGrow)).toBe(false);
    expect(variables).toBe(Math.ceil(Math.log2(count)));
  }
});

test("five cubes take the paper's sizes", () => {
  expect(makeCode("log", range(5)).alternative.map((clause) => clause.length)).toEqual([2, 2]);
  expect(makeCode("log-reduced", range(5)).codes.flat()).toHaveLength(10);
  expect(makeCode("log-reduced", range(32000)).variables).toBe(15);
});

test("free words that are not adjacent give the reduced codes the fewest literals", () => {
  const literals = (count) => makeCode("log-reduced", range(count)).codes.flat().length;
  expect([6, 9, 10, 11, 12].map(literals)).toEqual([12, 22, 24, 30, 36]);
  // Each of the 768 free words saves a literal in all 15 of its neighbours.
  expect(literals(32000)).toBe(15 * (32000 - 768));
});
