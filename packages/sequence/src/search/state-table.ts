import { range, workClock } from "@careset/core";
import type { Task } from "@careset/reach";
import { BinarySimulator, BLOCK_LANES } from "@careset/simulation";
import type { Machine } from "../machine.ts";

/** An input vector, with the successor of each state. Bit p of a state's number is the register at position p. */
export interface Letter {
  readonly vector: Uint8Array;
  readonly successors: Uint16Array;
}

const MOST_REGISTERS = 10;
const MOST_BITS = 22;
const MOST_LETTERS = 2048;

/** The transition table of a small machine, with one letter for each class of inputs that act alike. */
export function* tabulate(machine: Machine): Task<Letter[] | undefined> {
  const { aig, next, inputCount } = machine;
  const read = [...machine.cone]
    .filter((node) => !aig.isAnd(node) && aig.right[node] < inputCount)
    .map((node) => aig.right[node]);
  if (machine.noiseCount > 0 || next.length > MOST_REGISTERS || next.length + read.length > MOST_BITS) return undefined;
  const states = 2 ** next.length;
  const simulator = new BinarySimulator(aig, next);
  const counted = [...range(next.length).map((position) => inputCount + position), ...read];
  const letters = new Map<string, Letter>();
  for (let combination = 0; combination < 2 ** read.length; combination++) {
    const first = (combination * states) % BLOCK_LANES;
    if (first === 0) {
      yield;
      simulator.setCounting(counted, (combination * states) / BLOCK_LANES);
      simulator.run();
    }
    const successors = new Uint16Array(states);
    for (const [position, literal] of next.entries()) {
      for (let lane = first; lane < first + states; lane++)
        successors[lane - first] |= ((simulator.word(literal, lane >> 5) >>> lane) & 1) << position;
    }
    workClock.charge(500 + 10 * states * next.length);
    const key = String.fromCharCode(...successors);
    if (letters.has(key)) continue;
    const vector = new Uint8Array(inputCount);
    for (const [bit, input] of read.entries()) vector[input] = (combination >> bit) & 1;
    if (letters.set(key, { vector, successors }).size > MOST_LETTERS) return undefined;
  }
  return [...letters.values()];
}
