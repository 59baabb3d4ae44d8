import { workClock } from "@careset/core";
import type { Aig, AigNode, Literal } from "@careset/netlist";
import { countingWord } from "@careset/simulation";

const [MOST_LEAVES, MOST_GATES] = [5, 16];

export function looksLikeXor({ left, right }: Aig, node: AigNode): boolean {
  const [a, b] = [left[node], right[node]];
  return (
    a >= 0 &&
    (a & b & 1) === 1 &&
    left[a >> 1] >= 0 &&
    (left[a >> 1] ^ left[b >> 1]) === 1 &&
    (right[a >> 1] ^ right[b >> 1]) === 1
  );
}

/** Nodes as sums modulo 2. Exclusive ors that were regrouped, as in a CRC, cancel at once here and defeat a solver. */
export class Parities {
  /** For a node that is an exclusive or: literals whose sum it is. */
  private readonly known = new Map<AigNode, Literal[] | undefined>();

  constructor(private readonly aig: Aig) {}

  /** False means nothing. */
  areEqual(a: Literal, b: Literal): boolean {
    const isOdd = new Uint8Array((Math.max(a, b) >> 1) + 1);
    const add = (literal: Literal): void => {
      if (literal > 1) isOdd[literal >> 1] ^= 1;
      isOdd[0] ^= literal & 1;
    };
    add(a);
    add(b);
    for (let node = isOdd.lastIndexOf(1); node >= 0; node = isOdd.lastIndexOf(1, node)) {
      if (!this.known.has(node)) this.known.set(node, this.termsOf(node, true) ?? this.termsOf(node, false));
      const terms = this.known.get(node);
      // Nothing that is left lies above it, so it cannot cancel any more.
      if (!terms) return false;
      isOdd[node] = 0;
      for (const term of terms) add(term);
      workClock.charge(300);
    }
    return true;
  }

  /** Grows a window down from the node, until the node is a sum of the window's leaves. */
  private termsOf(root: AigNode, isNarrow: boolean): Literal[] | undefined {
    const { left, right } = this.aig;
    const [leaves, gates] = [new Set([root]), new Set<AigNode>()];
    const newFanins = (node: AigNode): AigNode[] =>
      [left[node] >> 1, right[node] >> 1].filter((one) => !leaves.has(one) && !gates.has(one));
    workClock.charge(20_000);
    while (gates.size < MOST_GATES && leaves.size < 2 * MOST_LEAVES) {
      const [next] = [...leaves]
        .filter((node) => left[node] >= 0)
        .sort((x, y) => (isNarrow ? newFanins(x).length - newFanins(y).length : 0) || y - x);
      if (next === undefined) break;
      for (const fanin of newFanins(next)) leaves.add(fanin);
      leaves.delete(next);
      gates.add(next);
      const terms = leaves.size <= MOST_LEAVES ? this.sumOver([...leaves], gates, root) : undefined;
      if (terms) return terms;
    }
    return undefined;
  }

  private sumOver(leaves: readonly AigNode[], gates: ReadonlySet<AigNode>, root: AigNode): Literal[] | undefined {
    const { left, right } = this.aig;
    const tables = new Map(leaves.map((leaf, at) => [leaf, countingWord(at, 0) | 0]));
    const tableOf = (literal: Literal): number => (tables.get(literal >> 1) as number) ^ -(literal & 1);
    for (const gate of [...gates].sort((x, y) => x - y)) tables.set(gate, tableOf(left[gate]) & tableOf(right[gate]));
    const table = tableOf(2 * root);
    const terms = leaves.filter((_, at) => ((table >>> (1 << at)) ^ table) & 1).map((leaf) => 2 * leaf);
    return terms.reduce((sum, term) => sum ^ tableOf(term), -(table & 1)) === table ? [...terms, table & 1] : undefined;
  }
}
