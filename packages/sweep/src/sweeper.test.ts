import { Deadline, Random, range } from "@careset/core";
import { Aig, imageOf } from "@careset/netlist";
import { expect, test } from "vitest";
import { sweepGraph } from "./index.ts";

const INPUTS = 6;

function tablesOf(aig, roots) {
  const rows = range(2 ** INPUTS).map((row) => aig.copyInto(new Aig(), aig.cone(roots), (input) => (row >> input) & 1));
  return roots.map((root) => rows.map((values) => imageOf(values, root)).join(""));
}

test("a sweep keeps every function, and gives equal functions one literal", () => {
  let merged = 0;
  for (const seed of range(60)) {
    const [random, aig] = [new Random(seed), new Aig()];
    const roots = range(INPUTS).map(() => aig.addInput());
    const pick = () => random.pick(roots) ^ random.below(2);
    for (const _ of range(60)) roots.push(random.below(3) ? aig.and(pick(), pick()) : aig.xor(pick(), pick()));
    const swept = sweepGraph(
      { aig },
      { deadline: new Deadline(), roots: () => roots, simulated() {}, shouldStop: () => false },
    );
    const tables = tablesOf(aig, roots);
    expect(tablesOf(swept.aig, swept.roots)).toEqual(tables);
    expect(new Set(swept.roots).size).toBe(new Set(tables).size);
    merged += swept.statistics.merged;
  }
  expect(merged).toBeGreaterThan(100);
});
