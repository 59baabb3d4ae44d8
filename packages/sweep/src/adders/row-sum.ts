import { lowestBit, workClock } from "@careset/core";
import type { Factors } from "./factors.ts";

/** Ranks in ascending order and their factors, in turn. */
export type Row = number[];

/** A longer row is dropped. */
const MOST_TERMS = 2000;

/** A sum of rows with a place for every rank, so that taking away a short row is quick however long the sum is. */
export class RowSum {
  private readonly values: Float64Array;
  /** A bit for each rank whose factor is not 0. No word before `firstWord` has one. */
  private readonly present: Int32Array;
  private firstWord = 0;
  private isLost = false;
  terms = 0;

  constructor(
    size: number,
    private readonly factors: Factors,
  ) {
    this.values = new Float64Array(size);
    this.present = new Int32Array((size + 31) >> 5);
  }

  /** The lowest rank, or -1 if the sum is empty or has lost a digit. */
  get first(): number {
    if (this.terms === 0 || this.isLost) return -1;
    while (this.present[this.firstWord] === 0) this.firstWord++;
    return 32 * this.firstWord + lowestBit(this.present[this.firstWord]);
  }

  factorOf(rank: number): number {
    return this.values[rank];
  }

  subtract(times: number, row: Row): void {
    const { values, present, factors } = this;
    workClock.charge(50 + 5 * row.length);
    if (row.length > 0 && (this.terms === 0 || row[0] >> 5 < this.firstWord)) this.firstWord = row[0] >> 5;
    for (let at = 0; at < row.length; at += 2) {
      const rank = row[at] | 0;
      const before = values[rank];
      const after = factors.minus(before, times, row[at + 1]);
      if (Number.isNaN(after)) this.isLost = true;
      values[rank] = after;
      if ((before === 0) === (after === 0)) continue;
      present[rank >> 5] ^= 1 << rank;
      this.terms += after === 0 ? -1 : 1;
    }
  }

  /** Empties the sum. The row is empty too where it would be too large. */
  take(): Row {
    const { values, present } = this;
    const row: Row = [];
    const isKept = !this.isLost && this.terms <= MOST_TERMS;
    for (let word = this.firstWord; this.terms > 0; word++) {
      for (let bits = present[word]; bits !== 0; bits &= bits - 1) {
        const rank = 32 * word + lowestBit(bits);
        if (isKept) row.push(rank, values[rank]);
        values[rank] = 0;
        this.terms--;
      }
      present[word] = 0;
    }
    this.isLost = false;
    return row;
  }
}
