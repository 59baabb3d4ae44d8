import type { Deadline } from "@careset/core";
import type { AigNode, Literal } from "@careset/netlist";
import { looksLikeXor } from "../parity.ts";
import { type Bit, not } from "./bits.ts";
import { Adders } from "./cuts.ts";
import { type Sum, splitSquares } from "./heap.ts";
import { FEW_MISSES, layOut } from "./lay-out.ts";
import { type Pair, rebuilt } from "./rebuild.ts";
import { isFlat, Signatures } from "./signatures.ts";
import { sumUnder } from "./sums.ts";

export type Aligned = Pair & { readonly roots: Literal[]; readonly statistics: Record<string, number> };

/** So many levels of gates under a root may read the first design only to compare it. */
const COMPARING_LEVELS = 3;
const MOST_FAILURES = 4;
/** A sweep can try all values of fewer. */
const FEWEST_BITS = 32;

/**
 * Makes the adder networks of the first design look like those of the second. A network computes a weighted sum of
 * bits, and so does any other tree of adders over them. The tree that the second design seems to have takes its place,
 * and leaves a sweep only small steps. It gives nothing if there is no such network, or if fewer than `leastShare` of
 * the exclusive ors lack a twin.
 */
export function alignAdders(
  pair: Pair,
  roots: readonly Literal[],
  deadline: Deadline,
  { fewestBits = FEWEST_BITS, leastShare = 0 } = {},
): Aligned | undefined {
  const { aig, seam } = pair;
  const cone = aig.cone(roots);
  const xors = cone.filter((node) => node < seam && looksLikeXor(aig, node));
  if (xors.length <= FEW_MISSES) return undefined;
  const guideFor = guidesOf(pair, cone, roots);
  const guide = guideFor();
  if (xors.filter((node) => !guide.has(node)).length <= Math.max(FEW_MISSES, leastShare * xors.length))
    return undefined;
  // A difference that random vectors show is found sooner than any sum is laid out.
  if (leastShare > 0 && roots.some((root) => !isFlat(guide.of(root)))) return undefined;

  // The low bits of a word are part of its sum, even if no root needs them any more.
  const own = Int32Array.from({ length: seam - 1 }, (_, at) => at + 1);
  const adders = new Adders(aig, own);
  const levels = new Int32Array(seam);
  for (const node of own)
    if (aig.isAnd(node)) levels[node] = 1 + Math.max(levels[aig.left[node] >> 1], levels[aig.right[node] >> 1]);
  const survey = { adders, levels, isKnown: (node: AigNode) => guide.has(node) };
  const replacements = new Map<AigNode, Bit>();
  const failed = new Set<string>();
  const statistics = { sums: 0, adders: 0 };
  const [isNeeded, isSeen] = [new Uint8Array(aig.count), new Uint8Array(seam)];
  const needFanins = (node: AigNode): void => {
    if (aig.isAnd(node)) isNeeded[aig.left[node] >> 1] = isNeeded[aig.right[node] >> 1] = 1;
  };
  for (const node of cone) if (node >= seam) needFanins(node);
  for (const root of roots) isNeeded[root >> 1] = 1;

  const replace = (sum: Sum): boolean => {
    const misses = sum.adders.filter((node) => !guide.has(node)).length;
    // A sweep copes with any adder of two words.
    const isTree = sum.columns.slice(1, -1).some(({ length }) => length > 2);
    // The lower part of a word that has failed would fail too.
    const base = sum.columns
      .slice(0, 3)
      .flatMap((column) => column.map((literal) => literal >> 1).sort())
      .join();
    const bits = sum.columns.flat();
    const hasBits =
      new Set(bits).size >= fewestBits && 2 * bits.filter((literal) => guide.has(literal >> 1)).length > bits.length;
    const isWorthIt =
      isTree && hasBits && misses > FEW_MISSES && !failed.has(base) && failed.size < MOST_FAILURES + statistics.sums;
    const laid = isWorthIt ? layOut(sum, (seed) => guideFor(sum, seed), misses / 4, deadline) : undefined;
    if (isWorthIt && !laid) failed.add(base);
    if (!laid) return false;
    let deepest = 0;
    for (const [at, output] of sum.outputs.entries()) {
      for (const literal of sum.columns[at]) deepest = Math.max(deepest, levels[literal >> 1]);
      // A bit that lies below one of its new inputs could close a loop.
      if (output < 0 || levels[output >> 1] <= deepest || replacements.has(output >> 1)) continue;
      replacements.set(output >> 1, output & 1 ? not(laid[at]) : laid[at]);
    }
    for (const column of sum.columns) for (const literal of column) isNeeded[literal >> 1] = 1;
    statistics.sums++;
    statistics.adders += Math.ceil(sum.adders.length / 2);
    return true;
  };
  for (const node of own.toSorted((a, b) => levels[b] - levels[a] || b - a)) {
    if (!isNeeded[node]) continue;
    if (!isSeen[node] && (adders.operands.has(node) || adders.byCarry.has(node))) {
      if (deadline.expired) return undefined;
      const sum = sumUnder(node, survey);
      splitSquares(aig, sum);
      if (!replace(sum)) for (const inner of sum.adders) isSeen[inner] = 1;
      for (const output of sum.outputs) if (output >= 0) isSeen[output >> 1] = 1;
    }
    if (!replacements.has(node)) needFanins(node);
  }
  if (replacements.size === 0) return undefined;
  const needed = cone.filter((node) => node >= seam || isNeeded[node] === 1);
  return { ...rebuilt(pair, needed, replacements, roots), statistics };
}

/** The second design's nodes, with those that it shares with the first, on vectors that suit a sum. */
function guidesOf(
  { aig, seam }: Pair,
  cone: Int32Array,
  roots: readonly Literal[],
): (sum?: Sum, seed?: number) => Signatures {
  const [readers, comparing] = [new Int32Array(aig.count), new Uint8Array(aig.count)];
  const [nodes, added] = [[] as AigNode[], new Set<AigNode>()];
  for (const root of roots) comparing[root >> 1] = COMPARING_LEVELS;
  for (const node of cone.toReversed()) {
    if (node < seam && readers[node] === 0) continue;
    nodes.push(node);
    if (looksLikeXor(aig, node)) added.add(aig.left[aig.left[node] >> 1] >> 1).add(aig.right[aig.left[node] >> 1] >> 1);
    for (const fanin of aig.isAnd(node) ? [aig.left[node] >> 1, aig.right[node] >> 1] : []) {
      if (comparing[node] === 0 || fanin >= seam) readers[fanin]++;
      if (fanin >= seam) comparing[fanin] = Math.max(comparing[fanin], comparing[node] - 1);
    }
  }
  return (sum, seed) => {
    const bits = [...new Set(sum?.columns.flat())].map((literal) => literal >> 1);
    const guide = new Signatures(aig, bits, sum && [...added].reverse(), seed);
    for (const node of nodes) guide.offer(node, readers[node]);
    return guide;
  };
}
