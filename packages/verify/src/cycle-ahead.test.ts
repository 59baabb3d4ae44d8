import { Random, range } from "@careset/core";
import { Aig, imageOf } from "@careset/netlist";
import { expect, test } from "vitest";
import { unprovedAhead } from "./engines/cycle-ahead.ts";

const [INPUTS, BITS] = [2, 3];

function valuesAt(aig, vector, literals) {
  const images = aig.copyInto(new Aig(), aig.cone(literals), (input) => (vector >> input) & 1);
  return literals.map((literal) => imageOf(images, literal));
}
const byEveryInput = async (aig, literals) =>
  literals.filter((literal) => range(2 ** aig.inputs.length).some((vector) => valuesAt(aig, vector, [literal])[0]));

test("a term is left out exactly if no step and no start makes it true", async () => {
  let dropped = 0;
  for (const seed of range(25)) {
    const [random, aig] = [new Random(seed), new Aig()];
    const [inputs, state, [choice]] = [INPUTS, BITS, 1].map((count) => range(count).map(() => aig.addInput()));
    const some = (literals, count) => aig.andAll(range(count).map(() => random.pick(literals) ^ random.below(2)));
    const terms = range(6).map(() => aig.and(some(state, 2), some([...inputs, choice], 1)));
    const seam = aig.count;
    const next = range(BITS).map(() => some([...inputs, inputs[0], ...state, choice], 2));
    // This makes the graph large enough to be worth the step.
    const ballast = range(400).reduce((sum, at) => aig.xor(sum, state[at % 2]), state[2]);
    terms.push(ballast);
    const start = range(BITS).map(() => random.pick([0, 0, 1, choice]));
    const system = { aig, inputCount: INPUTS, next, start, target: 0, hints: { seam, resting: [[0, seed & 1]] } };
    const isMet = range(2 ** aig.inputs.length).flatMap((vector) =>
      [start, next].flatMap((literals) => {
        const code = valuesAt(aig, vector, literals).reduce((sum, bit, at) => sum | (bit << at), 0);
        const held = (code << INPUTS) | (vector & (1 << (INPUTS + BITS)));
        return range(2 ** INPUTS).map((point) => valuesAt(aig, held | point, terms));
      }),
    );
    const kept = await unprovedAhead(system, terms, byEveryInput);
    expect(kept, `seed ${seed}`).toEqual(terms.filter((_, at) => isMet.some((values) => values[at])));
    dropped += terms.filter((term) => term > 0 && !kept.includes(term)).length;
  }
  expect(dropped).toBeGreaterThan(10);
});
