import type { StopReason } from "@careset/core";
import type { Group, Member } from "./subject.ts";

/** How the inputs clock the two designs. Inputs are numbered as in a point. */
export interface Clocking {
  /** The inputs that pulse once in a cycle, each with its level in between. The busiest is first. */
  readonly clocks: readonly { readonly input: number; readonly rest: 0 | 1 }[];
  /** Every input that reaches a clock pin. */
  readonly triggers: ReadonlySet<number>;
  /** All registers are flip-flops on one edge of a clock that does nothing else, so cycles say all there is. */
  readonly isPlain: boolean;
}

/** How the designs come to the states from which their outputs are compared. */
export interface Start {
  readonly resets: ReadonlyMap<number, 0 | 1>;
  /** For how long the resets are held. */
  readonly cycles: number;
  readonly isGuessed: boolean;
  readonly keepsInitial: boolean;
}

/**
 * `cycles`: the inputs are set with the clocks at rest, the outputs are compared, and the clocks pulse.
 * `events`: any inputs change, the clocks among them, and the outputs are compared once all has settled.
 */
export type Stepping = "cycles" | "events";

/** Inputs from power-up to a wrong output. */
export interface Run {
  readonly check: number;
  readonly stepping: Stepping;
  /** The netlist's registers. */
  readonly powerUp: Uint8Array;
  /** These are always cycles. */
  readonly resets: readonly Uint8Array[];
  readonly steps: readonly Uint8Array[];
}

/** What comparing the outputs over time has found. */
export interface Finding {
  readonly status: "pass" | "fail" | "unknown";
  readonly clocking: Clocking;
  readonly start: Start;
  /** The reset that was guessed, where the run fails without it. */
  readonly omitted?: Start;
  /** A register of the specification that the start leaves open takes the value of its partner here. */
  readonly partners: readonly Group[];
  /** The pairs that nothing has refuted. */
  readonly merged: readonly Group[];
  readonly unpaired: readonly Member[];
  /** How many registers took their partner's value. */
  readonly assumedEqual: number;
  readonly runs: readonly Run[];
  /** Of a failure: the outputs without a run are proved. */
  readonly othersPass?: boolean;
  /** No output differs within so many cycles. */
  readonly depth: number;
  readonly stopped?: StopReason | "unsettled" | "oscillation";
  /** For `unsettled`: the specification's registers that a difference rests on. */
  readonly restsOn?: readonly number[];
  readonly method: string;
}
