import { type Random, range } from "@careset/core";
import type { AigNode } from "@careset/netlist";
import { BLOCK_WORDS } from "@careset/simulation";
import { Classes } from "@careset/sweep";
import { Codes } from "./codes.ts";
import type { Table } from "./frames.ts";
import { simulate } from "./simulation.ts";
import { type System, stateOf } from "./system.ts";
import type { Task } from "./task.ts";

const MOST_CYCLES = 2048;
/** A run from a solver's model goes on until so many cycles in a row have split nothing. */
const IDLE_CYCLES = 3;
const [WIDEST_GUESS, MOST_GUESSED_CODES] = [8, 32];

/** What may hold in every cycle: classes of equal nodes, and tables of codes. Each state seen weakens them. */
export class Candidates {
  classes!: Classes;
  /** The last 32 states seen. */
  latest: Int32Array;
  private readonly codes = new Codes();
  private readonly bits: AigNode[];
  private readonly guessedAround = new Set<number>();

  constructor(
    private readonly system: System,
    private readonly cone: Int32Array,
    private readonly random: Random,
  ) {
    this.bits = stateOf(system).map((literal) => literal >> 1);
    this.latest = new Int32Array(this.bits.length);
    for (const word of system.hints?.words ?? []) this.codes.addWord(word);
  }

  /** Random runs from the start, until `patience` cycles in a row have split nothing. */
  *warmUp(bitsOnly: boolean, patience: number): Task {
    const { system, cone } = this;
    const members = bitsOnly ? Int32Array.from(this.bits) : cone;
    const cycles = simulate(
      system,
      members.map((node) => 2 * node),
    );
    for (let [cycle, idle] = [0, 0]; cycle < MOST_CYCLES && idle < patience; cycle++, idle++) {
      const simulator = cycles.next().value;
      this.classes ??= new Classes(system.aig, cone, (input) => -(simulator.words[input * BLOCK_WORDS] & 1), members);
      // Comparing nodes costs more than a cycle does.
      if (cycle >= 8 && cycle % 4 !== 0) continue;
      if (this.classes.refineByBlock(simulator) > 0) idle = 0;
      this.keep(this.latest.map((_, bit) => simulator.word(2 * this.bits[bit], (cycle >> 2) % BLOCK_WORDS)));
      yield;
    }
  }

  /** Runs on from 32 states that the invariant must allow, since it must then allow all that follow them. */
  refineFrom(first: Int32Array, inputs: Int32Array): void {
    const { classes, random } = this;
    const { inputCount, next } = this.system;
    let [state, vector] = [first, inputs];
    for (let idle = 0; idle < IDLE_CYCLES; ) {
      const moved = classes.refineBy((input) => (input < inputCount ? vector[input] : state[input - inputCount]), 0);
      idle = this.keep(state) || moved > 0 ? 0 : idle + 1;
      state = state.map((_, bit) => classes.words[next[bit] >> 1] ^ -(next[bit] & 1));
      vector = vector.map(() => random.word());
      for (const [input, level] of this.system.hints?.resting ?? []) vector[input] = -level;
    }
  }

  /** What both designs share needs no partner, and a timer among it would take a round for each bit to be let go. */
  releaseShared(): void {
    const { owners = [] } = this.system.hints ?? {};
    const wanted = new Set(owners.flatMap((owner, bit) => (owner === 1 || owner === 2 ? this.leaderOf(bit) : [])));
    for (const [bit, owner] of owners.entries())
      if (owner === 3 && !wanted.has(this.leaderOf(bit))) this.classes.release(this.bits[bit]);
  }

  private leaderOf(bit: number): AigNode {
    const leader = this.classes.candidateFor(this.bits[bit]);
    return leader < 0 ? this.bits[bit] : leader >> 1;
  }

  get leaders(): Int32Array {
    const leaders = new Int32Array(this.system.aig.count).map((_, node) => 2 * node);
    for (const node of this.cone) {
      const leader = this.classes.candidateFor(node);
      if (leader >= 0) leaders[node] = leader;
    }
    return leaders;
  }

  get tables(): Table[] {
    const { owners } = this.system.hints ?? {};
    if (!owners) return [];
    const held = new Map([[0, 3]]);
    for (const [bit, owner] of owners.entries())
      held.set(this.leaderOf(bit), (held.get(this.leaderOf(bit)) ?? 0) | owner);
    const loose = range(owners.length).filter((bit) => owners[bit] > 0 && held.get(this.leaderOf(bit)) !== 3);
    if (!this.system.hints?.words?.length) this.guessWords(loose.filter((bit) => owners[bit] === 1));
    // A bit that has so far equalled a shared one still needs its table, or nothing would tie it to the code.
    const followers = range(owners.length).filter((bit) => owners[bit] === 2 && this.leaderOf(bit) !== 0);
    return this.codes.tables(followers, (bit) => this.leaderOf(bit));
  }

  private keep(state: Int32Array): boolean {
    this.latest = state;
    return this.system.hints?.owners !== undefined && this.codes.see(state);
  }

  /** Where no names tell which bits belong together: a machine's bits read themselves and each other. */
  private guessWords(loose: readonly number[]): void {
    const { aig, next } = this.system;
    for (const bit of loose) {
      if (this.guessedAround.has(bit) || loose.length > 10 * WIDEST_GUESS) continue;
      this.guessedAround.add(bit);
      const read = new Set(aig.cone([next[bit]]));
      const word = loose.filter((other) => read.has(this.bits[other]));
      if (word.includes(bit) && word.length <= WIDEST_GUESS) this.codes.addWord(word, MOST_GUESSED_CODES);
    }
  }
}
