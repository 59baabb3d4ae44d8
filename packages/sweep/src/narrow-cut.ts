import { IntList } from "@careset/core";
import type { Aig, AigNode, Literal } from "@careset/netlist";

/** The part of two cones that is searched. */
const MOST_NODES = 6000;
const [BOTH, ENDLESS] = [3, 1 << 20];
const [SOURCE, SINK] = [0, 1];

/**
 * The fewest nodes, if they are at most `most`, through which all paths to two literals run. Each is an input or lies in
 * both cones. Of such cuts it gives the one nearest the inputs, which hides the least about what values can occur.
 */
export function narrowCut(aig: Aig, a: Literal, b: Literal, most: number): AigNode[] | undefined {
  const sides = new Uint8Array((Math.max(a, b) >> 1) + 1);
  sides[a >> 1] |= 1;
  sides[b >> 1] |= 2;
  const [nodes, numbers] = [[] as AigNode[], new Map<AigNode, number>()];
  let opened = 0;
  for (let node = sides.length - 1; node > 0; node--) {
    if (sides[node] === 0) continue;
    numbers.set(node, 2 * nodes.push(node));
    if (nodes.length > MOST_NODES) continue;
    opened++;
    if (!aig.isAnd(node)) continue;
    sides[aig.left[node] >> 1] |= sides[node];
    sides[aig.right[node] >> 1] |= sides[node];
  }
  // A node is two points, and what flows through it goes from the even one to the odd one.
  const network = new Network(2 * nodes.length + 2);
  for (const [at, node] of nodes.entries()) {
    const [entry, isLeaf] = [2 * at + 2, at >= opened || !aig.isAnd(node)];
    network.join(entry, entry + 1, isLeaf || sides[node] === BOTH ? 1 : ENDLESS);
    if (isLeaf) network.join(SOURCE, entry, ENDLESS);
    else
      for (const fanin of [aig.left[node], aig.right[node]])
        network.join((numbers.get(fanin >> 1) as number) + 1, entry, ENDLESS);
    if (node === a >> 1 || node === b >> 1) network.join(entry + 1, SINK, ENDLESS);
  }
  for (let flow = 0; network.augment(); flow++) if (flow === most) return undefined;
  return nodes.filter((_, at) => network.isReached(2 * at + 2) && !network.isReached(2 * at + 3));
}

class Network {
  private readonly firsts: Int32Array;
  /** The edge by which the last search came to each point. */
  private readonly entries: Int32Array;
  /** An edge and its reverse are neighbours. */
  private readonly targets = new IntList();
  private readonly rooms = new IntList();
  private readonly nexts = new IntList();

  constructor(points: number) {
    this.firsts = new Int32Array(points).fill(-1);
    this.entries = new Int32Array(points);
  }

  join(from: number, to: number, room: number): void {
    this.addEdge(from, to, room);
    this.addEdge(to, from, 0);
  }

  isReached(point: number): boolean {
    return this.entries[point] >= 0;
  }

  /** Sends one more unit to the sink, if there is a way. */
  augment(): boolean {
    const { firsts, entries } = this;
    const [targets, rooms, nexts] = [this.targets.items, this.rooms.items, this.nexts.items];
    entries.fill(-1).fill(0, SOURCE, SOURCE + 1);
    const pending = [SOURCE];
    for (let point = pending.pop(); point !== undefined && entries[SINK] < 0; point = pending.pop()) {
      for (let edge = firsts[point]; edge >= 0; edge = nexts[edge]) {
        if (rooms[edge] === 0 || entries[targets[edge]] >= 0) continue;
        entries[targets[edge]] = edge;
        pending.push(targets[edge]);
      }
    }
    if (entries[SINK] < 0) return false;
    for (let point = SINK; point !== SOURCE; point = targets[entries[point] ^ 1]) {
      rooms[entries[point]]--;
      rooms[entries[point] ^ 1]++;
    }
    return true;
  }

  private addEdge(from: number, to: number, room: number): void {
    this.nexts.push(this.firsts[from]);
    this.firsts[from] = this.targets.length;
    this.targets.push(to);
    this.rooms.push(room);
  }
}
