import { grown } from "@careset/core";
import { type Aig, type AigNode, FALSE, imageOf, type Literal } from "@careset/netlist";

/** The three inputs add up to `sum` plus twice `carry`. A half adder's third input is a constant. */
export interface Adder {
  readonly inputs: readonly Literal[];
  /** Negative where nothing needs the sum, as below the bits that a shift keeps. */
  readonly sum: Literal;
  readonly carry: Literal;
}

export const NONE: Literal = -2;

const MOST_CUTS = 48;
const MOST_HALVES = 8;
/** A cut is three nodes in descending order, with 0 for none, and a truth table over them. */
const CUT_WORDS = 4;
const VARIABLES = [0xaa, 0xcc, 0xf0];
const [XOR2, XOR3] = [0x66, 0x96];

/** For each truth table of a carry, which inputs are complemented, and in bit 3 whether the result is. */
const CARRIES = [2, 3].map((size) => {
  const forms = new Int8Array(256).fill(-1);
  for (let flips = 15; flips >= 0; flips--) {
    const [a, b, c] = VARIABLES.map((table, at) => (at < size ? table ^ -((flips >> at) & 1) : 0));
    if (size === 3 || (flips & 4) === 0) forms[(((a & b) | (a & c) | (b & c)) ^ -(flips >> 3)) & 0xff] = flips;
  }
  return forms;
});

/** A truth table after its variables have moved to the places whose bits are set in `places`. */
const SPREAD = Uint8Array.from({ length: 8 * 256 }, (_, entry) => {
  const places = [0, 1, 2].filter((place) => (entry >> (8 + place)) & 1);
  let table = 0;
  for (let row = 0; row < 8; row++)
    table |= ((entry >> places.reduce((old, place, at) => old | (((row >> place) & 1) << at), 0)) & 1) << row;
  return table;
});

/** The half and full adders among some nodes, found by the functions of their cuts, whatever gates they are made of. */
export class Adders {
  /** By node. Full adders come first. */
  readonly bySum = new Map<AigNode, Adder[]>();
  readonly byCarry = new Map<AigNode, Adder[]>();
  /** For a node that is an exclusive or: its operands. */
  readonly operands = new Map<AigNode, readonly Literal[]>();
  /** Each node's literal, or the earlier one that a small cut shows it to equal. */
  private readonly same: Int32Array;
  private cuts: Int32Array = new Int32Array(1024);
  private readonly starts: Int32Array;
  private readonly counts: Uint8Array;
  private readonly merged = new Int32Array(3);

  /** `cone` is in ascending order, and holds the fanins of its nodes. */
  constructor(
    private readonly aig: Aig,
    cone: Int32Array,
  ) {
    const end = (cone.at(-1) ?? 0) + 1;
    this.same = new Int32Array(end);
    this.starts = new Int32Array(end);
    this.counts = new Uint8Array(end).fill(1, 0, 1);
    let used = CUT_WORDS;
    for (const node of cone) {
      if (used + MOST_CUTS * CUT_WORDS > this.cuts.length) this.cuts = grown(this.cuts, 2 * this.cuts.length);
      [this.same[node], this.starts[node]] = [2 * node, used];
      this.add(node, node, 0, 0, VARIABLES[0]);
      if (aig.isAnd(node)) this.combine(node, aig.left[node], aig.right[node]);
      used += this.counts[node] * CUT_WORDS;
    }
    for (const size of [3, 2]) this.pair(cone, size);
  }

  /** Whether a node could be a bit of a word that adders compute. */
  isOfWord(node: AigNode): boolean {
    return this.operands.has(node) || this.byCarry.has(node);
  }

  plain(literal: Literal): Literal {
    return imageOf(this.same, literal);
  }

  /** The adder of a carry. A plain AND counts as one if it joins the results of adders. */
  behind(node: AigNode, depth = 0): Adder | undefined {
    const { aig, byCarry, operands } = this;
    const known = byCarry.get(node);
    if (known || !aig.isAnd(node) || operands.has(node) || depth > MOST_HALVES) return known?.[0];
    const inputs = [aig.left[node], aig.right[node]];
    const isResult = (input: Literal): boolean => operands.has(input >> 1) || !!this.behind(input >> 1, depth + 1);
    return inputs.every(isResult) ? { inputs: [...inputs, FALSE], sum: NONE, carry: 2 * node } : undefined;
  }

  private add(node: AigNode, a: AigNode, b: AigNode, c: AigNode, table: number): void {
    const { cuts } = this;
    const first = this.starts[node];
    const end = first + this.counts[node] * CUT_WORDS;
    for (let at = first; at < end; at += CUT_WORDS)
      if (cuts[at] === a && cuts[at + 1] === b && cuts[at + 2] === c) return;
    cuts[end] = a;
    cuts[end + 1] = b;
    cuts[end + 2] = c;
    cuts[end + 3] = table;
    this.counts[node]++;
  }

  private combine(node: AigNode, left: Literal, right: Literal): void {
    const { cuts, counts, merged } = this;
    for (let i = 0; i < counts[left >> 1]; i++) {
      for (let j = 0; j < counts[right >> 1] && counts[node] < MOST_CUTS; j++) {
        const x = this.starts[left >> 1] + i * CUT_WORDS;
        const y = this.starts[right >> 1] + j * CUT_WORDS;
        let [p, q, xPlaces, yPlaces] = [0, 0, 0, 0];
        for (let place = 0; place < 3; place++) {
          const leaf = Math.max(cuts[x + p], cuts[y + q]);
          merged[place] = leaf;
          if (leaf > 0 && leaf === cuts[x + p]) [p, xPlaces] = [p + 1, xPlaces | (1 << place)];
          if (leaf > 0 && leaf === cuts[y + q]) [q, yPlaces] = [q + 1, yPlaces | (1 << place)];
        }
        if ((p < 3 && cuts[x + p] > 0) || (q < 3 && cuts[y + q] > 0)) continue;
        const table =
          (SPREAD[256 * xPlaces + cuts[x + 3]] ^ -(left & 1)) &
          (SPREAD[256 * yPlaces + cuts[y + 3]] ^ -(right & 1)) &
          0xff;
        const positive = table & 1 ? table ^ 0xff : table;
        const only = VARIABLES.indexOf(positive);
        if (positive === 0 || only >= 0)
          this.same[node] = this.plain(only < 0 ? FALSE : 2 * merged[only]) ^ (table & 1);
        this.add(node, merged[0], merged[1], merged[2], table);
      }
    }
  }

  /** Finds the sums and the carries that have the same cut of `size` nodes. */
  private pair(cone: Int32Array, size: number): void {
    const { cuts, counts } = this;
    const visit = (see: (node: AigNode, at: number, table: number, key: number) => void): void => {
      for (const node of cone) {
        for (let cut = 1; cut < counts[node]; cut++) {
          const at = this.starts[node] + cut * CUT_WORDS;
          if (cuts[at + size - 1] === 0 || (size === 2 && cuts[at + 2] > 0)) continue;
          see(
            node,
            at,
            cuts[at + 3],
            (Math.imul(Math.imul(cuts[at], 0x9e3779b1) ^ cuts[at + 1], 0x85ebca6b) ^ cuts[at + 2]) >> 1,
          );
        }
      }
    };
    const sums = new Map<number, { at: number; literal: Literal }[]>();
    visit((node, at, table, key) => {
      if ((table & 1 ? table ^ 0xff : table) !== (size === 2 ? XOR2 : XOR3)) return;
      append(sums, key, { at, literal: 2 * node + (table & 1) });
      if (size === 2 || !this.operands.has(node))
        this.operands.set(
          node,
          Array.from(cuts.subarray(at, at + size), (leaf, place) => 2 * leaf + (place ? 0 : table & 1)),
        );
    });
    visit((node, at, table, key) => {
      const flips = CARRIES[size - 2][table];
      if (flips < 0) return;
      const sum = sums
        .get(key)
        ?.find((other) => [0, 1, 2].every((place) => cuts[at + place] === cuts[other.at + place]));
      if (!sum && size === 2) return;
      const adder = {
        inputs: [0, 1, 2].map((place) => 2 * cuts[at + place] + ((flips >> place) & 1)),
        sum: sum ? sum.literal ^ ((flips ^ (flips >> 1) ^ (flips >> 2)) & 1) : NONE,
        carry: 2 * node + (flips >> 3),
      };
      for (const twin of sums.get(key) ?? []) {
        if (sum && [0, 1, 2].every((place) => cuts[at + place] === cuts[twin.at + place]))
          append(this.bySum, twin.literal >> 1, { ...adder, sum: adder.sum ^ sum.literal ^ twin.literal });
      }
      append(this.byCarry, node, adder);
    });
  }
}

function append<T>(lists: Map<number, T[]>, key: number, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
