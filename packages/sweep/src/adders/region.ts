import { type Aig, type AigNode, imageOf, type Literal } from "@careset/netlist";
import { addUp } from "./add-up.ts";
import { Excerpt } from "./excerpt.ts";
import { type Heap, nodesIn, type Sum } from "./heap.ts";
import type { Twins } from "./twins.ts";

/**
 * A heap's bits, and a copy of the second design's gates above them. The copy reads the first design's nodes in the
 * place of their twins. So a wrong twin makes it useless, but what is proved in it holds all the same.
 */
export interface Region {
  readonly aig: Aig;
  /** For each input, the literal of the whole graph that it stands for. */
  readonly sources: readonly Literal[];
  readonly heap: Heap;
  /** For each node, how good a place it is for a weight to end. */
  readonly standings: Uint8Array;
  /** Where nothing reads the low bits of a sum, synthesis melts the adders over these few nodes together. */
  readonly feet: readonly AigNode[][];
}

/**
 * Above a node that only the first design has: one of the second's, one that seems to be a bit of the sum, and a bit
 * that counts in the lowest columns and in others. No adder may read it down there, so some of its weight must stay.
 */
const [THEIRS, SUM_BIT, LOW_AND_SHARED] = [1, 2, 3];
const LOW_COLUMNS = 2;
const MOST_IN_FOOT = 14;
/** Synthesis may have mixed so many levels of gates under a bit with the adders that read it. */
const LEVELS_BELOW = 6;

export function regionOf(whole: Aig, { columns, constant, outputs }: Sum, theirs: Int32Array, twins: Twins): Region {
  const bits = columns.flat().map((literal) => literal >> 1);
  const excerpt = new Excerpt(whole, bits, LEVELS_BELOW);
  const { aig, sources, images, base } = excerpt;
  for (const node of base) excerpt.take(node);
  const [ownCount, twinOf, copied] = [aig.count, twins.among(base), [] as AigNode[]];
  for (const node of theirs) {
    if (images[node] < 0) {
      const copy = excerpt.copyOf(node);
      const twin = copy >= 0 && copy >> 1 < ownCount ? -1 : twinOf(node);
      images[node] = twin < 0 ? copy : imageOf(images, twin);
    }
    if (images[node] >= 0) copied.push(node);
  }
  const ends = new Set(outputs.flatMap((literal) => (literal > 1 && twins.hashOf(literal >> 1)) || []));
  const heap = { columns: columns.map((column) => column.map((literal) => imageOf(images, literal))), constant };
  const higher = nodesIn(heap.columns.slice(LOW_COLUMNS));
  const shared = [...nodesIn(heap.columns.slice(0, LOW_COLUMNS))].filter((node) => higher.has(node));
  const feet = shared.length > 0 ? feetOf(heap) : [];
  const lowBits = addUp(aig, { columns: heap.columns.slice(0, feet.length), constant });
  const standings = new Uint8Array(aig.count);
  for (const node of copied) standings[images[node] >> 1] = ends.has(twins.hashOf(node)) ? SUM_BIT : THEIRS;
  for (const bit of lowBits) standings[bit >> 1] = SUM_BIT;
  for (const node of shared) standings[node] = LOW_AND_SHARED;
  return { aig, sources, heap, standings, feet };
}

/** The nodes of the lowest column, of the lowest two, and so on while they are few. */
function feetOf({ columns }: Heap): AigNode[][] {
  const feet = columns.slice(0, MOST_IN_FOOT).map((_, at) => [...nodesIn(columns.slice(0, at + 1))]);
  return feet.filter(({ length }) => length <= MOST_IN_FOOT);
}
