import { type Deadline, range } from "@careset/core";
import { type Aig, imageOf, type Literal } from "@careset/netlist";
import { sweepGraph } from "../sweeper.ts";
import { addUp } from "./add-up.ts";
import { Excerpt } from "./excerpt.ts";
import type { Heap } from "./heap.ts";

const LEVELS_BELOW = 8;
const SETTINGS = { acrossOnly: true, localConflicts: 2000, mostUndecided: 4 };

/**
 * The bits of a low heap's value, as nodes that the graph has already wherever they are proved equal. The proofs are made
 * with the tree below cut off. Long carries are then easy to bring about, and no search strays into the tree.
 */
export function addUpAsGraphDoes(aig: Aig, heap: Heap, deadline: Deadline): Literal[] {
  const border = aig.count;
  const word = addUp(aig, heap);
  const bits = heap.columns.flat().map((literal) => literal >> 1);
  const excerpt = new Excerpt(aig, bits, LEVELS_BELOW);
  const { images } = excerpt;
  const base = new Set(excerpt.base);
  let seam = 0;
  for (let node = 1; node < aig.count; node++) {
    if (base.has(node)) excerpt.take(node);
    else images[node] = excerpt.copyOf(node);
    if (node < border) seam = excerpt.aig.count;
  }
  const nodes = range(aig.count).filter((node) => images[node] >= 0);
  const roots = nodes.map((node) => images[node]);
  const observer = { deadline, roots: () => roots, simulated() {}, shouldStop: () => deadline.expired };
  const swept = sweepGraph({ aig: excerpt.aig, seam }, observer, SETTINGS);
  const [firsts, merged] = [new Map<number, Literal>(), new Int32Array(aig.count)];
  for (const [at, node] of nodes.entries()) {
    const image = swept.roots[at];
    const first = firsts.get(image >> 1);
    if (node < border) merged[node] = 2 * node;
    else if (first !== undefined) merged[node] = first ^ (image & 1);
    else merged[node] = aig.and(imageOf(merged, aig.left[node]), imageOf(merged, aig.right[node]));
    if (first === undefined) firsts.set(image >> 1, merged[node] ^ (image & 1));
  }
  return word.map((bit) => imageOf(merged, bit));
}
