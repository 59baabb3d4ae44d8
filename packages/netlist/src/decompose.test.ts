import { Random, range, sourceOf } from "@careset/core";
import { expect, test } from "vitest";
import { Aig, binary, imageOf, lower, readBlif } from "./index.ts";

function lowered(inputs, isOne, { value = 1, withDashes = false } = {}) {
  const names = range(inputs)
    .map((at) => `x${at}`)
    .join(" ");
  const textOf = (point) =>
    range(inputs)
      .map((at) => (point >> at) & 1)
      .join("");
  const points = range(2 ** inputs).filter((point) => Number(isOne(point)) === value);
  const rows = points.map((point, at) => {
    const free = at % inputs;
    return withDashes && points.includes(point ^ (1 << free))
      ? [...textOf(point)].with(free, "-").join("")
      : textOf(point);
  });
  const netlist = readBlif(
    sourceOf(
      `.model m\n.inputs ${names}\n.outputs y\n.names ${names} y\n${rows.map((row) => `${row} ${value}\n`).join("")}.end\n`,
    ),
  );
  const [aig, { net }] = [new Aig(), netlist.outputs[0]];
  for (const _ of range(inputs)) aig.addInput();
  const { one } = lower(netlist, aig, [net], { input: (at) => binary(aig.inputs[at]), isCompact: true })(net);
  const table = range(2 ** inputs).map((point) => {
    const values = new Uint8Array(aig.count);
    for (let node = 1; node < aig.count; node++)
      values[node] = aig.isAnd(node)
        ? imageOf(values, aig.left[node]) & imageOf(values, aig.right[node])
        : (point >> aig.right[node]) & 1;
    return imageOf(values, one);
  });
  return { table, gates: aig.count - 1 - inputs };
}

test("a cover of up to seven inputs keeps its function in compact form", () => {
  for (const seed of range(1500)) {
    const random = new Random(seed);
    const inputs = 2 + (seed % 6);
    // Formulas have the structure that decomposing looks for, and random tables have none.
    const formula = (depth) => {
      const [input, gate] = [random.below(inputs), random.pick([1, 2, 4, 6, 7, 8, 9, 11, 13, 14])];
      if (depth === 0) return (point) => (point >> input) & 1;
      const [a, b] = [formula(depth - 1), formula(random.below(depth))];
      return (point) => (gate >> (2 * a(point) + b(point))) & 1;
    };
    const wanted = range(2 ** inputs).map(random.below(3) ? formula(1 + random.below(5)) : () => random.below(2));
    const { table } = lowered(inputs, (point) => wanted[point], {
      value: wanted.includes(0) ? random.below(2) : 1,
      withDashes: seed % 5 < 2,
    });
    expect(table, `seed ${seed}`).toEqual(wanted);
  }
});

test("the 32 rows of a parity of six become five exclusive ors", () => {
  expect(lowered(6, (point) => point.toString(2).replaceAll("0", "").length % 2).gates).toBe(15);
});
