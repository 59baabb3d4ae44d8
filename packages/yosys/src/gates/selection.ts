import { range } from "@careset/core";
import { type Bit, ONE, UNKNOWN, type Word, ZERO } from "../rtlil/model.ts";
import { either, resized, trimmed } from "./arithmetic.ts";
import { type Graph, isDefinite } from "./graph.ts";

export interface Shift {
  /** 1 takes bits from higher places, as `>>` does. */
  readonly direction: 1 | -1;
  readonly isSigned: boolean;
  /** What lies outside the word. */
  readonly fill: Bit;
  /** The large steps come first, which keeps a narrow selection from a wide word small. */
  readonly isSelection: boolean;
}

export function shifted(graph: Graph, word: Word, whole: Word, width: number, shift: Shift): Bit[] {
  const { direction, isSigned, fill, isSelection } = shift;
  const amount = trimmed(whole, isSigned);
  const sign = isSigned ? (amount.at(-1) ?? ZERO) : ZERO;
  const useful = Math.min(amount.length - Number(isSigned), Math.ceil(Math.log2(Math.max(word.length, width) + 1)));
  const isBeyond = graph.any(amount.slice(useful, isSigned ? -1 : undefined).map((bit) => graph.xor(bit, sign)));
  const steps = [...range(useful).map((at) => [amount[at], 2 ** at]), [sign, -(2 ** useful)]];
  if (isSelection) steps.reverse();
  const known = steps.map(() => new Map<number, Bit>());
  const bitAt = (stage: number, index: number): Bit => {
    if (stage < 0) return word[index] ?? fill;
    const [select, distance] = steps[stage];
    const after = (taken: number): Bit => bitAt(stage - 1, index + taken * direction * distance);
    if (!known[stage].has(index))
      known[stage].set(index, isDefinite(select) ? after(select) : graph.mux(select, after(0), after(1)));
    return known[stage].get(index) as Bit;
  };
  const result = range(width).map((index) => graph.mux(isBeyond, bitAt(steps.length - 1, index), fill));
  return graph.spoiled(result, graph.doubt(amount));
}

/** The word at an address, among those from `first` on. It is x where there is none. */
export function picked(graph: Graph, address: Word, words: readonly Word[], width: number, first = 0): Word {
  const end = first + words.length;
  const levels = Math.min(address.length, Math.ceil(Math.log2(Math.max(1, end))));
  const missing = resized([UNKNOWN], width, true);
  const within = (level: number, start: number): Word => {
    if (start >= end || start + 2 ** level <= first) return missing;
    if (level === 0) return words[start - first];
    const half = (upper: number): Word => within(level - 1, start + upper * 2 ** (level - 1));
    const select = address[level - 1];
    return isDefinite(select) ? half(select) : either(graph, select, half(0), half(1));
  };
  const word = either(graph, graph.any(address.slice(levels)), within(levels, 0), missing);
  return graph.spoiled(word, graph.doubt(address));
}

/** Returns a function that says whether an address is a given number. Numbers share the gates of their halves. */
export function decoder(graph: Graph, address: Word): (index: number) => Bit {
  if (address.length < 2) {
    const levels = [graph.not(address[0] ?? ZERO), address[0] ?? ZERO];
    return (index) => levels[index] ?? ZERO;
  }
  const half = address.length >> 1;
  const [low, high] = [address.slice(0, half), address.slice(half)].map((part) => decoder(graph, part));
  const known = new Map<number, Bit>();
  return (index) => {
    if (!known.has(index)) known.set(index, graph.and(low(index % 2 ** half), high(Math.floor(index / 2 ** half))));
    return known.get(index) ?? ONE;
  };
}

/** The value beside the first condition that holds, as a balanced tree; `anyOf` gives the OR of a stretch of them. */
export function firstOf(
  graph: Graph,
  values: readonly (Bit | undefined)[],
  anyOf: (start: number, end: number) => Bit,
  start = 0,
  end = values.length,
): Bit | undefined {
  if (end - start === 1) return values[start];
  const middle = (start + end) >> 1;
  const [early, late] = [firstOf(graph, values, anyOf, start, middle), firstOf(graph, values, anyOf, middle, end)];
  if (early === undefined || late === undefined || early === late) return early ?? late;
  return graph.choice(anyOf(start, middle), late, early);
}

export function stretches(graph: Graph, conditions: Word): (start: number, end: number) => Bit {
  const known = new Map<number, Bit>();
  const anyOf = (start: number, end: number): Bit => {
    const [key, middle] = [start * (conditions.length + 1) + end, (start + end) >> 1];
    if (!known.has(key))
      known.set(key, end - start === 1 ? conditions[start] : graph.or(anyOf(start, middle), anyOf(middle, end)));
    return known.get(key) as Bit;
  };
  return anyOf;
}

/** Whether two or more conditions hold. */
export function several(graph: Graph, conditions: Word): Bit {
  let [one, two] = [ZERO, ZERO];
  for (const condition of conditions) [one, two] = [graph.or(one, condition), graph.or(two, graph.and(one, condition))];
  return two;
}
