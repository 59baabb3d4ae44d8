import { Factors } from "./factors.ts";
import type { Relation } from "./relations.ts";
import { type Row, RowSum } from "./row-sum.ts";
import type { Weights } from "./weights.ts";

/**
 * All sums of some relations modulo a power of two, in echelon form: each row puts later nodes in the place of a
 * different earlier one.
 */
export class Lattice {
  /** The relations as they were found, each once. */
  readonly found: Relation[] = [];
  /** By the rank of their earliest nodes. */
  private readonly rows: (Row | undefined)[];
  private readonly ranks: Int32Array;
  /** Of relations that are known to be in it. One that is taken for another is only lost. */
  private readonly hashes = new Set<number>();
  private readonly factors: Factors;
  private readonly sum: RowSum;

  /** `order` lists all nodes, the earliest first. It serves weights of `bits` bits. */
  constructor(
    private readonly order: Int32Array,
    bits: number,
  ) {
    this.factors = new Factors(bits);
    this.sum = new RowSum(order.length, this.factors);
    this.rows = Array.from(order, () => undefined);
    this.ranks = new Int32Array(order.length);
    for (const [rank, node] of order.entries()) this.ranks[node] = rank;
  }

  add(relation: Relation): void {
    const { rows, hashes, factors, sum } = this;
    if (hashes.size === hashes.add(hashOf(relation)).size) return;
    this.found.push(relation);
    const pending = [this.rowOf(relation)];
    for (let next = pending.pop(); next; next = pending.pop()) {
      sum.subtract(-1, next);
      for (let rank = sum.first; rank >= 0; rank = sum.first) {
        const kept = rows[rank];
        const factor = sum.factorOf(rank);
        if (!kept || (Math.abs(factor) - Math.abs(kept[1]) || 2 * sum.terms - kept.length) < 0) break;
        sum.subtract(Math.trunc(factor / kept[1]), kept);
      }
      const row = sum.take();
      const better = row.length > 0 ? this.scaled(row, factors.unitFor(row[1])) : row;
      if (better.length === 0) continue;
      // A multiple that pushes an even first factor over the top is a relation among later nodes alone.
      if (better[1] > 1 && Number.isFinite(factors.modulus))
        pending.push(this.scaled(better, factors.modulus / better[1]));
      const replaced = rows[row[0]];
      if (replaced) pending.push(replaced);
      rows[row[0]] = better;
    }
  }

  /** Whether a relation is a sum of those so far. */
  has(relation: Relation): boolean {
    const { rows, sum } = this;
    if (this.hashes.has(hashOf(relation))) return true;
    sum.subtract(-1, this.rowOf(relation));
    for (let rank = sum.first; rank >= 0; rank = sum.first) {
      const kept = rows[rank];
      if (!kept || sum.factorOf(rank) % kept[1] !== 0) break;
      sum.subtract(sum.factorOf(rank) / kept[1], kept);
    }
    const isSum = sum.terms === 0;
    sum.take();
    if (isSum) this.hashes.add(hashOf(relation));
    return isSum;
  }

  /** Moves weights as far as the relations go, and then back wherever that leaves fewer bits. */
  carry(weights: Weights): void {
    const { order } = this;
    for (const row of this.rows) {
      const weight = row ? weights.of(order[row[0]]) : 0n;
      if (!row || weight === 0n || weight % BigInt(row[1]) !== 0n) continue;
      const times = weight / BigInt(row[1]);
      for (let at = 0; at < row.length; at += 2) weights.add(order[row[at]], -times * BigInt(row[at + 1]));
    }
    weights.thin([...this.shortcuts(), ...this.found], order.length);
  }

  /** For each node that can be replaced, the relation that takes it all the way. */
  private shortcuts(): Relation[] {
    const { rows, order, sum } = this;
    const reduced = rows.map((): Row => []);
    for (let rank = rows.length - 1; rank >= 0; rank--) {
      const own = rows[rank];
      if (!own) continue;
      sum.subtract(-1, own);
      for (let at = 2; at < own.length; at += 2) {
        const later = reduced[own[at]];
        if (later.length > 0 && own[at + 1] % later[1] === 0) sum.subtract(own[at + 1] / later[1], later);
      }
      reduced[rank] = sum.take();
    }
    return reduced
      .filter(({ length }) => length > 0)
      .map((row) => row.map((number, at) => (at % 2 ? number : order[number])));
  }

  private rowOf(relation: Relation): Row {
    const { ranks } = this;
    const row: Row = [];
    for (let at = 0; at < relation.length; at += 2) {
      const factor = this.factors.minus(relation[at + 1], 0, 0);
      if (factor === 0) continue;
      let place = row.length;
      for (; place > 0 && row[place - 2] > ranks[relation[at]]; place -= 2) {
        row[place] = row[place - 2];
        row[place + 1] = row[place - 1];
      }
      row[place] = ranks[relation[at]];
      row[place + 1] = factor;
    }
    return row;
  }

  private scaled(row: Row, times: number): Row {
    if (times === 1) return row;
    this.sum.subtract(-times, row);
    return this.sum.take();
  }
}

const hashOf = (relation: Relation): number =>
  relation.reduce((hash, number) => (hash * 8191 + number + 2048) % 549_755_813_881, 0);
