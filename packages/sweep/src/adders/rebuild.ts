import { Aig, type AigNode, imageOf, type Literal } from "@careset/netlist";

/** The nodes before `seam` are the first design's, and the rest are the second's or compare the two. */
export interface Pair {
  readonly aig: Aig;
  readonly seam: number;
}

/** A graph with the same numbers, which may grow without harm to the first. */
export function copyOf(aig: Aig): Aig {
  const copy = new Aig();
  for (let node = 1; node < aig.count; node++) {
    if (aig.isAnd(node)) copy.and(aig.left[node], aig.right[node]);
    else copy.addInput();
  }
  return copy;
}

/** Copies some nodes in their order, and each replaced one as its replacement. Replacements must close no loop. */
export function rebuilt(
  pair: Pair,
  nodes: Int32Array,
  replacements: ReadonlyMap<AigNode, Literal>,
  roots: readonly Literal[],
): Pair & { readonly roots: Literal[] } {
  const [{ aig }, target] = [pair, new Aig()];
  const images = new Int32Array(aig.count).fill(-1, 1);
  for (const input of aig.inputs) images[input >> 1] = target.addInput();
  let seam = target.count;
  for (const first of nodes) {
    const pending = [first];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (images[node] >= 0) continue;
      const replacement = replacements.get(node);
      const [a, b] = [replacement ?? aig.left[node], replacement ?? aig.right[node]];
      if (images[a >> 1] < 0) pending.push(node, a >> 1);
      else if (images[b >> 1] < 0) pending.push(node, b >> 1);
      else images[node] = target.and(imageOf(images, a), imageOf(images, b));
    }
    if (first < pair.seam) seam = target.count;
  }
  return { aig: target, seam, roots: roots.map((root) => imageOf(images, root)) };
}
