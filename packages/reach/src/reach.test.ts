import { Deadline, Random, range } from "@careset/core";
import { Aig, imageOf } from "@careset/netlist";
import { expect, test } from "vitest";
import { loadCadical } from "../../sat-cadical/src/index.ts";
import { checkInvariant, findLeaders, Pdr, reduce, searchBounded, Workshop } from "./index.ts";

const cadical = await loadCadical();
const [INPUTS, BITS] = [2, 6];

function randomSystem(random) {
  const aig = new Aig();
  const literals = range(INPUTS + BITS).map(() => aig.addInput());
  const pick = () => random.pick(literals) ^ random.below(2);
  const target = aig.andAll(literals.slice(-4).map((bit) => bit ^ random.below(2)));
  for (const _ of range(12)) literals.push(random.below(3) ? aig.and(pick(), pick()) : aig.xor(pick(), pick()));
  const initial = Uint8Array.from(range(BITS), () => random.below(2));
  return { aig, inputCount: INPUTS, next: range(BITS).map(pick), initial, target, exclusive: [] };
}

/** The fewest steps to the target, by explicit search. */
function distance({ aig, next, initial, target }) {
  const depths = new Map([[initial.join(""), 0]]);
  for (const [state, depth] of depths)
    for (const vector of range(2 ** INPUTS)) {
      const values = aig.copyInto(new Aig(), aig.cone([...next, target]), (at) =>
        at < INPUTS ? (vector >> at) & 1 : Number(state[at - INPUTS]),
      );
      if (imageOf(values, target)) return depth;
      const after = next.map((literal) => imageOf(values, literal)).join("");
      if (!depths.has(after)) depths.set(after, depth + 1);
    }
}

test("bounded search and PDR agree with explicit search", () => {
  const distances = range(300).map((seed) => {
    const [system, workshop] = [randomSystem(new Random(seed)), new Workshop(cadical, new Deadline())];
    const expected = distance(system);
    expect(workshop.finish(searchBounded(system, 12, workshop))?.slice(1).length).toBe(expected);
    const leaders = workshop.finish(findLeaders(system, workshop));
    const outcome = workshop.finish(new Pdr(system, reduce(system, leaders), workshop).run(() => {}));
    expect("unreachable" in outcome).toBe(expected === undefined);
    if (outcome.unreachable) workshop.finish(checkInvariant(system, leaders, outcome.unreachable, workshop));
    return expected;
  });
  expect(new Set(distances).size).toBeGreaterThan(5);
});
