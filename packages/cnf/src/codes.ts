import { range } from "@careset/core";
import { shortestIntervals } from "./intervals.ts";

export type CodeKind = "unary" | "log" | "log-reduced";

/**
 * Turns "one of these CNFs holds" into one CNF: each clause of the i-th gets the literals of the i-th code, which
 * switch it off. With the alternative Q(W), the codes cannot all be true, but any one may be the only false one.
 * Literals are over the coding variables, numbered from 1.
 */
export interface Code {
  readonly variables: number;
  readonly codes: readonly (readonly number[])[];
  readonly alternative: readonly (readonly number[])[];
}

/** `weights` are the numbers of clauses of the CNFs; there must be at least one. */
export function makeCode(kind: CodeKind, weights: readonly number[]): Code {
  const count = weights.length;
  if (kind === "unary") {
    return {
      variables: count,
      codes: range(count).map((index) => [index + 1]),
      alternative: [range(count).map((index) => -index - 1)],
    };
  }
  const bits = range(32 - Math.clz32(count - 1));
  /** The clause that is false exactly where the given bits of W are those of `value`. */
  const unless = (value: number, fixed: readonly number[]): number[] =>
    fixed.map((bit) => ((value >> bit) & 1 ? -bit - 1 : bit + 1));
  if (kind === "log") {
    // Q(W) says that W is at most the last code: it may not have a 1 where that has a 0, below equal 1s.
    const last = count - 1;
    const above = (zero: number): number[] => bits.filter((bit) => bit === zero || (bit > zero && (last >> bit) & 1));
    const alternative = bits.filter((bit) => !((last >> bit) & 1)).map((zero) => unless(-1, above(zero)));
    return { variables: bits.length, codes: range(count).map((value) => unless(value, bits)), alternative };
  }
  const intervals = shortestIntervals(count, bits.length).map(({ word, dashes }) =>
    unless(
      word,
      bits.filter((bit) => !((dashes >> bit) & 1)),
    ),
  );
  intervals.sort((a, b) => a.length - b.length);
  const codes: number[][] = new Array(count);
  for (const [rank, index] of range(count)
    .sort((a, b) => weights[b] - weights[a])
    .entries())
    codes[index] = intervals[rank];
  return { variables: bits.length, codes, alternative: [] };
}
