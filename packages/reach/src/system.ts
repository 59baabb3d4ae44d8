import { range } from "@careset/core";
import { Aig, imageOf, type Literal } from "@careset/netlist";

/** A machine with one start state, and a set of states to reach. The graph's inputs are `inputCount` inputs, then the state. */
export interface System {
  readonly aig: Aig;
  readonly inputCount: number;
  readonly next: readonly Literal[];
  readonly initial: Uint8Array;
  /** For `Pdr`, over the state alone. */
  readonly target: Literal;
  /** Pairs of state bits that start at 0 and are never 1 together: a hint, which a proof must still establish. */
  readonly exclusive: readonly (readonly [number, number])[];
}

/** Literal `2 * i + v` says that state bit i is v. */
export type StateCube = readonly number[];

/** For each state bit, the first bit that has always changed in step with it, or `CONSTANT` if it never changes. */
export type Leaders = Int32Array;
export const CONSTANT = -1;

/** One cycle of a system from the states in which every bit follows its leader. Its inputs are numbered as the system's. */
export interface Reduced {
  readonly aig: Aig;
  readonly state: readonly Literal[];
  readonly next: readonly Literal[];
  readonly target: Literal;
}

/** The value that a bit has if it follows its leader. */
export function following({ initial }: System, leaders: Leaders, bit: number, values: readonly Literal[]): Literal {
  const leader = leaders[bit];
  return leader === CONSTANT ? initial[bit] : values[leader] ^ initial[leader] ^ initial[bit];
}

export function reduce(system: System, leaders: Leaders): Reduced {
  const aig = new Aig();
  const inputs = range(system.inputCount).map(() => aig.addInput());
  const own = system.next.map(() => aig.addInput());
  const state = own.map((_, bit) => following(system, leaders, bit, own));
  const sources = [...inputs, ...state];
  const images = system.aig.copyInto(aig, system.aig.cone([...system.next, system.target]), (index) => sources[index]);
  return {
    aig,
    state,
    next: system.next.map((literal) => imageOf(images, literal)),
    target: imageOf(images, system.target),
  };
}

export function literalsOf(cube: StateCube, bits: readonly Literal[]): Literal[] {
  return cube.map((literal) => bits[literal >> 1] ^ (~literal & 1));
}

export function holdsInitially({ initial }: System, cube: StateCube): boolean {
  return cube.every((literal) => initial[literal >> 1] === (literal & 1));
}

export function exclusiveCubes({ exclusive }: System): StateCube[] {
  return exclusive.map(([a, b]) => [2 * a + 1, 2 * b + 1]);
}

/** The clause that keeps some bits outside a cube. */
export function outside(cube: StateCube, bits: readonly Literal[]): Literal[] {
  return literalsOf(cube, bits).map((literal) => literal ^ 1);
}
