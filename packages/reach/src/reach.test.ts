import { Deadline, Random, range } from "@careset/core";
import { Aig, imageOf } from "@careset/netlist";
import { expect, test } from "vitest";
import { allPoints } from "../../../tools/testing/circuits.ts";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import {
  checkInvariant,
  decide,
  findCorrespondence,
  Pdr,
  play,
  reduce,
  searchBounded,
  searchRandomly,
  Workshop,
} from "./index.ts";

const cadical = await loadCadical();
const [INPUTS, BITS, CHOICES] = [2, 6, 2];

/** Half of the machines hold a second copy of some bits, so that there is something to merge. */
function randomSystem(random) {
  const aig = new Aig();
  const literals = range(INPUTS + BITS).map(() => aig.addInput());
  const choices = range(CHOICES).map(() => aig.addInput());
  const pick = () => random.pick(literals) ^ random.below(2);
  const target = aig.andAll([pick(), ...literals.slice(-4).map((bit) => bit ^ random.below(2))]);
  for (const _ of range(12)) literals.push(random.below(3) ? aig.and(pick(), pick()) : aig.xor(pick(), pick()));
  const start = range(BITS).map(() => random.pick([0, 0, 0, 0, 0, ...choices, aig.and(...choices)]) ^ random.below(2));
  const next = range(BITS).map(pick);
  if (random.below(2)) [next[0], start[0]] = [next[1], start[1]];
  const hints = {
    words: random.below(2)
      ? [
          [0, 1, 2],
          [3, 4],
        ]
      : [],
    owners: [1, 1, 1, 1, 1, 2],
  };
  return { aig, inputCount: INPUTS, next, start, target, hints };
}

function valuesOf({ aig }, literals, vector) {
  const values = aig.copyInto(new Aig(), aig.cone(literals), (at) => Number(vector[at]));
  return literals.map((literal) => imageOf(values, literal)).join("");
}

/** Each cycle that can occur, as its inputs and state, with the fewest cycles up to it. */
function explore(system) {
  const depths = new Map(
    allPoints(CHOICES).map((choice) => [valuesOf(system, system.start, choice.padStart(INPUTS + BITS + CHOICES)), 1]),
  );
  const cycles = [];
  for (const [state, depth] of depths)
    for (const vector of allPoints(INPUTS)) {
      cycles.push([vector + state, depth]);
      const after = valuesOf(system, system.next, vector + state);
      if (!depths.has(after)) depths.set(after, depth + 1);
    }
  return cycles;
}

const cases = range(200).map((seed) => {
  const system = randomSystem(new Random(seed));
  const cycles = explore(system);
  return { system, cycles, length: cycles.find(([vector]) => valuesOf(system, [system.target], vector) === "1")?.[1] };
});
const finish = (make) => {
  const workshop = new Workshop(cadical, new Deadline());
  return workshop.finish(make(workshop));
};
const reaches = (system, trace) => trace !== undefined && play(system, trace, [system.target]).at(-1)[0] === 1;

test("bounded search finds a shortest trace, and simulation a real one", () => {
  for (const { system, length } of cases) {
    const trace = finish((workshop) => searchBounded(system, { cycles: 0 }, 14, workshop));
    expect([trace?.inputs.length, reaches(system, trace)]).toEqual([length, length !== undefined]);
    expect(
      reaches(
        system,
        finish(() => searchRandomly(system, (_, cycle) => cycle < 40)),
      ),
    ).toBe(length !== undefined);
  }
  expect(new Set(cases.map(({ length }) => length)).size).toBeGreaterThan(5);
});

test("PDR agrees with explicit search", () => {
  for (const { system, length } of cases) {
    const { trace, excluded } = finish((workshop) => new Pdr(system, workshop).run(() => {}));
    expect(reaches(system, trace)).toBe(length !== undefined);
    if (excluded) finish((workshop) => checkInvariant(system, { depth: 1, excluded }, true, workshop));
  }
});

test.each([1, 2, 3])(
  "what correspondence of depth %i proves holds in every reachable cycle, and keeps the traces",
  (depth) => {
    let tables = 0;
    for (const { system, cycles, length } of cases) {
      const invariant = finish((workshop) => findCorrespondence(system, workshop, { depth, patience: 1 }));
      const followers = [...invariant.leaders.keys()].filter((node) => invariant.leaders[node] !== 2 * node);
      const [own, leaders] = [followers.map((node) => 2 * node), followers.map((node) => invariant.leaders[node])];
      for (const [vector] of cycles) {
        expect(valuesOf(system, own, vector)).toBe(valuesOf(system, leaders, vector));
        const holds = (cube) => cube.every((literal) => Number(vector[INPUTS + (literal >> 1)]) === (literal & 1));
        expect(invariant.tables.every(({ rows }) => rows.some(holds))).toBe(true);
      }
      finish((workshop) => checkInvariant(system, invariant, false, workshop));
      const { trace } = finish((workshop) => new Pdr(reduce(system, invariant), workshop).run(() => {}));
      expect(reaches(system, trace)).toBe(length !== undefined);
      tables += invariant.tables.length;
    }
    expect(tables).toBeGreaterThan(50);
  },
);

test("all engines together agree with explicit search", () => {
  for (const { system, length } of cases)
    expect(reaches(system, finish((workshop) => decide(system, { cycles: 0 }, workshop)).trace)).toBe(
      length !== undefined,
    );
});

test("the second check refuses an invariant that fails at the start, in a step, or on the target", () => {
  const aig = new Aig();
  const [input, bit] = [aig.addInput(), aig.addInput()];
  const check = (next, start, excluded) => () =>
    finish((workshop) =>
      checkInvariant(
        { aig, inputCount: 1, next: [next], start: [start], target: bit },
        { depth: 1, excluded },
        true,
        workshop,
      ),
    );
  expect(check(bit, 0, [[1]])).not.toThrow();
  for (const wrong of [check(bit, 1, [[1]]), check(input, 0, [[1]]), check(bit, 0, [])])
    expect(wrong).toThrow("checked again");
});

test("a table of codes stands in for the bits that it gives", () => {
  // A toggle, and its twin in two bits with a code of its own.
  const aig = new Aig();
  const [input, , key, off, on] = range(5).map(() => aig.addInput());
  const system = { aig, inputCount: 2, next: [key ^ 1, on, off], start: [0, 1, 0], target: aig.and(input, on) };
  const rows = [
    [0, 3, 4],
    [1, 2, 5],
  ];
  const smaller = reduce(system, { tables: [{ keyWidth: 1, rows }] });
  expect(smaller.next.slice(1)).toEqual([0, 0]);
  expect(finish((workshop) => searchBounded(smaller, { cycles: 0 }, 4, workshop)).inputs).toHaveLength(2);
});
