import type { Net, Netlist, Register } from "@careset/netlist";
import type { PortPairing } from "../pairing.ts";

export type Side = "spec" | "netlist";
export const SIDES: readonly Side[] = ["spec", "netlist"];

export function bySide<T>(make: (side: Side) => T): Record<Side, T> {
  return { spec: make("spec"), netlist: make("netlist") };
}

/** A net of one design, inverted where `flip` is 1; or a constant, which may be X. */
export type Signal = { readonly side: Side; readonly net: Net; readonly flip: number } | { readonly constant: number };

export type ComparisonKind =
  | "output"
  | "output enable"
  | "next state"
  | "clock"
  | "asynchronous control"
  | "asynchronous value"
  | "initial value"
  | "kind of register";

/** Wherever `wanted` is definite and `when` is 1, `got` must be definite and equal to it. */
export interface Comparison {
  readonly kind: ComparisonKind;
  /** The output or register. */
  readonly name: string;
  readonly wanted: Signal;
  /** A constant, or a net of the netlist that is not inverted. */
  readonly got: Signal;
  readonly when?: Signal;
  /** Both must be definite. */
  readonly strict?: boolean;
  /** The output of the specification's `.exdc` that frees this one. */
  readonly freedBy?: Net;
  readonly detail?: string;
}

/** A register that holds the value of its group, inverted where `flip` is 1. */
export interface Member {
  readonly side: Side;
  readonly index: number;
  readonly flip: number;
}

/** Registers that are taken to hold one value, or the constant 0. The comparisons then prove that they keep doing so. */
export interface Group {
  readonly members: readonly Member[];
  readonly by: "name" | "proof" | "constant";
}

/** Two netlists with their ports paired. A point's first inputs are the specification's. */
export interface Designs {
  readonly spec: Netlist;
  readonly netlist: Netlist;
  /** All its outputs are 1 on the inputs that matter. */
  readonly care?: Netlist;
  readonly inputs: PortPairing;
  readonly outputs: PortPairing;
  /** For each input of the netlist, its place in a point. */
  readonly sources: readonly number[];
  readonly inputNames: readonly string[];
}

/** A register's value at a point: that of one of its inputs, or 0 where `input` is -1, inverted where `flip` is 1. */
export interface StateSource {
  readonly input: number;
  readonly flip: number;
  readonly paired: boolean;
}

export interface CircuitSubject extends Designs {
  readonly form: "circuit";
  readonly groups: readonly Group[];
  /** Registers without a partner that an output depends on. */
  readonly unpaired: readonly Member[];
  readonly states: Readonly<Record<Side, readonly StateSource[]>>;
  /** One for each check. */
  readonly comparisons: readonly Comparison[];
  /** Inputs, one point for each cycle, that lead from the initial state to a wrong output. */
  readonly trace?: { readonly check: number; readonly points: readonly Uint8Array[] };
}

export function registerOf(designs: Designs, { side, index }: Member): Register {
  return designs[side].registers[index];
}
