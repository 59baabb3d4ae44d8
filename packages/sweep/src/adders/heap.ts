import { range } from "@careset/core";
import type { Aig, AigNode, Literal } from "@careset/netlist";

/** Bits of equal weight in columns, the lowest first, and a constant. Its value is their sum, cut to its width. */
export interface Heap {
  readonly columns: Literal[][];
  constant: bigint;
}

/**
 * A word whose bits, the lowest first, are the value of a heap. A negative one is not computed.
 * `adders` are the outputs of those that compute it.
 */
export interface Sum extends Heap {
  readonly outputs: Literal[];
  readonly adders: AigNode[];
}

/** A column that is higher has kept bits that the other design adds up in some unknown way, or not at all. */
export const LOW_COLUMN = 4;

export const weightOf = (column: number): bigint => 1n << BigInt(column);

export const nodesIn = (columns: readonly Literal[][]): Set<AigNode> =>
  new Set(columns.flat().flatMap((literal) => literal >> 1 || []));

/** Takes one occurrence out of a column, if there is one. */
export function take(column: Literal[] | undefined, literal: Literal): boolean {
  const at = column?.indexOf(literal) ?? -1;
  if (at >= 0) column?.splice(at, 1);
  return at >= 0;
}

/** The complement of a word is -1 less the word, and a bit is 1 less its complement. */
export function complemented(sum: Sum): Sum {
  const total = sum.columns.reduce((all, { length }, at) => all + BigInt(length) * weightOf(at), 0n);
  return {
    columns: sum.columns.map((column) => column.map((literal) => literal ^ 1)),
    constant: -1n - sum.constant - total,
    outputs: sum.outputs.map((literal) => literal ^ 1),
    adders: sum.adders,
  };
}

/**
 * Bounds on an integer that equals the heap in all its columns. It gives each node the smallest weight that will do,
 * which is `wraps` times the weight above the heap less than that of its occurrences.
 */
export function boundsOf({ columns, constant }: Heap): { low: bigint; high: bigint; wraps: Map<AigNode, number> } {
  const weights = new Map<AigNode, bigint>();
  let low = constant;
  for (const [at, column] of columns.entries()) {
    for (const literal of column) {
      weights.set(literal >> 1, (weights.get(literal >> 1) ?? 0n) + (literal & 1 ? -weightOf(at) : weightOf(at)));
      if (literal & 1) low += weightOf(at);
    }
  }
  let high = low;
  const wraps = new Map<AigNode, number>();
  for (const [node, weight] of weights) {
    const least = weight === weightOf(columns.length - 1) ? weight : BigInt.asIntN(columns.length, weight);
    wraps.set(node, Number((weight - least) >> BigInt(columns.length)));
    if (least < 0n) low += least;
    else high += least;
  }
  return { low, high, wraps };
}

/**
 * If the heap is too small to need its columns from `first` on, the two values that they can have: with the bit below
 * them 0, and with it 1.
 */
export function upperBits({ low, high }: { low: bigint; high: bigint }, first: number): [bigint, bigint] | undefined {
  const [shift, half] = [BigInt(first), weightOf(first - 1)];
  if (low >> shift === high >> shift) return [low >> shift, low >> shift];
  const upper = (low + half) >> shift;
  return upper === (high + half) >> shift ? [upper, upper - 1n] : undefined;
}

/**
 * Where the bits of an inner word stand in a heap from column `first` on, puts the word's own heap in their place. It
 * does so only if that cannot overflow, since the outer heap may be wider. The top bit may be extended as a sign.
 */
export function inline(outer: Sum, word: Sum, first: number): boolean {
  const [width, { length }] = [word.outputs.length, outer.columns];
  if (first < 0 || width < 2) return false;
  const inner = outer.columns[first].includes(word.outputs[0]) ? word : complemented(word);
  const [columns, top] = [outer.columns.map((column) => [...column]), first + width - 1];
  if (!inner.outputs.slice(0, -1).every((bit, at) => take(columns[first + at], bit))) return false;
  let bit = columns[top].find((literal) => literal >> 1 === inner.outputs[width - 1] >> 1);
  if (bit === undefined) return false;
  let constant = outer.constant;
  const above = columns.slice(top + 1);
  const sign = bit;
  take(columns[top], bit);
  if (above.length > 0 && above.every((column, at) => column.includes(sign) || (at > 0 && at === above.length - 1))) {
    // The top column may hide the sign in an exclusive or. There, one more is as good as one less.
    for (const column of above) if (!take(column, sign)) column.push(sign);
    [bit, constant] = [sign ^ 1, constant - weightOf(top)];
  }
  const own = inner.constant + (bit === inner.outputs[width - 1] ? 0n : weightOf(width - 1));
  const { low, high, wraps } = boundsOf({ columns: inner.columns, constant: own });
  if (above.length > 0 && low >> BigInt(width) !== high >> BigInt(width)) return false;
  constant += (own - ((low >> BigInt(width)) << BigInt(width))) << BigInt(first);
  for (const [at, column] of inner.columns.entries()) columns[first + at].push(...column);
  for (const [node, count] of wraps) {
    for (const _ of range(Math.abs(count))) {
      for (const column of above) column.push(2 * node + Number(count < 0));
      if (count < 0) constant += weightOf(top + 1);
    }
  }
  outer.columns.splice(0, length, ...columns);
  outer.constant = constant;
  for (const node of [...inner.adders, ...inner.outputs.map((literal) => literal >> 1)]) outer.adders.push(node);
  return true;
}

/** A square has each product twice. Where two have met in one adder and moved up a column, this brings both back. */
export function splitSquares({ left, right }: Aig, { columns }: Heap): void {
  const factorsOf = (literal: Literal): Literal[] =>
    left[literal >> 1] < 0 ? [] : [left[literal >> 1], right[literal >> 1]];
  const counts = new Map<Literal, number>();
  for (const column of columns) for (const literal of column) counts.set(literal, (counts.get(literal) ?? 0) + 1);
  const twins = columns.flatMap((column) =>
    column.filter((literal, at) => counts.get(literal) === 2 && column.indexOf(literal) < at),
  );
  const squared = new Set(twins.flatMap(factorsOf));
  for (let at = 1; at < columns.length && squared.size > 0; at++) {
    for (const literal of columns[at].filter((one) => counts.get(one) === 1)) {
      const factors = factorsOf(literal);
      if (factors.length > 0 && factors.every((factor) => squared.has(factor)) && take(columns[at], literal))
        columns[at - 1].push(literal, literal);
    }
  }
}
