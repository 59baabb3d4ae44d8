import type { Deadline } from "@careset/core";
import { type Aig, type AigNode, FALSE, type Literal, TRUE } from "@careset/netlist";
import { Prover } from "../prover.ts";
import { type Heap, nodesIn } from "./heap.ts";
import type { Twins } from "./twins.ts";

const SETTINGS = { localConflicts: 100, cutWork: 4e6 };
const MOST_FAILURES = 8;

/**
 * The columns of a heap, with the bits of inner words replaced by nodes of the second design that are proved equal.
 * Synthesis mixes the last gates of such a word with the adders that read it, and sees which bits only repeat a sign.
 * `grown` is a copy of the graph that `twins` knows, and takes the gates for bits that the second design only implies.
 */
export function plainColumnsOf(
  grown: Aig,
  { columns }: Heap,
  { twins, theirs, isOfWord }: { twins: Twins; theirs: Int32Array; isOfWord: (node: AigNode) => boolean },
  deadline: Deadline,
): Literal[][] {
  const bits = [...nodesIn(columns)].filter(isOfWord);
  if (bits.length === 0) return columns;
  const [twinOf, halvesOf] = [twins.among(theirs), twins.halvesAmong(theirs)];
  const candidatesFor = (node: AigNode): Literal[] => {
    if (twins.hashOf(node) === 0) return [FALSE, TRUE];
    const twin = twinOf(node);
    const halves = twin < 0 ? halvesOf(node) : undefined;
    return halves ? [grown.xor(...halves)] : twin < 0 ? [] : [twin];
  };
  const prover = new Prover(grown, grown.count + 3 * bits.length, SETTINGS);
  const plain = new Map<AigNode, Literal>();
  let failures = 0;
  for (const node of bits) {
    if (failures > MOST_FAILURES + plain.size) break;
    for (const twin of candidatesFor(node)) {
      if (twin === 2 * node || prover.differ(2 * node, twin, deadline, false) === "unsat") plain.set(node, twin);
      else failures++;
    }
  }
  return columns.map((column) => column.map((bit) => (plain.get(bit >> 1) ?? bit & ~1) ^ (bit & 1)));
}
