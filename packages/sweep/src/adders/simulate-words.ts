import { workClock } from "@careset/core";
import type { Aig, AigNode } from "@careset/netlist";

/** Fills in the words from `first` to before `end` for each node, in a table that has as many words for each. */
export function simulateWords(
  { left, right, count }: Aig,
  words: Int32Array,
  [first, end = first + 1]: readonly [first: number, end?: number],
  inputOf: (input: AigNode, word: number) => number,
): void {
  const width = words.length / count;
  for (let node = 1; node < count; node++) {
    const a = left[node];
    const b = right[node];
    for (
      let at = first, own = (node * width) | 0, x = ((a >> 1) * width) | 0, y = ((b >> 1) * width) | 0;
      at < end;
      at++
    )
      words[own + at] = a < 0 ? inputOf(node, at) : (words[x + at] ^ -(a & 1)) & (words[y + at] ^ -(b & 1));
  }
  workClock.charge(5 * count * (end - first));
}
