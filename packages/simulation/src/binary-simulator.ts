import { IntList, workClock } from "@careset/core";
import type { Aig, Literal } from "@careset/netlist";
import { type Kernel, startKernel } from "./kernel.ts";

export const BLOCK_LANES = 1024;
export const BLOCK_WORDS = 32;
const BLOCK_BYTES = 128;
const KEPT = 2 ** 31 - 1;

/**
 * Simulates the cones of some literals on 1,024 two-valued vectors at once. Only the roots can be read afterwards: an
 * inner node's block is used again after its last reader, which keeps large circuits within the cache.
 */
export class BinarySimulator {
  /** The block of input i is the 32 words from `32 * i`. */
  readonly words: Int32Array;
  readonly andCount: number;
  private readonly kernel: Kernel;
  private readonly addresses: Int32Array;
  private readonly steps: number;
  private readonly watched: number;

  constructor(aig: Aig, roots: ArrayLike<Literal> & Iterable<Literal>) {
    const { left, right } = aig;
    const cone = aig.cone(roots);
    const lastReader = new Int32Array(aig.count);
    for (let at = 0; at < cone.length; at++) {
      const node = cone[at];
      if (left[node] >= 0) lastReader[left[node] >> 1] = lastReader[right[node] >> 1] = node;
    }
    for (let at = 0; at < roots.length; at++) lastReader[roots[at] >> 1] = KEPT;
    let end = (aig.inputs.length + 1) * BLOCK_BYTES;
    const addresses = new Int32Array(aig.count).fill(end - BLOCK_BYTES, 0, 1);
    const spare = new IntList();
    const steps = new Int32Array(cone.length * 3);
    let length = 0;
    this.addresses = addresses;
    for (let at = 0; at < cone.length; at++) {
      const node = cone[at];
      if (left[node] < 0) {
        addresses[node] = right[node] * BLOCK_BYTES;
        continue;
      }
      const a = left[node] >> 1;
      const b = right[node] >> 1;
      if (lastReader[a] === node && left[a] >= 0) spare.push(addresses[a]);
      if (lastReader[b] === node && left[b] >= 0) spare.push(addresses[b]);
      if (spare.length === 0) {
        spare.push(end);
        end += BLOCK_BYTES;
      }
      addresses[node] = spare.pop();
      steps[length++] = addresses[a] | (left[node] & 1);
      steps[length++] = addresses[b] | (right[node] & 1);
      steps[length++] = addresses[node];
    }
    this.andCount = length / 3;
    this.steps = end;
    this.watched = end + length * 4;
    ({ kernel: this.kernel, words: this.words } = startKernel(this.watched + roots.length * 4));
    this.words.set(steps.subarray(0, length), this.steps / 4);
  }

  run(): void {
    this.kernel.simulateBinary(this.steps, this.andCount);
    workClock.charge(10 * this.andCount);
  }

  /** 32 lanes of a root. */
  word(literal: Literal, word: number): number {
    return this.words[(this.addresses[literal >> 1] >> 2) + word] ^ -(literal & 1);
  }

  isEverTrue(literal: Literal): boolean {
    for (let word = 0; word < BLOCK_WORDS; word++) if (this.word(literal, word) !== 0) return true;
    return false;
  }

  /** Writes all 32 words of a root from `at` on. */
  copyBlock(literal: Literal, into: Int32Array, at: number): void {
    const [{ words }, first, flip] = [this, this.addresses[literal >> 1] >> 2, -(literal & 1)];
    for (let word = 0; word < BLOCK_WORDS; word++) into[at + word] = words[first + word] ^ flip;
  }

  /** A hash of all 1,024 lanes of a root. */
  hash(literal: Literal): number {
    return this.kernel.hashBlock(this.signalOf(literal));
  }

  /** The values of all inputs in one lane. */
  vector(inputCount: number, lane: number): Uint8Array {
    return Uint8Array.from(
      { length: inputCount },
      (_, input) => (this.words[input * BLOCK_WORDS + (lane >> 5)] >>> lane) & 1,
    );
  }

  /** Returns a function that gives the index of the first of these roots that is 1 in some lane, or -1. */
  watch(roots: readonly Literal[]): () => number {
    this.words.set(
      roots.map((root) => this.signalOf(root)),
      this.watched / 4,
    );
    return () => this.kernel.firstNonzero(this.watched, roots.length);
  }

  /** Sets the listed inputs to block number `block` of the count through all their combinations. */
  setCounting(inputs: readonly number[], block: number): void {
    for (let bit = 0; bit < inputs.length; bit++) {
      const first = inputs[bit] * BLOCK_WORDS;
      if (bit >= 10) {
        const word = -(Math.floor(block / 2 ** (bit - 10)) % 2);
        if (this.words[first] !== word) this.words.fill(word, first, first + BLOCK_WORDS);
      } else if (this.words[first + BLOCK_WORDS - 1] === 0) {
        for (let word = 0; word < BLOCK_WORDS; word++) this.words[first + word] = countingWord(bit, word);
      }
    }
  }

  private signalOf(literal: Literal): number {
    return this.addresses[literal >> 1] | (literal & 1);
  }
}

const COUNTING = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** One bit of the 32 numbers from `32 * word` on. */
export function countingWord(bit: number, word: number): number {
  return bit < 5 ? COUNTING[bit] : -(Math.floor(word / 2 ** (bit - 5)) % 2);
}
