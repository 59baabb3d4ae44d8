import type { Deadline } from "@careset/core";
import { type AigNode, imageOf, type Literal } from "@careset/netlist";
import { withSignsOf } from "./add-up.ts";
import { Adders } from "./cuts.ts";
import { FEW_MISSES, guideFor, theirsFor } from "./guide.ts";
import { LOW_COLUMN, nodesIn, type Sum, splitSquares } from "./heap.ts";
import { addUpAsGraphDoes } from "./last-adder.ts";
import { plainColumnsOf } from "./plain-bits.ts";
import { copyOf, type Pair, rebuilt } from "./rebuild.ts";
import { regionOf } from "./region.ts";
import { shrunk } from "./shrink.ts";
import { sumUnder } from "./sums.ts";
import { Twins } from "./twins.ts";

export type Aligned = Pair & { readonly roots: Literal[]; readonly statistics: Record<string, number> };

const MOST_FAILURES = 4;
/** A sweep can try all values of fewer. */
const FEWEST_BITS = 26;
const FEWEST_COLUMNS = 4;

/**
 * Makes the adder networks of the first design look like those of the second. A network computes a weighted sum of
 * bits. A copy of the second design's gates that is proved to give the same sum takes its place, and leaves a sweep
 * only small steps. It gives nothing if there is no such network, or if fewer than `leastShare` of
 * the exclusive ors lack a twin.
 */
export function alignAdders(
  pair: Pair,
  roots: readonly Literal[],
  deadline: Deadline,
  { fewestBits = FEWEST_BITS, leastShare = 0 } = {},
): Aligned | undefined {
  const { aig, seam } = pair;
  const guide = guideFor(pair, roots, leastShare);
  if (!guide) return undefined;
  const { cone } = guide;

  // The low bits of a word are part of its sum, even if no root needs them any more.
  const own = Int32Array.from({ length: seam - 1 }, (_, at) => at + 1);
  const adders = new Adders(aig, own);
  const levels = new Int32Array(seam);
  for (const node of own)
    if (aig.isAnd(node)) levels[node] = 1 + Math.max(levels[aig.left[node] >> 1], levels[aig.right[node] >> 1]);
  const survey = { adders, levels, isKnown: (node: AigNode) => guide.has(node) };
  const replacements = new Map<AigNode, Literal>();
  /** For each node, the highest level among the first design's nodes that it rests on. */
  const [grown, reach] = [copyOf(aig), [...levels]];
  const failed = new Set<string>();
  const statistics = { sums: 0, adders: 0 };
  const [isNeeded, isSeen] = [new Uint8Array(aig.count), new Uint8Array(seam)];
  const needFanins = (node: AigNode): void => {
    if (aig.isAnd(node)) isNeeded[aig.left[node] >> 1] = isNeeded[aig.right[node] >> 1] = 1;
  };
  for (const node of cone) if (node >= seam) needFanins(node);
  for (const root of roots) isNeeded[root >> 1] = 1;

  const isOfWord = (node: AigNode): boolean => adders.isOfWord(node);
  const replace = (sum: Sum): boolean => {
    const misses = sum.adders.filter((node) => !guide.has(node)).length;
    // A sweep copes with any adder of two words.
    const isTree =
      sum.columns.length >= FEWEST_COLUMNS &&
      sum.columns.slice(0, -1).some(({ length }, at) => length > (at === 0 ? LOW_COLUMN : 2));
    // The lower part of a word that has failed would fail too.
    const base = sum.columns
      .slice(0, 3)
      .flatMap((column) => column.map((literal) => literal >> 1).sort())
      .join();
    const bits = sum.columns.flat();
    const hasBits =
      nodesIn(sum.columns).size >= fewestBits &&
      2 * bits.filter((literal) => guide.has(literal >> 1)).length > bits.length;
    // So does the lower part of a word that is done, under an exclusive or that reads one of its bits.
    const isPartOfDone = sum.outputs.slice(-3).some((output) => output >= 0 && replacements.has(output >> 1));
    const isWorthIt =
      !isPartOfDone &&
      isTree &&
      hasBits &&
      misses > FEW_MISSES &&
      !failed.has(base) &&
      failed.size < MOST_FAILURES + statistics.sums;
    if (!isWorthIt) return false;
    const theirs = theirsFor(aig, guide, roots, sum.outputs);
    const aimed = new Twins(
      aig,
      bits.map((literal) => literal >> 1),
    );
    const columns = plainColumnsOf(grown, sum, { twins: aimed, theirs, isOfWord }, deadline);
    const region = regionOf(grown, { ...sum, columns }, theirs, aimed);
    const heap = shrunk(region, deadline);
    if (!heap) failed.add(base);
    if (!heap) return false;
    const word = withSignsOf(region.heap, heap, addUpAsGraphDoes(region.aig, heap, deadline));
    const images = region.aig.copyInto(grown, region.aig.cone(word), (input) => region.sources[input]);
    for (let node = reach.length; node < grown.count; node++)
      reach.push(grown.isAnd(node) ? Math.max(reach[grown.left[node] >> 1], reach[grown.right[node] >> 1]) : 0);
    for (const [at, output] of sum.outputs.entries()) {
      const bit = imageOf(images, word[at]);
      // A bit that lies below one of its new inputs could close a loop.
      if (output >= 0 && levels[output >> 1] > reach[bit >> 1] && !replacements.has(output >> 1))
        replacements.set(output >> 1, bit ^ (output & 1));
    }
    for (const node of nodesIn(columns)) isNeeded[node] = 1;
    statistics.sums++;
    statistics.adders += Math.ceil(sum.adders.length / 2);
    return true;
  };
  for (const node of own.toSorted((a, b) => levels[b] - levels[a] || b - a)) {
    if (!isNeeded[node]) continue;
    if (!isSeen[node] && isOfWord(node)) {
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
  return { ...rebuilt({ aig: grown, seam }, needed, replacements, roots), statistics };
}
