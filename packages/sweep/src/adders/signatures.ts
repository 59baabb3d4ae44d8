import { popcount, Random } from "@careset/core";
import { type Aig, type AigNode, type Literal, X } from "@careset/netlist";
import { LocalSolver } from "../local-solver.ts";

/** The values of a signal on some random vectors. */
export type Signature = Int32Array;

export const WORDS = 20;
/** The words after these are aimed at signals that random vectors hardly change. */
const RANDOM_WORDS = 8;
const [AIM_CONFLICTS, MOST_AIMS] = [100, 200];
const FILTER_BITS = 23;

const slotOf = (word: number): number => Math.imul(word ^ -(word & 1), 0x9e3779b1) >>> (32 - FILTER_BITS);

/** The same for a signature and its complement. */
export function hashOf(words: Int32Array, first = 0): number {
  const flip = -(words[first] & 1);
  let hash = 0;
  for (let at = first; at < first + WORDS; at++)
    hash = Math.imul((hash << 13) ^ (hash >>> 19) ^ words[at] ^ flip, 0x85ebca6b);
  return hash >> 1;
}

/** Carries far up need many ones, or many zeros. */
function inputWord(at: number, random: Random): number {
  let word = random.word();
  for (let more = at < RANDOM_WORDS / 2 ? 0 : 1 + (at % 2); more > 0; more--) word |= random.word();
  return at < RANDOM_WORDS - 1 ? word : ~word;
}

export function isFlat(signature: Signature): boolean {
  for (let at = 0; at < WORDS; at++) if (signature[at] !== -(signature[0] & 1)) return false;
  return true;
}

/** Tells by simulation which functions the guiding design has. It only ever steers: nothing is proved by it. */
export class Signatures {
  private readonly words: Int32Array;
  private readonly filter = new Int32Array(1 << (FILTER_BITS - 5));
  private readonly readers = new Map<number, number>();

  /** `bits` should be seen at both levels often, though a mode may gate them, and `carries` at least once. */
  constructor(
    private readonly aig: Aig,
    bits: readonly AigNode[] = [],
    carries: readonly AigNode[] = [],
    seed = 1,
  ) {
    const random = new Random(seed);
    this.words = new Int32Array(aig.count * WORDS);
    this.simulate(0, RANDOM_WORDS, (_, at) => inputWord(at, random));
    const solver = new LocalSolver(aig);
    const inputs = new Int32Array(aig.inputs.length);
    let at = RANDOM_WORDS;
    const rounds = [
      { wanted: random.shuffled(bits), end: RANDOM_WORDS + 6, lanes: 16, mostSeen: 32, upTo: RANDOM_WORDS },
      { wanted: carries, end: WORDS, lanes: 4, mostSeen: 0, upTo: WORDS },
    ];
    for (const { wanted, end, lanes, mostSeen, upTo } of rounds) {
      for (let [untried, aims] = [wanted.toReversed(), 0]; at < end; at++) {
        for (const input of inputs.keys()) inputs[input] = random.word() | (at % 2 ? random.word() : 0);
        for (let lane = 0; lane < 32 && untried.length > 0 && aims < MOST_AIMS; ) {
          const rare = this.rareLevelOf(untried.pop() as AigNode, Math.min(at, upTo), mostSeen);
          if (rare === undefined) continue;
          aims++;
          if (solver.solve([rare], AIM_CONFLICTS) !== "sat") continue;
          const mask = (2 ** lanes - 1) << lane;
          for (const [input, literal] of aig.inputs.entries()) {
            const value = solver.modelValue(literal >> 1);
            if (value !== X) inputs[input] = (inputs[input] & ~mask) | (-value & mask);
          }
          lane += lanes;
        }
        this.simulate(at, at + 1, (input) => inputs[input]);
      }
    }
  }

  private simulate(first: number, end: number, inputOf: (input: number, word: number) => number): void {
    const { words } = this;
    const { left, right, count } = this.aig;
    for (let node = 1; node < count; node++) {
      const [a, b] = [left[node], right[node]];
      for (let at = first; at < end; at++) {
        words[node * WORDS + at] =
          a < 0
            ? inputOf(b, at)
            : (words[(a >> 1) * WORDS + at] ^ -(a & 1)) & (words[(b >> 1) * WORDS + at] ^ -(b & 1));
      }
    }
  }

  /** The literal of a node that few vectors so far have made true. */
  private rareLevelOf(node: AigNode, end: number, mostSeen: number): Literal | undefined {
    let ones = 0;
    for (let at = node * WORDS; at < node * WORDS + end; at++) ones += popcount(this.words[at]);
    return ones <= mostSeen ? 2 * node : 32 * end - ones <= mostSeen ? 2 * node + 1 : undefined;
  }

  /** Notes that the guide has a node, which so many of its gates read. */
  offer(node: AigNode, readers: number): void {
    const hash = hashOf(this.words, node * WORDS);
    const slot = slotOf(this.words[node * WORDS]);
    this.filter[slot >> 5] |= 1 << slot;
    this.readers.set(hash, (this.readers.get(hash) ?? 0) + readers);
  }

  of(literal: Literal): Signature {
    const first = (literal >> 1) * WORDS;
    return this.words.slice(first, first + WORDS).map((word) => word ^ -(literal & 1));
  }

  /** A quick look at a signature's first word. If it is false, the guide lacks the function. */
  mayHave(word: number): boolean {
    const slot = slotOf(word);
    return (this.filter[slot >> 5] & (1 << slot)) !== 0;
  }

  /** How many gates of the guide read the function or its complement. */
  readersOf(signature: Signature): number {
    return this.readers.get(hashOf(signature)) ?? 0;
  }

  has(node: AigNode): boolean {
    return this.readers.has(hashOf(this.words, node * WORDS));
  }
}
