import { type Aig, type AigNode, type Literal, TRUE } from "@careset/netlist";
import { looksLikeXor } from "../parity.ts";
import type { Pair } from "./rebuild.ts";
import { Twins } from "./twins.ts";

/** What the second design seems to compute. */
export interface Guide {
  /** The nodes under the roots, and those of them that the second design has. */
  readonly cone: Int32Array;
  readonly theirs: Int32Array;
  has(node: AigNode): boolean;
}

/** So many levels of gates under a root may read the first design only to compare it. */
const COMPARING_LEVELS = 3;
export const FEW_MISSES = 6;

/** It gives nothing unless more than `leastShare` of the first design's exclusive ors lack a twin in the second. */
export function guideFor(pair: Pair, roots: readonly Literal[], leastShare: number): Guide | undefined {
  const { aig, seam } = pair;
  const cone = aig.cone(roots);
  const xors = cone.filter((node) => node < seam && looksLikeXor(aig, node));
  if (xors.length <= FEW_MISSES) return undefined;
  const theirs = nodesOfSecond(pair, cone, roots);
  const twins = new Twins(aig);
  const hashes = new Set(theirs.map((node) => twins.hashOf(node)));
  const has = (node: AigNode): boolean => hashes.has(twins.hashOf(node));
  if (xors.filter((node) => !has(node)).length <= Math.max(FEW_MISSES, leastShare * xors.length)) return undefined;
  // A difference that random vectors show is found sooner than any sum is followed.
  if (leastShare > 0 && roots.some((root) => twins.hashOf(root >> 1) !== 0)) return undefined;
  return { cone, theirs, has };
}

/** The second design's nodes under the roots that read a word. Its other sums of the same bits would only be in the way. */
export function theirsFor(
  aig: Aig,
  { cone, theirs }: Guide,
  roots: readonly Literal[],
  word: readonly Literal[],
): Int32Array {
  const [readsWord, isUnder] = [new Uint8Array(aig.count), new Uint8Array(aig.count)];
  for (const bit of word) if (bit > TRUE && aig.isAnd(bit >> 1)) readsWord[bit >> 1] = 1;
  for (const node of cone)
    if (aig.isAnd(node)) readsWord[node] |= readsWord[aig.left[node] >> 1] | readsWord[aig.right[node] >> 1];
  for (const node of aig.cone(roots.filter((root) => readsWord[root >> 1]))) isUnder[node] = 1;
  return theirs.filter((node) => isUnder[node]);
}

/** The second design's nodes in ascending order, with those that it shares with the first. */
function nodesOfSecond({ aig, seam }: Pair, cone: Int32Array, roots: readonly Literal[]): Int32Array {
  const [isRead, comparing] = [new Uint8Array(aig.count), new Uint8Array(aig.count)];
  for (const root of roots) comparing[root >> 1] = COMPARING_LEVELS;
  for (const node of cone.toReversed()) {
    if ((node < seam && isRead[node] === 0) || !aig.isAnd(node)) continue;
    for (const fanin of [aig.left[node] >> 1, aig.right[node] >> 1]) {
      if (comparing[node] === 0 || fanin >= seam) isRead[fanin] = 1;
      if (fanin >= seam) comparing[fanin] = Math.max(comparing[fanin], comparing[node] - 1);
    }
  }
  return cone.filter((node) => isRead[node] === 1);
}
