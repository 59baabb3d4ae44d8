import { Deadline, Random, range } from "@careset/core";
import { Aig, FALSE, TRUE } from "@careset/netlist";
import { expect, test } from "vitest";
import { plainColumnsOf } from "./adders/plain-bits.ts";
import { Twins } from "./adders/twins.ts";
import { areEqualOnCut } from "./exhaust-cut.ts";
import { alignAdders, sweepGraph } from "./index.ts";
import { Parities } from "./parity.ts";

/** All values of some literals, as one number for each with a bit for each vector. */
function tablesOf(aig, literals) {
  const all = (1n << (1n << BigInt(aig.inputs.length))) - 1n;
  const values = [0n];
  const of = (literal) => values[literal >> 1] ^ (literal & 1 ? all : 0n);
  for (let node = 1; node < aig.count; node++) {
    const half = 1n << BigInt(aig.isAnd(node) ? 0 : aig.right[node]);
    values[node] = aig.isAnd(node) ? of(aig.left[node]) & of(aig.right[node]) : (all / ((1n << half) + 1n)) << half;
  }
  return literals.map(of);
}

const majority = (aig, a, b, c) => aig.or(aig.or(aig.and(a, b), aig.and(a, c)), aig.and(b, c));

/** Adds rows three at a time, and the last two with a rippling carry. */
function added(aig, given) {
  const rows = [...given];
  while (rows.length > 2) {
    const [x, y, z] = rows.splice(0, 3);
    const carries = x.slice(0, -1).map((bit, at) => majority(aig, bit, y[at], z[at]));
    rows.push(
      x.map((bit, at) => aig.xor(aig.xor(bit, y[at]), z[at])),
      [FALSE, ...carries],
    );
  }
  let carry = FALSE;
  return rows[0].map((bit, at) => {
    const sum = aig.xor(aig.xor(bit, rows[1][at]), carry);
    carry = majority(aig, bit, rows[1][at], carry);
    return sum;
  });
}

const extended = (word, width, isSigned) => range(width).map((at) => word[at] ?? (isSigned ? word.at(-1) : FALSE));
const productRows = (aig, a, b, width, isSigned) =>
  b.map((bit, at) => extended([...range(at).map(() => FALSE), ...a.map((own) => aig.and(own, bit))], width, isSigned));

function graphOf(inputs) {
  const aig = new Aig();
  for (const _ of range(inputs)) aig.addInput();
  return aig;
}

/** What aligning and a sweep leave of the differences between a word and some rows added in another order. */
function differencesFromShuffled(aig, word, rows) {
  const seam = aig.count;
  const differences = added(aig, new Random().shuffled(rows)).map((bit, at) => aig.xor(bit, word[at]));
  const graph = alignAdders({ aig, seam }, differences, new Deadline());
  const observer = { deadline: new Deadline(), roots: () => graph.roots, simulated() {}, shouldStop: () => false };
  return sweepGraph(graph, observer, { acrossOnly: true }).roots;
}

test("a sum that is laid out anew keeps its function, also where the other design is wrong", () => {
  let [aligned, inlined] = [0, 0];
  for (const seed of range(60)) {
    const [random, aig] = [new Random(seed), graphOf(12)];
    const [width, isSigned] = [6 + random.below(9), random.below(2) === 0];
    const word = (length) =>
      random
        .shuffled(aig.inputs)
        .slice(0, length)
        .map((bit) => bit ^ Number(random.below(8) === 0));
    const [a, b] = [word(3 + random.below(4)), word(3 + random.below(3))];
    const others = range(1 + random.below(3)).map(() =>
      extended(word(2 + random.below(8)), width, random.below(2) === 0),
    );
    if (random.below(2)) others.push(range(width).map(() => random.pick([FALSE, TRUE])));
    const flip = Number(random.below(3) === 0);
    const signed = (rows) => rows.map((row) => row.map((bit) => bit ^ flip));
    // The product is a word of its own, which is sometimes too narrow for it.
    const inner = Math.min(width, a.length + b.length + random.pick([0, 0, 1, -1]));
    const product = extended(added(aig, productRows(aig, a, b, inner, isSigned)), width, isSigned);
    const ours = others.reduce((sum, row) => added(aig, [sum, row]), signed([product])[0]);
    const seam = aig.count;
    const theirs = added(aig, random.shuffled([...signed(productRows(aig, a, b, width, isSigned)), ...others]));
    const shown = range(width).slice(random.pick([0, 0, 3]));
    const roots = shown.map((at) => aig.xor(ours[at], theirs[at]));
    const result = alignAdders({ aig, seam }, roots, new Deadline(), { fewestBits: 0 });
    if (!result) continue;
    aligned++;
    if (inner < width) inlined++;
    expect(tablesOf(result.aig, result.roots), `seed ${seed}`).toEqual(tablesOf(aig, roots));
  }
  expect(aligned).toBeGreaterThan(25);
  expect(inlined).toBeGreaterThan(8);
});

test.each([false, true])("a sweep proves a wide product against another tree of adders (signed: %s)", (isSigned) => {
  const aig = graphOf(40);
  const rows = productRows(aig, aig.inputs.slice(0, 20), aig.inputs.slice(20), 40, isSigned);
  const ours = added(aig, rows);
  expect(differencesFromShuffled(aig, ours, rows)).toEqual(ours.map(() => FALSE));
});

test("two literals are equal on a cut only if they are equal", () => {
  let equal = 0;
  for (const seed of range(300)) {
    const [random, aig] = [new Random(seed), graphOf(13)];
    const pick = () => random.pick(aig.inputs) ^ random.below(2);
    const [a, b] = range(2).map(() =>
      range(3 + random.below(3)).map(() => (random.below(2) ? pick() : aig.mux(pick(), pick(), pick()))),
    );
    const at = random.below(8);
    const ours = added(aig, productRows(aig, a, b, 8, false))[at];
    const rare = random.below(2) ? FALSE : aig.andAll(random.shuffled(aig.inputs).slice(random.below(4)));
    const theirs = aig.xor(added(aig, productRows(aig, b, a, 8, false))[at], rare);
    const [x, y] = tablesOf(aig, [ours, theirs]);
    const isEqual = ours === theirs || areEqualOnCut(aig, ours, theirs, 1e6, new Deadline());
    expect(isEqual, `seed ${seed}`).toBe(x === y);
    equal += Number(isEqual);
  }
  expect(equal).toBeGreaterThan(100);
});

test("two literals are equal as parities only if they are equal, whatever gates the sums are made of", () => {
  let equal = 0;
  for (const seed of range(400)) {
    const [random, aig] = [new Random(seed), graphOf(10)];
    const pick = () => random.pick(aig.inputs) ^ random.below(2);
    const terms = range(3 + random.below(12)).map(() => (random.below(4) ? pick() : aig.and(pick(), pick())));
    const forms = [
      (a, b) => aig.xor(a, b),
      (a, b) => aig.and(aig.or(a, b), aig.and(a, b) ^ 1),
      (a, b) => aig.mux(a, b, b ^ 1),
    ];
    const sumOf = (all) => random.shuffled(all).reduce((sum, term) => random.pick(forms)(sum, term));
    const [ours, theirs] = [
      sumOf(terms),
      sumOf([...terms, random.pick([FALSE, FALSE, TRUE, aig.and(pick(), pick())])]),
    ];
    const [[x, y], isEqual] = [tablesOf(aig, [ours, theirs]), new Parities(aig).areEqual(ours, theirs)];
    if (isEqual) expect(x, `seed ${seed}`).toBe(y);
    equal += Number(isEqual);
  }
  expect(equal).toBeGreaterThan(120);
});

test("a sweep proves a filter with constant signed coefficients against another tree", () => {
  const aig = graphOf(40);
  const rows = [37, 211, 509, 91].flatMap((factor, at) =>
    range(9)
      .filter((bit) => (factor >> bit) & 1)
      .map((shift) =>
        extended([...range(shift).map(() => FALSE), ...aig.inputs.slice(10 * at, 10 * at + 10)], 21, true),
      ),
  );
  const ours = added(aig, rows);
  expect(differencesFromShuffled(aig, ours, rows)).toEqual(ours.map(() => FALSE));
});

test("a sweep proves a count of ones against another tree", () => {
  const aig = graphOf(64);
  const rows = aig.inputs.map((bit) => extended([bit], 7, false));
  const ours = rows.reduce((sum, row) => added(aig, [sum, row]));
  expect(differencesFromShuffled(aig, ours, rows)).toEqual(ours.map(() => FALSE));
});

test.each([false, true])(
  "a bit gives way to the other design's halves only if they are right (a rare fault: %s)",
  (isWrong) => {
    const aig = graphOf(18);
    const [a, b, c] = aig.inputs;
    const bit = aig.xor(aig.xor(a, b), c);
    const seam = aig.count;
    const rare = aig.andAll(aig.inputs.map((input, at) => input ^ (at & 1)));
    const halves = [a, aig.xor(aig.xor(b, c), isWrong ? rare : FALSE)];
    const theirs = Int32Array.from(halves, (half) => half >> 1);
    const others = { twins: new Twins(aig), theirs, isOfWord: () => true };
    const [[plain]] = plainColumnsOf(aig, { columns: [[bit ^ 1]], constant: 0n }, others, new Deadline());
    expect(plain >> 1 >= seam).toBe(!isWrong);
    expect(tablesOf(aig, [plain])).toEqual(tablesOf(aig, [bit ^ 1]));
  },
);
