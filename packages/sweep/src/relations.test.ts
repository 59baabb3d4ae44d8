import { Deadline, Random, range } from "@careset/core";
import { Aig, imageOf } from "@careset/netlist";
import { expect, test } from "vitest";
import { Factors } from "./adders/factors.ts";
import { Guesser } from "./adders/guesses.ts";
import { addUpAsGraphDoes } from "./adders/last-adder.ts";
import { Lattice } from "./adders/lattice.ts";
import { relationsAmong } from "./adders/relations.ts";
import { shrunk } from "./adders/shrink.ts";
import { Weights } from "./adders/weights.ts";
import { Windows } from "./adders/windows.ts";

/** A tree of adders over a heap whose bits are inputs. Now and then a carry is wrong where many inputs are 1. */
function treeOf(random, heights, rareInputs) {
  const aig = new Aig();
  const columns = heights.map((height) => range(height).map(() => aig.addInput() ^ random.below(2)));
  const rare = aig.andAll(aig.inputs.slice(0, rareInputs));
  const heap = { columns, constant: BigInt(random.below(100)) };
  let carries = [];
  for (const column of heap.columns) {
    const bits = random.shuffled([...column, ...carries]);
    for (carries = []; bits.length > 1; ) {
      const [a, b, c = 0] = bits.splice(0, 3);
      const carry = random.below(2) ? aig.mux(aig.xor(a, b), a, c) : aig.or(aig.and(a, b), aig.and(c, aig.or(a, b)));
      carries.push(random.below(heights.length * 4) ? carry : aig.xor(carry, rare));
      bits.push(aig.xor(a, aig.xor(b, c)));
    }
  }
  return { aig, heap };
}

/** Every node's value on some vectors. */
const valuesOf = (aig, vectors, bitOf) =>
  range(vectors).map((vector) => {
    const values = new Uint8Array(aig.count);
    for (let node = 1; node < aig.count; node++)
      values[node] = aig.isAnd(node)
        ? imageOf(values, aig.left[node]) & imageOf(values, aig.right[node])
        : bitOf(vector, aig.right[node]);
    return values;
  });
const totalOf = ({ columns, constant }, values) =>
  BigInt.asUintN(
    columns.length,
    columns.reduce(
      (sum, column, at) => sum + (BigInt(column.filter((bit) => imageOf(values, bit)).length) << BigInt(at)),
      constant,
    ),
  );
const isTrue = (relation, all) =>
  all.every(
    (values) =>
      range(relation.length / 2).reduce(
        (sum, at) => sum + (relation[2 * at] ? values[relation[2 * at]] : 1) * relation[2 * at + 1],
        0,
      ) === 0,
  );

test("factors are exact modulo any power of two that they take, and whole numbers are exact or refused", () => {
  const random = new Random();
  const any = (bits) => BigInt.asIntN(bits, (BigInt(random.word()) << 32n) ^ BigInt(random.word() >>> 0));
  for (const bits of range(52).map((at) => at + 1)) {
    const factors = new Factors(bits);
    for (const _ of range(100)) {
      const [a, times, b] = [any(bits), any(bits), any(bits)];
      const rest = BigInt(factors.minus(Number(a), Number(times), Number(b)));
      expect(BigInt.asIntN(bits, rest)).toBe(BigInt.asIntN(bits, a - times * b));
      if (b !== 0n) expect(BigInt.asUintN(bits, b * BigInt(factors.unitFor(Number(b))))).toBe(b & -b);
    }
  }
  expect(new Factors(64).minus(5, 2 ** 20, 2 ** 20)).toBe(5 - 2 ** 40);
  expect(new Factors(64).minus(5, 2 ** 30 + 1, 2 ** 30 + 1)).toBeNaN();
});

test("every relation from a window or a guess holds on every input", () => {
  const counts = { windows: 0, guesses: 0 };
  for (const seed of range(3)) {
    const { aig } = treeOf(new Random(seed), [6, 5, 3, 0], 14);
    const [all, windows] = [valuesOf(aig, 2 ** 14, (vector, input) => (vector >> input) & 1), new Windows(aig)];
    const gates = range(aig.count).filter((node) => node > 0 && aig.isAnd(node));
    const lattices = {
      windows: new Lattice(Int32Array.from(range(aig.count)), 8),
      guesses: new Lattice(Int32Array.from(range(aig.count)), 8),
    };
    for (const gate of gates) {
      const tables = windows.under(gate, 3 + (gate % 7));
      for (const relation of tables ? relationsAmong(tables) : []) lattices.windows.add(relation);
    }
    const foot = aig.inputs.slice(0, 12).map((input) => input >> 1);
    for (const relation of relationsAmong(windows.over(foot))) lattices.windows.add(relation);
    new Guesser(aig, windows.readers, lattices.guesses).around(gates, 12, new Deadline());
    for (const [name, { found }] of Object.entries(lattices)) {
      expect(
        found.filter((relation) => !isTrue(relation, all)),
        `${name}, seed ${seed}`,
      ).toEqual([]);
      counts[name] += found.length;
    }
  }
  expect(Math.min(counts.windows, counts.guesses)).toBeGreaterThan(100);
});

test("a guess that fails on one input alone is not kept", () => {
  const aig = new Aig();
  const inputs = range(33).map(() => aig.addInput());
  const [a, b, c] = inputs;
  const rare = aig.andAll(inputs.slice(3).map((input, at) => input ^ (at & 1)));
  const sum = aig.xor(aig.xor(a, b), aig.xor(c, rare));
  const carry = aig.mux(aig.xor(a, b), a, c);
  const lattice = new Lattice(Int32Array.from(range(aig.count)), 8);
  new Guesser(aig, new Windows(aig).readers, lattice).around([sum >> 1, carry >> 1], 12, new Deadline());
  const rarely = valuesOf(aig, 8, (vector, input) => (input < 3 ? (vector >> input) & 1 : input & 1));
  expect(rarely.map((values) => imageOf(values, rare))).toEqual(rarely.map(() => 1));
  expect(lattice.found.length).toBeGreaterThan(0);
  expect(lattice.found.filter((relation) => !isTrue(relation, rarely))).toEqual([]);
});

test("a relation whose factors are near whole numbers is not taken for a true one", () => {
  const words = Int32Array.from([-1, 0b0011, 0b0101, 0b0110, 0b0001]);
  expect(relationsAmong({ nodes: [0, 1, 2, 3, 4], words, width: 1 })).toEqual([[4, -2, 3, -1, 2, 1, 1, 1]]);
  // The last is a third of the sum of the others, less a constant.
  const thirds = Int32Array.from([0b0111, 0b1011, 0b1101, 0b1110, 0b1111]);
  expect(relationsAmong({ nodes: [1, 2, 3, 4, 5], words: thirds, width: 1 })).toEqual([]);
});

test.each([6, 36, 52, 70])("a heap of %i columns keeps its value while it shrinks and is added up", (width) => {
  let shrunken = 0;
  for (const seed of range(4)) {
    const random = new Random(seed);
    const { aig, heap } = treeOf(
      random,
      range(width).map(() => 7 + random.below(3)),
      4,
    );
    const low = shrunk(
      { aig, heap, sources: aig.inputs, standings: new Uint8Array(aig.count), feet: [] },
      new Deadline(),
    );
    const word = addUpAsGraphDoes(aig, low ?? heap, new Deadline());
    const forms = [new Weights(heap).toHeap(), low ?? heap, { columns: word.map((bit) => [bit]), constant: 0n }];
    const wrong = valuesOf(aig, 200, () => random.below(2)).filter((values) =>
      forms.some((form) => totalOf(form, values) !== totalOf(heap, values)),
    );
    expect(wrong, `seed ${seed}`).toHaveLength(0);
    if (low) shrunken++;
  }
  expect(shrunken).toBeGreaterThan(1);
});
