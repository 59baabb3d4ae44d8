import { popcount, range, workClock } from "@careset/core";
import type { AigNode, Literal } from "@careset/netlist";
import { type Heap, weightOf } from "./heap.ts";
import type { Relation } from "./relations.ts";

/** Where a long relation pays, most of its nodes show by how much. */
const MOST_PIVOTS = 24;

/** A heap's value as a weight for each node, modulo the weight above its top column. Node 0 stands for the number 1. */
export class Weights {
  private readonly weights = new Map<AigNode, bigint>();
  /** How many bits each node's weight puts in the heap. */
  private counts = new Int32Array(0);
  private readonly width: number;

  constructor({ columns, constant }: Heap) {
    this.width = columns.length;
    this.add(0, constant);
    for (const [at, column] of columns.entries()) {
      for (const literal of column) {
        if (literal & 1) this.add(0, weightOf(at));
        if (literal > 1) this.add(literal >> 1, literal & 1 ? -weightOf(at) : weightOf(at));
      }
    }
  }

  of(node: AigNode): bigint {
    return this.weights.get(node) ?? 0n;
  }

  add(node: AigNode, weight: bigint): void {
    const sum = BigInt.asIntN(this.width, this.of(node) + weight);
    if (sum === 0n) this.weights.delete(node);
    else this.weights.set(node, sum);
  }

  /** Takes away multiples of relations, as long as that leaves fewer bits in the heap. All nodes are below `size`. */
  thin(relations: readonly Relation[], size: number): void {
    this.counts = new Int32Array(size);
    for (const [node, weight] of this.weights) this.counts[node] = this.countOf(weight);
    for (let isThinner = true; isThinner; ) {
      isThinner = false;
      workClock.charge(200 * relations.length);
      for (const relation of relations) isThinner = this.thinBy(relation) || isThinner;
    }
  }

  private thinBy(relation: Relation): boolean {
    const { counts } = this;
    let most = 0;
    // A node without a weight gets one, unless an even factor pushes it over the top.
    for (let at = 0; at < relation.length; at += 2)
      if (relation[at] > 0) most += counts[relation[at]] || -(relation[at + 1] & 1);
    if (most <= 0) return false;
    const step = 2 * Math.ceil(relation.length / 2 / MOST_PIVOTS);
    for (let pivot = 0; pivot < relation.length; pivot += step) {
      const weight = relation[pivot] > 0 ? this.weights.get(relation[pivot]) : undefined;
      if (weight === undefined || weight % BigInt(relation[pivot + 1]) !== 0n) continue;
      const times = weight / BigInt(relation[pivot + 1]);
      let gain = most;
      for (let at = 0; at < relation.length && gain > 0; at += 2) {
        const node = relation[at];
        if (node > 0)
          gain -=
            this.countOf(this.of(node) - times * BigInt(relation[at + 1])) - (counts[node] ? 0 : relation[at + 1] & 1);
      }
      if (gain <= 0) continue;
      for (let at = 0; at < relation.length; at += 2) {
        this.add(relation[at], -times * BigInt(relation[at + 1]));
        counts[relation[at]] = this.countOf(this.of(relation[at]));
      }
      return true;
    }
    return false;
  }

  /** A weight as the difference of two, with as few 1s in both as can be. */
  private digitsOf(weight: bigint): [bigint, bigint] {
    const [triple, mask] = [3n * weight, weightOf(this.width) - 1n];
    return [((triple & ~weight) >> 1n) & mask, ((~triple & weight) >> 1n) & mask];
  }

  private countOf(weight: bigint): number {
    let count = 0;
    for (let rest = BigInt.asUintN(this.width, ((3n * weight) ^ weight) >> 1n); rest > 0n; rest >>= 32n)
      count += popcount(Number(BigInt.asIntN(32, rest)));
    return count;
  }

  toHeap(): Heap {
    const heap = { columns: range(this.width).map((): Literal[] => []), constant: this.of(0) };
    for (const node of this.weights.keys()) {
      if (node === 0) continue;
      for (const [isNegative, digits] of this.digitsOf(this.of(node)).entries()) {
        for (const [at, digit] of [...digits.toString(2)].reverse().entries())
          if (digit === "1") heap.columns[at].push(2 * node + isNegative);
        if (isNegative) heap.constant -= digits;
      }
    }
    return heap;
  }
}
