import { Aig, type AigNode, imageOf, type Literal } from "@careset/netlist";

/** A copy of some nodes of a graph, cut loose a few levels below them. What holds in it holds in the graph. */
export class Excerpt {
  readonly aig = new Aig();
  /** For each input, the literal of the whole graph that it stands for. */
  readonly sources: Literal[] = [];
  /** For each node of the whole graph its literal here, or -1. */
  readonly images: Int32Array;
  /** The given nodes and those below them, in ascending order. */
  readonly base: Int32Array;

  constructor(
    private readonly whole: Aig,
    nodes: Iterable<AigNode>,
    levelsBelow: number,
  ) {
    const base = new Set(nodes);
    for (let level = 0; level < levelsBelow; level++) {
      for (const node of [...base]) if (whole.isAnd(node)) base.add(whole.left[node] >> 1).add(whole.right[node] >> 1);
    }
    base.delete(0);
    this.base = Int32Array.from(base).sort();
    this.images = new Int32Array(whole.count).fill(-1, 1);
  }

  /** The copy of a gate whose fanins are both here, or -1. */
  copyOf(node: AigNode): Literal {
    const { whole, images } = this;
    const [a, b] = [whole.left[node], whole.right[node]];
    const isWithin = whole.isAnd(node) && images[a >> 1] >= 0 && images[b >> 1] >= 0;
    return isWithin ? this.aig.and(imageOf(images, a), imageOf(images, b)) : -1;
  }

  /** Copies a node, as an input if its fanins are not here. */
  take(node: AigNode): void {
    this.images[node] = this.copyOf(node);
    if (this.images[node] >= 0) return;
    this.sources.push(2 * node);
    this.images[node] = this.aig.addInput();
  }
}
