import type { Deadline } from "@careset/core";
import type { AigNode } from "@careset/netlist";
import { MOST_BITS } from "./factors.ts";
import { Guesser } from "./guesses.ts";
import { type Heap, LOW_COLUMN, nodesIn } from "./heap.ts";
import { Lattice } from "./lattice.ts";
import type { Region } from "./region.ts";
import { relationsAmong } from "./relations.ts";
import { Weights } from "./weights.ts";
import { Windows } from "./windows.ts";

/** Windows of the first size lie under every node, and larger ones only where columns have stayed high. */
const WINDOW_LEAVES = [6, 9, 12];
const LEVELS_ABOVE = 4;
/** Where bits count in many columns, a gap in the relations makes all rows long. */
const [WINDOW_SECONDS, SECONDS_PER_NODE] = [8, 1e-4];
/** For each round, how many readers a node may have that joins a neighbourhood. */
const GUESSES = { rounds: [12, 12, 12], seconds: 4 };
/** With shared bits, one gap leaves weights all over, and they no longer show where it is. */
const BLIND_GUESSES = { rounds: [60, 12, 60, 12, 60], seconds: 15 };
/** Of a heap too wide for modular factors, so many top columns get a pass of their own. */
const TOP_COLUMNS = 4;

/**
 * A low heap of the second design's nodes with the value of the region's heap. Wherever a few nodes obey a linear
 * relation, as the inputs and outputs of an adder do, weight can move from some of them to the others. So the weights
 * move up the second design's tree, whatever its shape and its gates. It gives nothing if most of them are stuck.
 */
export function shrunk({ aig, heap, standings, feet }: Region, deadline: Deadline): Heap | undefined {
  const windows = new Windows(aig);
  const { levels, readers } = windows;
  const byLevel = (a: AigNode, b: AigNode): number => levels[a] - levels[b] || a - b;
  const order = Int32Array.from({ length: aig.count }, (_, at) => at).sort(
    (a, b) => Number(a === 0) - Number(b === 0) || standings[a] - standings[b] || byLevel(a, b),
  );
  const lattice = new Lattice(order, heap.columns.length);
  const forWindows = deadline.withinWork(WINDOW_SECONDS + aig.count * SECONDS_PER_NODE);
  for (const foot of feet) for (const relation of relationsAmong(windows.over(foot))) lattice.add(relation);
  let best = heap;
  let roots = new Set<AigNode>(order);
  for (const mostLeaves of WINDOW_LEAVES) {
    if (roots.size === 0) break;
    for (const root of roots) {
      const tables = aig.isAnd(root) && windows.under(root, mostLeaves);
      if (tables && forWindows.expired) return undefined;
      if (tables) for (const relation of relationsAmong(tables)) lattice.add(relation);
    }
    best = carried(heap, lattice);
    roots = stuckIn(best);
    for (let level = 0; level < LEVELS_ABOVE; level++)
      for (const node of [...roots]) for (const reader of readers[node]) roots.add(reader);
  }
  // Where hardly a weight has moved, the second design does not add these bits.
  const [bits, before, after] = [[...nodesIn(heap.columns)], new Weights(heap), new Weights(best)];
  if (bits.filter((node) => before.of(node) === after.of(node)).length > bits.length / 2) return undefined;

  let guesser: Guesser | undefined;
  const { rounds, seconds } = feet.length > 0 ? BLIND_GUESSES : GUESSES;
  const [forGuesses, fruitless] = [deadline.withinWork(seconds), new Set<number>()];
  for (const mostReaders of rounds) {
    if (stuckIn(best).size === 0 || forGuesses.expired || fruitless.has(mostReaders)) continue;
    guesser ??= new Guesser(aig, readers, lattice);
    if (guesser.around([...stuckIn(best)].sort(byLevel), mostReaders, forGuesses)) best = carried(heap, lattice);
    else fruitless.add(mostReaders);
  }
  if (excessOf(best) > excessOf(before.toHeap()) / 2) return undefined;
  return heap.columns.length > MOST_BITS ? withLowTop(best, order, lattice) : best;
}

function carried(heap: Heap, lattice: Lattice): Heap {
  const weights = new Weights(heap);
  lattice.carry(weights);
  return weights.toHeap();
}

/** In the top columns more relations follow from each other, since what they carry is lost. */
function withLowTop(heap: Heap, order: Int32Array, { found }: Lattice): Heap {
  const first = heap.columns.length - TOP_COLUMNS;
  const top = { columns: heap.columns.slice(first), constant: 0n };
  if (stuckIn(top).size === 0) return heap;
  const lattice = new Lattice(order, TOP_COLUMNS);
  for (const relation of found) lattice.add(relation);
  const lower = carried(top, lattice);
  return {
    columns: [...heap.columns.slice(0, first), ...lower.columns],
    constant: heap.constant + (lower.constant << BigInt(first)),
  };
}

const stuckIn = ({ columns }: Heap): Set<AigNode> => nodesIn(columns.filter(({ length }) => length > LOW_COLUMN));

const excessOf = ({ columns }: Heap): number => columns.reduce((sum, { length }) => sum + Math.max(0, length - 2), 0);
