import type { Aig, AigNode } from "@careset/netlist";
import { countingWord } from "@careset/simulation";
import { MOST_NODES, type Tables } from "./relations.ts";

const MOST_IN_WINDOW = 150;

/** Small parts of a graph: a cut under a node, and all the nodes that are functions of that cut. */
export class Windows {
  readonly levels: Int32Array;
  readonly readers: AigNode[][];
  private readonly stamps: Int32Array;
  private readonly places: Int32Array;
  private readonly cuts = new Set<string>();
  private words = new Int32Array(0);
  private now = 0;

  constructor(private readonly aig: Aig) {
    const { left, right, count } = aig;
    [this.levels, this.stamps, this.places] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
    this.readers = Array.from({ length: count }, () => []);
    for (let node = 1; node < count; node++) {
      if (!aig.isAnd(node)) continue;
      this.levels[node] = 1 + Math.max(this.levels[left[node] >> 1], this.levels[right[node] >> 1]);
      this.readers[left[node] >> 1].push(node);
      this.readers[right[node] >> 1].push(node);
    }
  }

  /** The truth tables of a window over at most `mostLeaves` nodes, unless it was given before. They last until the next call. */
  under(root: AigNode, mostLeaves: number): Tables | undefined {
    const { leaves, gates } = this.cutUnder(root, mostLeaves);
    if (this.cuts.size === this.cuts.add(leaves.sort(ascending).join()).size) return undefined;
    return this.filled(leaves, gates, MOST_IN_WINDOW);
  }

  /** The same for one large window over given nodes. */
  over(leaves: readonly AigNode[]): Tables {
    this.now++;
    for (const leaf of leaves) this.stamps[leaf] = this.now;
    return this.filled(leaves.toSorted(ascending), [], MOST_NODES);
  }

  private filled(leaves: readonly AigNode[], gates: readonly AigNode[], mostNodes: number): Tables {
    const { stamps, readers, now } = this;
    const { left, right } = this.aig;
    const nodes = leaves.concat(gates);
    for (let at = 0; at < nodes.length; at++) {
      for (const reader of readers[nodes[at]]) {
        if (stamps[reader] === now || stamps[left[reader] >> 1] !== now || stamps[right[reader] >> 1] !== now) continue;
        if (nodes.length + 1 >= mostNodes) break;
        stamps[reader] = now;
        nodes.push(reader);
      }
    }
    nodes.push(0);
    return this.tablesOf(nodes.sort(ascending), leaves);
  }

  /** Opens the leaf that adds the fewest new ones, so that the cut closes around paths that meet again. */
  private cutUnder(root: AigNode, mostLeaves: number): { leaves: AigNode[]; gates: AigNode[] } {
    const { stamps, levels } = this;
    const { left, right } = this.aig;
    const now = ++this.now;
    const leaves = [root];
    const gates: AigNode[] = [];
    stamps[root] = now;
    while (gates.length < MOST_IN_WINDOW / 2) {
      let best = -1;
      let fewest = mostLeaves - leaves.length + 1;
      for (let at = 0; at < leaves.length; at++) {
        const leaf = leaves[at];
        if (left[leaf] < 0) continue;
        const added = Number(stamps[left[leaf] >> 1] !== now) + Number(stamps[right[leaf] >> 1] !== now);
        if (added > fewest || (added === fewest && best >= 0 && levels[leaf] <= levels[leaves[best]])) continue;
        best = at;
        fewest = added;
      }
      if (best < 0) break;
      const gate = leaves[best];
      leaves[best] = leaves[leaves.length - 1];
      leaves.pop();
      gates.push(gate);
      if (stamps[left[gate] >> 1] !== now) leaves.push(left[gate] >> 1);
      if (stamps[right[gate] >> 1] !== now) leaves.push(right[gate] >> 1);
      stamps[left[gate] >> 1] = stamps[right[gate] >> 1] = now;
    }
    return { leaves, gates };
  }

  private tablesOf(nodes: readonly AigNode[], leaves: readonly AigNode[]): Tables {
    const { places } = this;
    const { left, right } = this.aig;
    const width = Math.max(1, 2 ** leaves.length / 32);
    if (this.words.length < width * nodes.length) this.words = new Int32Array(2 * width * nodes.length);
    const { words } = this;
    words.fill(-1, 0, width);
    for (let at = 1, leaf = 0; at < nodes.length; at++) {
      const node = nodes[at];
      const first = at * width;
      places[node] = first;
      if (node === leaves[leaf]) {
        for (let word = 0; word < width; word++) words[first + word] = countingWord(leaf, word);
        leaf++;
        continue;
      }
      const a = left[node];
      const b = right[node];
      for (let word = 0, x = places[a >> 1], y = places[b >> 1]; word < width; word++)
        words[first + word] = (words[x + word] ^ -(a & 1)) & (words[y + word] ^ -(b & 1));
    }
    return { nodes, words, width };
  }
}

const ascending = (a: number, b: number): number => a - b;
