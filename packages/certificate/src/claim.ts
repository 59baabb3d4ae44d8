import { BitMatrix } from "@careset/core";
import type { Bit, Formula } from "./formula.ts";

/** That two bits are equal, as the bit `holds`. It was made when the formula had `count` nodes. */
export interface Equality {
  readonly own: Bit;
  readonly other: Bit;
  readonly holds: Bit;
  readonly count: number;
  /** The claim takes it for granted. Otherwise it is one of the things to be shown. */
  readonly isGiven: boolean;
}

/**
 * That in no case can anything go wrong. There is a case for each row of `cubes`, in which column `2 * i + v` says that
 * the formula's variable i is v, and then one that fixes nothing.
 */
export interface Claim {
  /** The stem of its files. */
  readonly name: string;
  readonly what: string;
  readonly formula: Formula;
  readonly cubes: BitMatrix;
  wrongIn(row: number): readonly Bit[];
  readonly equalities: readonly Equality[];
  /** The first node of the second design. It is only a hint for a prover. */
  readonly seam?: number;
}

export function plainClaim(name: string, what: string, formula: Formula, wrong: readonly Bit[]): Claim {
  return { name, what, formula, cubes: new BitMatrix(0, 0), wrongIn: () => wrong, equalities: [] };
}

/** Every `count`th thing that can go wrong, from the one at `index`, which starts at 1. */
export function shareOf(claim: Claim, index: number, count: number): Claim {
  return { ...claim, wrongIn: (row) => claim.wrongIn(row).filter((_, at) => (row + at) % count === index - 1) };
}
