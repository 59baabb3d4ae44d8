import { type Aig, FALSE, type Literal, TRUE } from "@careset/netlist";
import { boundsOf, type Heap, LOW_COLUMN, upperBits } from "./heap.ts";

/** The bits of a heap's value. Each column's own bits are added first, and the carry that ripples comes last. */
export function addUp(aig: Aig, { columns, constant }: Heap): Literal[] {
  let carries: Literal[] = [];
  return columns.map((column, at) => {
    const [last = FALSE, ...others] = carries.toReversed();
    const bits = [...((constant >> BigInt(at)) & 1n ? [TRUE] : []), ...column, ...others.reverse()];
    carries = [];
    const added = (a = FALSE, b = FALSE, c = FALSE): Literal => {
      const half = aig.xor(a, b);
      const carry = aig.or(aig.and(a, b), aig.and(c, half));
      if (carry !== FALSE) carries.push(carry);
      return aig.xor(half, c);
    };
    while (bits.length > 2) bits.push(added(...bits.splice(0, 3)));
    return added(bits[0], bits[1], last);
  });
}

/** Where a heap is too small to need its upper columns and those stayed high, the other design extends the sign. */
export function withSignsOf(whole: Heap, { columns }: Heap, word: readonly Literal[]): Literal[] {
  const bounds = boundsOf(whole);
  const first = columns.findIndex(({ length }, at) => at > 0 && length > LOW_COLUMN && upperBits(bounds, at));
  const upper = first > 0 ? upperBits(bounds, first) : undefined;
  return word.map((bit, at) => {
    if (!upper || at < first) return bit;
    const [low, high] = upper.map((value) => Number((value >> BigInt(at - first)) & 1n));
    return low === high ? low : word[first - 1] ^ low;
  });
}
