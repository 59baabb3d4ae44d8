import { popcount, Random, range } from "@careset/core";
import { type Aig, type AigNode, type Literal, X } from "@careset/netlist";
import { LocalSolver } from "../local-solver.ts";
import { simulateWords } from "./simulate-words.ts";

/** The words after the random ones are aimed at signals that random vectors hardly change. */
const [RANDOM_WORDS, WORDS] = [8, 14];
const [LANES_PER_AIM, AIM_CONFLICTS, MOST_AIMS, SELDOM] = [16, 100, 200, 32];
const [TWIN_CONFLICTS, MOST_CANDIDATES, MOST_BURDEN] = [10, 4, 20_000];

/** Carries far up need many ones, or many zeros. */
function inputWord(at: number, random: Random): number {
  let word = random.word();
  for (let more = at < RANDOM_WORDS / 2 ? 0 : 1 + (at % 2); more > 0; more--) word |= random.word();
  return at < RANDOM_WORDS - 1 ? word : ~word;
}

/** Tells by simulation which nodes seem to compute the same function. It only ever steers: nothing is proved by it. */
export class Twins {
  private readonly words: Int32Array;
  private solver: LocalSolver | undefined;

  /** `bits` should be seen at both levels often, though a mode may gate them. */
  constructor(
    private readonly aig: Aig,
    bits: readonly AigNode[] = [],
  ) {
    const random = new Random();
    this.words = new Int32Array(aig.count * WORDS);
    simulateWords(aig, this.words, [0, RANDOM_WORDS], (_, at) => inputWord(at, random));
    const untried = random.shuffled(bits.flatMap((node) => this.rareLevelOf(node) ?? [])).slice(0, MOST_AIMS);
    for (let at = RANDOM_WORDS; at < WORDS; at++) {
      const inputs = Int32Array.from(aig.inputs, () => random.word() | (at % 2 ? random.word() : 0));
      for (let lane = 0; lane < 32 && untried.length > 0; ) {
        const solver = this.search();
        if (solver.solve(untried.splice(-1), AIM_CONFLICTS) !== "sat") continue;
        const mask = (2 ** LANES_PER_AIM - 1) << lane;
        for (const [input, literal] of aig.inputs.entries()) {
          const value = solver.modelValue(literal >> 1);
          if (value !== X) inputs[input] = (inputs[input] & ~mask) | (-value & mask);
        }
        lane += LANES_PER_AIM;
      }
      simulateWords(aig, this.words, [at], (input) => inputs[aig.right[input]]);
    }
  }

  /** The same for a node and its complement, and 0 for one that never changes. */
  hashOf(node: AigNode): number {
    const { words } = this;
    const flip = -(words[node * WORDS] & 1);
    let hash = 0;
    for (let at = node * WORDS; at < (node + 1) * WORDS; at++)
      hash = Math.imul((hash << 13) ^ (hash >>> 19) ^ words[at] ^ flip, 0x85ebca6b);
    return hash >> 1;
  }

  /** Gives a function that finds a node's twin among some others, as a literal, or -1. */
  among(nodes: Iterable<AigNode>): (node: AigNode) => Literal {
    const classes = new Map<number, AigNode[]>();
    for (const node of nodes) {
      const alike = classes.get(this.hashOf(node));
      if (!alike) classes.set(this.hashOf(node), [node]);
      else if (alike.length < MOST_CANDIDATES) alike.push(node);
    }
    return (node) => {
      const hash = this.hashOf(node);
      for (const other of (hash !== 0 && classes.get(hash)) || []) {
        const twin = 2 * other + ((this.words[node * WORDS] ^ this.words[other * WORDS]) & 1);
        const differ = (flip: number): boolean =>
          this.search().solve([2 * node + flip, twin ^ flip ^ 1], TWIN_CONFLICTS) === "sat";
        if (!differ(0) && !differ(1)) return twin;
      }
      return -1;
    };
  }

  /** Gives a function that finds the earliest two among some ascending nodes whose exclusive or seems to be a node. */
  halvesAmong(nodes: Int32Array): (node: AigNode) => [Literal, Literal] | undefined {
    const { words } = this;
    const wordOf = (node: AigNode, at: number): number => words[node * WORDS + at] ^ -(words[node * WORDS] & 1);
    return (node) => {
      const earlier = new Map<number, AigNode>();
      for (const late of nodes) {
        const early = earlier.get(wordOf(node, 0) ^ wordOf(late, 0));
        const fits = (at: number): boolean => wordOf(node, at) === (wordOf(late, at) ^ wordOf(early ?? 0, at));
        if (early !== undefined && range(WORDS).every(fits))
          return [2 * early, 2 * late + ((words[node * WORDS] ^ words[early * WORDS] ^ words[late * WORDS]) & 1)];
        if (!earlier.has(wordOf(late, 0))) earlier.set(wordOf(late, 0), late);
      }
      return undefined;
    };
  }

  private search(): LocalSolver {
    this.solver ??= new LocalSolver(this.aig);
    if (this.solver.burden > MOST_BURDEN) this.solver.forget();
    return this.solver;
  }

  /** The literal of a node that few random vectors have made true. */
  private rareLevelOf(node: AigNode): Literal | undefined {
    let ones = 0;
    for (let at = node * WORDS; at < node * WORDS + RANDOM_WORDS; at++) ones += popcount(this.words[at]);
    return ones <= SELDOM ? 2 * node : 32 * RANDOM_WORDS - ones <= SELDOM ? 2 * node + 1 : undefined;
  }
}
