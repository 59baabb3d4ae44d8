import { Aig, imageOf, type Literal } from "@careset/netlist";
import { advance, type Sequence, type Transition } from "./unrolling.ts";

/** A machine, and a signal to make true. The graph's inputs are `inputCount` inputs, the state bits, and then choices. */
export interface System {
  readonly aig: Aig;
  readonly inputCount: number;
  readonly next: readonly Literal[];
  /** Over the choices alone. Each value of those gives a start state, so there always is one. */
  readonly start: readonly Literal[];
  readonly target: Literal;
  /** Already proved to be true in every cycle of every run. */
  readonly facts?: readonly Literal[];
  /** Further signals to look for equals among. */
  readonly echoes?: readonly Literal[];
  readonly hints?: Hints;
}

/** What steers guesses. No answer rests on it. */
export interface Hints {
  /** Inputs that are best left at one level, such as a reset. */
  readonly resting?: readonly (readonly [input: number, level: number])[];
  /** State bits that belong together, and may hold the code of a state machine. */
  readonly words?: readonly (readonly number[])[];
  /** For each state bit, the designs that hold it, as a mask: 1, 2, 3 for both, or 0 for a flag. */
  readonly owners?: readonly number[];
  /** The first node that the first design does not have. */
  readonly seam?: number;
}

/** A run. It reaches a target if that is true in its last cycle. */
export interface Trace {
  readonly choices: Uint8Array;
  readonly inputs: Sequence;
}

/** Literal `2 * i + v` says that state bit i is v. */
export type StateCube = readonly number[];

export function stateOf({ aig, inputCount, next }: System): Literal[] {
  return aig.inputs.slice(inputCount, inputCount + next.length);
}

export function choicesOf({ aig, inputCount, next }: System): Literal[] {
  return aig.inputs.slice(inputCount + next.length);
}

export function literalsOf(cube: StateCube, bits: ArrayLike<Literal>): Literal[] {
  return cube.map((literal) => bits[literal >> 1] ^ (~literal & 1));
}

export function transitionOf({ aig, inputCount, next }: System, watched: readonly Literal[]): Transition {
  return { aig, inputCount, next, watched, cone: aig.cone([...next, ...watched]) };
}

/** Copies literals over the choices into another graph. */
export function chosen(system: System, literals: readonly Literal[], aig: Aig, choices: ArrayLike<Literal>): Literal[] {
  const first = system.inputCount + system.next.length;
  const images = system.aig.copyInto(aig, system.aig.cone(literals), (index) => choices[index - first]);
  return literals.map((literal) => imageOf(images, literal));
}

/** The values of some literals in each cycle of a run. */
export function play(system: System, { choices, inputs }: Trace, watched: readonly Literal[]): Uint8Array[] {
  const [transition, constants] = [transitionOf(system, watched), new Aig()];
  let state: ArrayLike<Literal> = chosen(system, system.start, constants, choices);
  return inputs.map((vector) => {
    const frame = advance(transition, constants, vector, state, choices);
    state = frame.state;
    return Uint8Array.from(frame.watched);
  });
}
