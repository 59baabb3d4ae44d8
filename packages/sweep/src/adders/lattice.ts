import { workClock } from "@careset/core";
import { Factors } from "./factors.ts";
import type { Relation } from "./relations.ts";
import type { Weights } from "./weights.ts";

/** A longer relation is dropped. */
const MOST_TERMS = 2000;

/** Ranks in ascending order and their factors, in turn. */
type Row = number[];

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

  /** `order` lists all nodes, the earliest first. It serves weights of `bits` bits. */
  constructor(
    private readonly order: Int32Array,
    bits: number,
  ) {
    this.factors = new Factors(bits);
    this.rows = Array.from(order, () => undefined);
    this.ranks = new Int32Array(order.length);
    for (const [rank, node] of order.entries()) this.ranks[node] = rank;
  }

  add(relation: Relation): void {
    const { rows, hashes, factors } = this;
    if (hashes.size === hashes.add(hashOf(relation)).size) return;
    this.found.push(relation);
    const pending = [this.rowOf(relation)];
    for (let next = pending.pop(); next; next = pending.pop()) {
      for (let row: Row = next; row.length > 0; ) {
        const kept: Row | undefined = rows[row[0]];
        if (kept && (Math.abs(row[1]) - Math.abs(kept[1]) || row.length - kept.length) >= 0) {
          row = this.minus(row, Math.trunc(row[1] / kept[1]), kept);
          continue;
        }
        const unit = factors.unitFor(row[1]);
        const better = unit === 1 ? row : this.minus([], -unit, row);
        rows[row[0]] = better;
        // A multiple that pushes an even first factor over the top is a relation among later nodes alone.
        if (better[1] > 1 && Number.isFinite(factors.modulus))
          pending.push(this.minus([], factors.modulus / better[1], better));
        row = kept ?? [];
      }
    }
  }

  /** Whether a relation is a sum of those so far. */
  has(relation: Relation): boolean {
    if (this.hashes.has(hashOf(relation))) return true;
    for (let row = this.rowOf(relation); row.length > 0; ) {
      const kept = this.rows[row[0]];
      if (!kept || row[1] % kept[1] !== 0) return false;
      row = this.minus(row, row[1] / kept[1], kept);
    }
    this.hashes.add(hashOf(relation));
    return true;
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
    const { rows, order } = this;
    const reduced = rows.map((): Row => []);
    for (let rank = rows.length - 1; rank >= 0; rank--) {
      const own = rows[rank];
      if (!own) continue;
      let row = own;
      for (let at = 2; at < own.length && row.length > 0; at += 2) {
        const later = reduced[own[at]];
        if (later.length > 0 && own[at + 1] % later[1] === 0) row = this.minus(row, own[at + 1] / later[1], later);
      }
      reduced[rank] = row;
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

  /** It is empty where it would be too large. */
  private minus(a: Row, times: number, b: Row): Row {
    const rest: Row = [];
    workClock.charge(100 + 10 * (a.length + b.length));
    for (let i = 0, j = 0; i < a.length || j < b.length; ) {
      const rank = j >= b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
      let factor = 0;
      if (i < a.length && a[i] === rank) {
        factor = a[i + 1];
        i += 2;
      }
      if (j < b.length && b[j] === rank) {
        factor = this.factors.minus(factor, times, b[j + 1]);
        j += 2;
      }
      if (Number.isNaN(factor) || rest.length > 2 * MOST_TERMS) return [];
      if (factor !== 0) rest.push(rank, factor);
    }
    return rest;
  }
}

const hashOf = (relation: Relation): number =>
  relation.reduce((hash, number) => (hash * 8191 + number + 2048) % 549_755_813_881, 0);
