import { Random, range } from "@careset/core";
import { type Bit, CONSTANTS, carryOf, not, sumOf } from "./bits.ts";
import { hashOf, isFlat, type Signatures } from "./signatures.ts";

/** One way to add up some bits. With so many `ones`, they make their odd part plus twice the carries. */
export interface Way {
  readonly carries: readonly Bit[];
  readonly ones: number;
}

/** A gate with fewer readers may be the inside of an exclusive or. */
export const OUTER_READERS = 2;
/** Twice as many must fit the bits of a mask. */
const MOST_WAYS = 12;
const MOST_SPLITS = 3;
/** Among so few bits, adders are tried of which the guide shows nothing. */
const FEW_BITS = 5;
/** A way that is so much less likely than the best is dropped. */
const MOST_DOUBT = 3;

/** The odd part of the sum of some of the bits: twice the mask of those, plus 1 where a 1 was added. */
type Part = number;

interface Step {
  readonly sum: Part;
  readonly carry: Bit;
  readonly doubt: number;
  /** Tells it from the others. */
  readonly key: number;
}

interface Draft extends Way {
  readonly parts: readonly Part[];
  readonly doubt: number;
  readonly key: number;
}

/** The likeliest ways to add up some bits, with at most `mostOnes` ones, and an odd number of those just if `isOdd`. */
export function waysToAdd(bits: readonly Bit[], isOdd: number, mostOnes: number, guide: Signatures): Way[] {
  // An exclusive or cannot tell a full adder's carry from those of its two halves, which may go separate ways.
  const split = bits.flatMap((bit, at) => halvesOf(bit, guide).map((halves) => bits.toSpliced(at, 1, ...halves)));
  const [own, ...others] = [bits, ...split.slice(0, MOST_SPLITS)].map((set) => draftsFor(set, isOdd, mostOnes, guide));
  const keyOf = ({ carries }: Way): string =>
    carries
      .map(({ signature }) => hashOf(signature))
      .sort()
      .join();
  const known = new Set(own.map(keyOf));
  const more = others.flat().filter((way) => known.size < known.add(keyOf(way)).size);
  return [...own, ...more.sort((a, b) => a.doubt - b.doubt).slice(0, MOST_WAYS)];
}

/** The carries of two half adders that make a full adder's carry, where the guide reads both so often. */
export function halvesOf(bit: Bit, guide: Signatures, leastReaders = 1): Bit[][] {
  if (bit.is !== "carry" || CONSTANTS.includes(bit.of[2])) return [];
  return bit.of.flatMap((last, at) => {
    const pair = bit.of.toSpliced(at, 1);
    const halves = [carryOf(pair), carryOf([sumOf(pair), last])];
    return halves.every(({ signature }) => guide.readersOf(signature) >= leastReaders) ? [halves] : [];
  });
}

/** Ways that have an adder in common share its carry. Adding a 1 to a single bit turns it, and carries it. */
function draftsFor(bits: readonly Bit[], isOdd: number, mostOnes: number, guide: Signatures): Draft[] {
  const known = new Map<Part, Bit>([...CONSTANTS.entries(), ...bits.map((bit, at): [Part, Bit] => [2 << at, bit])]);
  const bitOf = (part: Part): Bit => known.get(part) ?? not(known.get(part ^ 1) as Bit);
  const [steps, random] = [new Map<number, Step | undefined>(), new Random()];
  const stepOf = (a: Part, b: Part, c: Part, isBlind: boolean): Step | undefined => {
    const key = (a * 2 ** 16 + b) * 2 ** 16 + c;
    if (steps.get(key) || (steps.has(key) && !isBlind)) return steps.get(key);
    const inputs = [a, b, c].map(bitOf);
    const [x, y, z] = inputs.map(({ signature }) => signature[0]);
    steps.set(key, undefined);
    if (!isBlind && !guide.mayHave(x ^ y ^ z) && !guide.mayHave((x & y) | (z & (x | y)))) return undefined;
    const [sum, carry] = [a ^ b ^ c, carryOf(inputs)];
    if (!known.has(sum) && !known.has(sum ^ 1)) known.set(sum, sumOf(inputs));
    const readers = isFlat(carry.signature) ? OUTER_READERS : guide.readersOf(carry.signature);
    const [isFull, isTurn] = [c > 1, b <= 1];
    const ofCarry = isTurn
      ? 0.9
      : isFull
        ? Number(readers === 0)
        : readers >= OUTER_READERS
          ? 0.3
          : readers > 0
            ? 0.9
            : 1.1;
    const ofSum = isTurn || guide.readersOf(bitOf(sum).signature) > 0 ? 0 : isFull && readers > 0 ? 0.2 : 1;
    return steps.set(key, { sum, carry, doubt: ofCarry + ofSum + (c === 1 ? 0.1 : 0), key: random.word() }).get(key);
  };

  /** By the number of parts that are left. */
  const drafts = range(bits.length + 1).map(() => new Map<number, Draft>());
  const best = (count: number): Draft[] => {
    const sorted = [...drafts[count].values()]
      .filter(({ ones }) => count > 1 || ones % 2 === isOdd)
      .sort((a, b) => a.doubt - b.doubt);
    return sorted.slice(0, MOST_WAYS).filter(({ doubt }) => doubt <= sorted[0].doubt + MOST_DOUBT);
  };
  const extend = (draft: Draft, [a, b, c]: readonly Part[], isBlind: boolean): void => {
    const ones = draft.ones + Number(c === 1);
    const step = ones <= mostOnes ? stepOf(a, b, c, isBlind) : undefined;
    if (!step) return;
    const [count, key] = [draft.parts.length + 1 - (c > 1 ? 3 : b > 1 ? 2 : 1), draft.key ^ step.key];
    if (drafts[count].has(key)) return;
    const parts = [...draft.parts.filter((part) => part !== a && part !== b && part !== c), step.sum].sort(
      (p, q) => p - q,
    );
    drafts[count].set(key, {
      parts,
      key,
      ones,
      carries: [...draft.carries, step.carry],
      doubt: draft.doubt + step.doubt,
    });
  };
  drafts[bits.length].set(0, { parts: bits.map((_, at) => 2 << at), carries: [], ones: 0, doubt: 0, key: 0 });
  for (let count = bits.length; count > 0; count--) {
    for (const draft of count > 1 ? best(count) : [...drafts[1].values()])
      for (const part of draft.parts) extend(draft, [part, 0, 1], true);
    for (const draft of count > 1 ? best(count) : []) {
      const { parts } = draft;
      extend(draft, [parts[0], parts[1], parts[2] ?? 0], true);
      for (let first = 0; first < count; first++) {
        for (let second = first + 1; second < count; second++) {
          for (const third of [0, 1, ...parts.slice(second + 1)])
            extend(draft, [parts[first], parts[second], third], count <= FEW_BITS);
        }
      }
    }
  }
  return best(1);
}
