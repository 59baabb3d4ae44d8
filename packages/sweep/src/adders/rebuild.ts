import { Aig, type AigNode, imageOf, type Literal, TRUE } from "@careset/netlist";
import { LocalSolver } from "../local-solver.ts";
import type { Bit } from "./bits.ts";
import { isFlat } from "./signatures.ts";

const [CONFLICTS, MOST_FAILURES, MOST_BURDEN] = [4000, 12, 20_000];

/** The nodes before `seam` are the first design's, and the rest are the second's or compare the two. */
export interface Pair {
  readonly aig: Aig;
  readonly seam: number;
}

/** Copies some nodes in their order, and makes each replaced one of new gates. Replacements must close no loop. */
export function rebuilt(
  pair: Pair,
  nodes: Int32Array,
  replacements: ReadonlyMap<AigNode, Bit>,
  roots: readonly Literal[],
): Pair & { readonly roots: Literal[] } {
  const [{ aig }, target] = [pair, new Aig()];
  const [images, built] = [new Int32Array(aig.count).fill(-1, 1), new Map<Bit, Literal>()];
  for (const input of aig.inputs) images[input >> 1] = target.addInput();
  const isMissing = (item: AigNode | Bit): boolean => (typeof item === "number" ? images[item] < 0 : !built.has(item));
  const partsOf = (item: AigNode | Bit): readonly (AigNode | Bit)[] => {
    if (typeof item !== "number") return item.is ? item.of : [item.literal >> 1];
    const replacement = replacements.get(item);
    return replacement ? [replacement] : [aig.left[item] >> 1, aig.right[item] >> 1];
  };
  const gateOf = (bit: Bit): Literal => {
    if (!bit.is) return imageOf(images, bit.literal);
    const [a, b, c] = bit.of.map((part) => built.get(part) as Literal);
    if (bit.is === "not") return a ^ 1;
    return bit.is === "sum"
      ? target.xor(target.xor(a, b), c)
      : target.or(target.and(a, b), target.and(c, target.xor(a, b)));
  };
  // A carry that never comes would run on through all the columns above, and hide every twin there from a sweep.
  let [solver, room, failures]: [LocalSolver | undefined, number, number] = [undefined, 0, 0];
  const provedFlat = (literal: Literal, { signature }: Bit): Literal => {
    const level = signature[0] & 1;
    if (literal <= TRUE || failures >= MOST_FAILURES) return literal;
    if (!solver || target.count > room) {
      room = aig.count + 2 * target.count;
      solver = new LocalSolver(target, room);
    }
    if (solver.burden > MOST_BURDEN) solver.forget();
    const answer = solver.solve([literal ^ level], CONFLICTS);
    if (answer === "unknown") failures++;
    return answer === "unsat" ? level : literal;
  };
  let seam = target.count;
  for (const first of nodes) {
    const pending: (AigNode | Bit)[] = [first];
    for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
      if (!isMissing(item)) continue;
      const part = partsOf(item).find(isMissing);
      if (part !== undefined) pending.push(item, part);
      else if (typeof item !== "number")
        built.set(item, item.is === "carry" && isFlat(item.signature) ? provedFlat(gateOf(item), item) : gateOf(item));
      else
        images[item] =
          built.get(replacements.get(item) as Bit) ??
          target.and(imageOf(images, aig.left[item]), imageOf(images, aig.right[item]));
    }
    if (first < pair.seam) seam = target.count;
  }
  return { aig: target, seam, roots: roots.map((root) => imageOf(images, root)) };
}
