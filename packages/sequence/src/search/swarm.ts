import { type Random, range, workClock } from "@careset/core";
import type { Task } from "@careset/reach";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import type { Machine, Signals } from "../machine.ts";

/** Thirty-two runs of a machine under one growing sequence. Each word of the simulator tries another next input. */
export class Swarm {
  readonly sequence: Uint8Array[] = [];
  /** A word for each state bit, with one run in each of its bits. */
  private state: Int32Array;
  private readonly simulator: BinarySimulator;

  constructor(
    private readonly machine: Machine,
    private readonly random: Random,
  ) {
    const ternary = machine.question.semantics === "ternary";
    this.simulator = new BinarySimulator(machine.aig, machine.next);
    this.state = Int32Array.from(machine.next, () => (ternary ? 0 : random.word()));
  }

  /** The states of two runs that still differ, if any do. */
  twoApart(): [Uint8Array, Uint8Array] | undefined {
    const apart = this.state.reduce((lanes, word) => lanes | (word ^ -(word & 1)), 0);
    const stateOf = (lane: number): Uint8Array => Uint8Array.from(this.state, (word) => (word >>> lane) & 1);
    return apart === 0 ? undefined : [stateOf(0), stateOf(31 - Math.clz32(apart))];
  }

  /** Puts half of the runs in each of two states. */
  regroup(a: Signals, b: Signals): void {
    this.state = this.state.map((_, bit) => (-a[bit] & 0xffff) | (-b[bit] << 16));
  }

  apply(vector: Uint8Array): void {
    this.tryAll(() => vector);
    this.take(vector, 0);
  }

  /**
   * Takes the best of 32 random inputs again and again, until `patience` cycles bring no gain, and keeps the cycles up
   * to the last gain. Returns how many registers are still unsettled.
   */
  *climb(patience: number): Task<number> {
    const { random, machine } = this;
    let best = { unsettled: this.unsettled((bit) => this.state[bit]), length: this.sequence.length, state: this.state };
    while (best.unsettled > 0 && this.sequence.length - best.length < patience) {
      const vectors = range(BLOCK_WORDS).map(() => new Uint8Array(machine.inputCount).map(() => random.word() & 1));
      this.tryAll((word) => vectors[word]);
      const scores = vectors.map((_, word) => this.unsettled((bit) => this.simulator.word(machine.next[bit], word)));
      const unsettled = Math.min(...scores);
      this.take(vectors[scores.indexOf(unsettled)], scores.indexOf(unsettled));
      if (unsettled < best.unsettled) best = { unsettled, length: this.sequence.length, state: this.state };
      yield;
    }
    this.sequence.length = best.length;
    this.state = best.state;
    return best.unsettled;
  }

  private unsettled(wordOf: (bit: number) => number): number {
    const ternary = this.machine.question.semantics === "ternary";
    let count = 0;
    for (let register = 0; register < this.machine.registers.length; register++) {
      const word = ternary ? wordOf(2 * register) | wordOf(2 * register + 1) : wordOf(register);
      if (word !== -1 && (ternary || word !== 0)) count++;
    }
    return count;
  }

  private tryAll(vectorOf: (word: number) => Uint8Array): void {
    const { inputCount, noiseCount } = this.machine;
    const { words } = this.simulator;
    for (let word = 0; word < BLOCK_WORDS; word++) {
      const vector = vectorOf(word);
      for (let input = 0; input < inputCount; input++) words[input * BLOCK_WORDS + word] = -vector[input];
    }
    for (let bit = 0; bit < this.state.length + noiseCount; bit++) {
      const first = (inputCount + bit) * BLOCK_WORDS;
      words.fill(bit < this.state.length ? this.state[bit] : this.random.word(), first, first + BLOCK_WORDS);
    }
    this.simulator.run();
    workClock.charge(30_000 + 800 * (inputCount + this.state.length));
  }

  private take(vector: Uint8Array, word: number): void {
    this.sequence.push(vector);
    this.state = Int32Array.from(this.machine.next, (literal) => this.simulator.word(literal, word));
  }
}
