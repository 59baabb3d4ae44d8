import type { CubeSystem } from "@careset/isf";
import type { Net, Netlist, Port, Register } from "@careset/netlist";

export type Spec = CubeSystem | Netlist;

export interface PortPairing {
  readonly by: "name" | "position";
  /** For each port of the specification, the index of the netlist's port, or -1. */
  readonly partners: readonly number[];
  /** Pairs of names, the specification's first, that were paired although they differ. */
  readonly renamed: readonly (readonly [string, string])[];
  readonly onlyInSpec: readonly string[];
  readonly onlyInNetlist: readonly string[];
}

/** A netlist whose ports are paired with those of a specification. A point's first inputs are the specification's. */
export interface Paired {
  readonly netlist: Netlist;
  readonly inputs: PortPairing;
  readonly outputs: PortPairing;
  /** For each output of the specification, that of the netlist. */
  readonly checked: readonly Port[];
  /** For each input of the netlist, its place in a point. */
  readonly sources: readonly number[];
}

export interface SystemSubject extends Paired {
  readonly form: "system";
  readonly spec: CubeSystem;
  /** The levels of the system's inputs that are tied. */
  readonly tied: Map<number, 0 | 1>;
}

/** What was compared, as it was read. Engines never look at it; the verdict replays refutations on it. */
export type Subject = SystemSubject | CircuitSubject;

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

export interface Designs extends Paired {
  readonly spec: Netlist;
  /** All its outputs are 1 on the inputs that matter. */
  readonly care?: Netlist;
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
}

export function registerOf(designs: Designs, { side, index }: Member): Register {
  return designs[side].registers[index];
}

export function placeOfInput({ sources }: Paired, side: Side, index: number): number {
  return side === "spec" ? index : sources[index];
}
