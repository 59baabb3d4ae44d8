import { grown, IntList, workClock } from "@careset/core";

export type AigNode = number & { readonly brand?: "node" };
/** Twice a node, plus 1 for its complement. Node 0 is the constant 0. */
export type Literal = number & { readonly brand?: "literal" };

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

/** An and-inverter graph with structural hashing. It only grows, and a node's fanins have smaller numbers. */
export class Aig {
  count = 1;
  /** An AND's smaller fanin, or -1 for an input and for the constant. */
  left: Int32Array = new Int32Array(256).fill(-1, 0, 1);
  /** An AND's larger fanin, or an input's index. */
  right: Int32Array = new Int32Array(256);
  /** How many ANDs read each node. */
  fanouts: Int32Array = new Int32Array(256);
  readonly inputs: Literal[] = [];
  private slots = new Int32Array(1024);

  addInput(): Literal {
    const literal = this.addNode(-1, this.inputs.length) * 2;
    this.inputs.push(literal);
    return literal;
  }

  isAnd(node: AigNode): boolean {
    return this.left[node] >= 0;
  }

  and(a: Literal, b: Literal): Literal {
    const low = a < b ? a : b;
    const high = a < b ? b : a;
    if (low === TRUE || low === high) return high;
    if (low === FALSE || (low ^ 1) === high) return FALSE;
    const slot = this.slotOf(low, high);
    if (this.slots[slot] !== 0) return this.slots[slot] * 2;
    const node = this.addNode(low, high);
    this.slots[slot] = node;
    this.fanouts[low >> 1]++;
    this.fanouts[high >> 1]++;
    if (this.count * 2 > this.slots.length) this.rehash();
    return node * 2;
  }

  or(a: Literal, b: Literal): Literal {
    return this.and(a ^ 1, b ^ 1) ^ 1;
  }

  xor(a: Literal, b: Literal): Literal {
    // With the complements moved to the output, all forms of one XOR share their nodes.
    const x = a & ~1;
    const y = b & ~1;
    return this.or(this.and(x, y ^ 1), this.and(x ^ 1, y)) ^ ((a ^ b) & 1);
  }

  mux(select: Literal, low: Literal, high: Literal): Literal {
    if (low === high) return low;
    if (low === TRUE) return this.or(select ^ 1, high);
    if (high === TRUE) return this.or(select, low);
    return this.or(this.and(select ^ 1, low), this.and(select, high));
  }

  /** Sorts the literals in place, so that equal sets give the same node and similar ones share a prefix. */
  andAll(literals: Int32Array | Literal[], count = literals.length): Literal {
    sortPrefix(literals, count);
    let product = TRUE;
    for (let at = 0; at < count; at++) product = this.and(product, literals[at]);
    return product;
  }

  orAll(literals: readonly Literal[]): Literal {
    return this.andAll(Int32Array.from(literals, (literal) => literal ^ 1)) ^ 1;
  }

  /** The nodes that the roots depend on, in ascending order, without the constant. */
  cone(roots: Iterable<Literal>): Int32Array {
    const { left, right } = this;
    let top = 0;
    const marks = new Uint8Array(this.count);
    for (const root of roots) {
      marks[root >> 1] = 1;
      top = Math.max(top, root >> 1);
    }
    const nodes = new IntList(Math.min(top, 1024));
    for (let node = top; node > 0; node--) {
      if (marks[node] === 0) continue;
      nodes.push(node);
      if (left[node] >= 0) marks[left[node] >> 1] = marks[right[node] >> 1] = 1;
    }
    workClock.charge(5 * top);
    return nodes.view().reverse();
  }

  /** Copies the nodes of a cone into `target`. `inputOf` gives the image of each input; returns every node's image. */
  copyInto(target: Aig, cone: Int32Array, inputOf: (index: number) => Literal): Int32Array {
    const { left, right } = this;
    const images = new Int32Array(cone.length > 0 ? cone[cone.length - 1] + 1 : 1);
    for (let at = 0; at < cone.length; at++) {
      const node = cone[at];
      images[node] =
        left[node] < 0 ? inputOf(right[node]) : target.and(imageOf(images, left[node]), imageOf(images, right[node]));
    }
    workClock.charge(2000 + 50 * cone.length);
    return images;
  }

  private slotOf(low: Literal, high: Literal): number {
    const { slots, left, right } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(low, 0x9e3779b1) + Math.imul(high, 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (slots[slot] !== 0 && (left[slots[slot]] !== low || right[slots[slot]] !== high)) slot = (slot + 1) & mask;
    return slot;
  }

  private addNode(left: number, right: number): AigNode {
    if (this.count === this.left.length) {
      this.left = grown(this.left, this.count * 2);
      this.right = grown(this.right, this.count * 2);
      this.fanouts = grown(this.fanouts, this.count * 2);
    }
    this.left[this.count] = left;
    this.right[this.count] = right;
    return this.count++;
  }

  private rehash(): void {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(this.count * 6)));
    for (let node = 1; node < this.count; node++) {
      if (this.left[node] >= 0) this.slots[this.slotOf(this.left[node], this.right[node])] = node;
    }
  }
}

/** A literal's image under a map from nodes to literals. */
export function imageOf(images: Int32Array, literal: Literal): Literal {
  return images[literal >> 1] ^ (literal & 1);
}

/** Insertion sort for the usual handful, which the built-in sort is slow to start on. */
function sortPrefix(literals: Int32Array | Literal[], count: number): void {
  if (count > 32) {
    const sorted = Int32Array.from(literals.slice(0, count)).sort();
    for (let at = 0; at < count; at++) literals[at] = sorted[at];
    return;
  }
  for (let next = 1; next < count; next++) {
    const literal = literals[next];
    let at = next;
    for (; at > 0 && literals[at - 1] > literal; at--) literals[at] = literals[at - 1];
    literals[at] = literal;
  }
}
