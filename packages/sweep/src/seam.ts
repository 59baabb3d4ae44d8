import type { Aig, AigNode, Literal } from "@careset/netlist";

/** Follows the border between the nodes of two designs while their graph is rebuilt. */
export class Seam {
  /** For each node, the last node of the first design that it has been found to rest on. Its twin lies soon after. */
  readonly reach: Int32Array;
  /** The first node of the new graph that the first design does not have. */
  private inTarget = 0;
  private readonly origins: Int32Array;

  /** Without a `border`, all nodes count as the first design's. */
  constructor(
    private readonly aig: Aig,
    private readonly border = Number.POSITIVE_INFINITY,
  ) {
    this.reach = new Int32Array(aig.count);
    this.origins = new Int32Array(aig.count);
  }

  isBeyond(node: AigNode): boolean {
    return node >= this.border;
  }

  /** Whether a literal of the new graph is one of the first design's. */
  isShared(image: Literal): boolean {
    return image >> 1 < this.inTarget;
  }

  /** Call it for the gates in order, and again when one is merged. */
  note(gate: AigNode, image: Literal): void {
    const { reach, origins, aig } = this;
    if (!this.isBeyond(gate)) {
      this.inTarget = Math.max(this.inTarget, (image >> 1) + 1);
      origins[image >> 1] ||= gate;
    }
    reach[gate] = this.isShared(image)
      ? origins[image >> 1]
      : Math.max(reach[aig.left[gate] >> 1], reach[aig.right[gate] >> 1]);
  }
}
