import { workClock } from "@careset/core";
import type { Aig, AigNode } from "@careset/netlist";

/** Fills in one word for each node of a table that has `width` words for each. */
export function simulateWord(
  { left, right, count }: Aig,
  words: Int32Array,
  width: number,
  word: number,
  inputOf: (input: AigNode) => number,
): void {
  for (let node = 1; node < count; node++) {
    const a = left[node];
    const b = right[node];
    words[node * width + word] =
      a < 0 ? inputOf(node) : (words[(a >> 1) * width + word] ^ -(a & 1)) & (words[(b >> 1) * width + word] ^ -(b & 1));
  }
  workClock.charge(10 * count);
}
