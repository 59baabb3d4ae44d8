import { Formula, type Invariant, type Machine } from "@careset/certificate";
import { Aig, imageOf, type Literal } from "@careset/netlist";
import { decide, type System, spellOut, type Workshop } from "@careset/reach";
import { wordsOf } from "../pairing/product.ts";

/** A copy of a formula with structural hashing, and the image of each node. */
function hashed({ left, right, count }: Formula): { aig: Aig; images: Int32Array } {
  const [aig, images] = [new Aig(), new Int32Array(count)];
  for (let node = 1; node < count; node++)
    images[node] =
      left.items[node] < 0
        ? aig.addInput()
        : aig.and(imageOf(images, left.items[node]), imageOf(images, right.items[node]));
  return { aig, images };
}

/** An invariant in the claim's own state bits that excludes every wrong output, or nothing if one can be reached. */
export async function findInvariant(
  machine: Machine,
  resets: ReadonlyMap<number, 0 | 1>,
  workshop: Workshop,
): Promise<Invariant | undefined> {
  const { designs, owners } = machine;
  const formula = new Formula();
  const [inputs, bits] = [designs.inputNames, owners].map((list) => list.map(() => formula.free()));
  const { next, wrong, seam } = machine.step(formula, inputs, bits);
  const [target, start] = [formula.any(wrong), machine.first(formula)];
  const { aig, images } = hashed(formula);
  const copied = (literals: readonly Literal[]): Literal[] => literals.map((literal) => imageOf(images, literal));
  const places = owners.flatMap((owner, at) => (owner === 1 ? at : []));
  const system: System = {
    aig,
    inputCount: inputs.length,
    next: copied(next),
    start: copied(start),
    target: imageOf(images, target),
    hints: {
      owners,
      seam: images.subarray(0, seam).reduce((last, image) => Math.max(last, image >> 1), 0) + 1,
      words: wordsOf(designs.spec, [...places.keys()]).map((word) => word.map((index) => places[index])),
      resting: [...resets].map(([input, level]) => [input, 1 - level]),
    },
  };
  const { proofs } = await workshop.finishWithPauses(decide(system, { cycles: 0 }, workshop));
  return proofs && spellOut(proofs);
}
