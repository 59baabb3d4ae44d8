import { type Deadline, popcount, Random, range } from "@careset/core";
import { type Aig, type AigNode, X } from "@careset/netlist";
import { LocalSolver } from "../local-solver.ts";
import { addUp } from "./add-up.ts";
import type { Lattice } from "./lattice.ts";
import { copyOf } from "./rebuild.ts";
import { type Relation, relationsAmong, shortened, type Tables } from "./relations.ts";
import { simulateWords } from "./simulate-words.ts";
import { Weights } from "./weights.ts";

/** Counterexamples take the place of the vectors after the first half, four at a time. */
const WORDS = 96;
const [MOST_NEAR, MOST_FOLLOWED] = [200, 40];
/** A node that changes on fewer vectors would fit many false relations. */
const FEWEST_CHANGES = 16;
/** A neighbourhood that shares more of its nodes with an earlier one would show little that is new. */
const ALIKE = 0.75;
const MOST_TERMS = 21;
const MOST_TRIES = 3;
/** For the gates of the questions. */
const ROOM = 200_000;
const MOST_BURDEN = 20_000;

/** Finds relations that no small window shows: it guesses them from simulation of the whole graph, and proves them. */
export class Guesser {
  private readonly words: Int32Array;
  private readonly questions: Aig;
  private readonly solver: LocalSolver;
  private readonly asked = new Set<string>();
  private refuted = 0;

  constructor(
    private readonly aig: Aig,
    private readonly readers: readonly (readonly AigNode[])[],
    private readonly lattice: Lattice,
  ) {
    const random = new Random();
    this.words = new Int32Array(aig.count * WORDS);
    this.questions = copyOf(aig);
    this.solver = new LocalSolver(this.questions, aig.count + ROOM);
    simulateWords(aig, this.words, [0, WORDS], (_, word) => {
      let bits = random.word();
      for (let more = word % 4; more > 0; more--) bits |= random.word();
      return word % 16 >= 14 ? ~bits : bits;
    });
  }

  /**
   * Adds what it can prove near all of some nodes, and near each. Returns whether there was anything. Two nodes are not
   * near just because both read one with more than `mostReaders`.
   */
  around(stuck: readonly AigNode[], mostReaders: number, deadline: Deadline): boolean {
    const before = this.lattice.found.length;
    const [covered, tried] = [new Set<AigNode>(), [] as Set<AigNode>[]];
    this.among(this.near(stuck.slice(0, MOST_NEAR / 2), mostReaders));
    for (const node of stuck) {
      if (deadline.expired) break;
      if (covered.has(node)) continue;
      const near = this.near([node], mostReaders);
      for (const other of near.slice(0, near.length / 8)) covered.add(other);
      const isLike = (other: Set<AigNode>): boolean =>
        near.filter((one) => other.has(one)).length > ALIKE * near.length;
      if (tried.some(isLike)) continue;
      tried.push(new Set(near));
      this.among(near);
    }
    return this.lattice.found.length > before;
  }

  private among(near: readonly AigNode[]): void {
    const { lattice } = this;
    const nodes = [0, ...near.toSorted((a, b) => a - b)];
    for (let [tries, before] = [0, -1]; tries < MOST_TRIES && this.refuted > before; tries++) {
      before = this.refuted;
      const all = relationsAmong(this.tablesOf(nodes));
      const fresh = all.filter((relation) => !lattice.has(relation)).map((relation) => shortened(relation, all));
      for (const relation of fresh.sort((a, b) => a.length - b.length))
        if (relation.length <= 2 * MOST_TERMS && !lattice.has(relation) && this.holds(relation)) lattice.add(relation);
    }
  }

  /** The nearest come first. */
  private near(seeds: readonly AigNode[], mostReaders: number): AigNode[] {
    const { aig, readers } = this;
    const near = new Set(seeds);
    for (const node of near) {
      if (near.size >= MOST_NEAR) break;
      if (readers[node].length <= mostReaders || seeds.includes(node))
        for (const reader of readers[node].slice(0, MOST_FOLLOWED)) near.add(reader);
      if (aig.isAnd(node)) near.add(aig.left[node] >> 1).add(aig.right[node] >> 1);
    }
    return [...near].filter((node) => {
      const ones = this.words.subarray(node * WORDS, (node + 1) * WORDS).reduce((sum, word) => sum + popcount(word), 0);
      return Math.min(ones, 32 * WORDS - ones) >= FEWEST_CHANGES;
    });
  }

  private tablesOf(nodes: readonly AigNode[]): Tables {
    const words = new Int32Array(nodes.length * WORDS).fill(-1, 0, WORDS);
    for (let at = 1; at < nodes.length; at++)
      words.set(this.words.subarray(nodes[at] * WORDS, (nodes[at] + 1) * WORDS), at * WORDS);
    return { nodes, words, width: WORDS };
  }

  /** Adds the relation up in a word too wide to overflow, and asks whether any of its bits can be 1. */
  private holds(relation: Relation): boolean {
    const { questions, solver, asked } = this;
    if (asked.size === asked.add(relation.join()).size || questions.count > this.aig.count + ROOM / 2) return false;
    const total = relation.reduce((sum, factor, at) => sum + (at % 2) * Math.abs(factor), 0);
    const weights = new Weights({ columns: range(total.toString(2).length).map(() => []), constant: 0n });
    for (let at = 0; at < relation.length; at += 2) weights.add(relation[at], BigInt(relation[at + 1]));
    if (solver.burden > MOST_BURDEN) solver.forget();
    const answer = solver.solve([questions.orAll(addUp(questions, weights.toHeap()))], 30 + relation.length ** 2 / 2);
    if (answer === "sat") this.keepModel();
    return answer === "unsat";
  }

  private keepModel(): void {
    const [word, shift] = [WORDS / 2 + ((this.refuted >> 3) % (WORDS / 2)), 4 * (this.refuted % 8)];
    this.refuted++;
    simulateWords(this.aig, this.words, [word], (input) => {
      const [value, old] = [this.solver.modelValue(input), this.words[input * WORDS + word]];
      return value === X ? old : (old & ~(15 << shift)) | ((-value & 15) << shift);
    });
  }
}
