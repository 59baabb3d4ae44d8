import type { StopReason } from "@careset/core";
import type { Harness } from "@careset/netlist";
import type { Bit, Semantics } from "./question.ts";

/** A run from all X, with each `-` of the sequence driven as 0. Values are one character each: 0, 1 or x. */
export interface Trace {
  readonly registers: readonly string[];
  readonly outputs: readonly string[];
  /** Before the first cycle, and after each. Values proved beyond simulation are filled in, as far as time allowed. */
  readonly states: readonly string[];
  /** During each cycle, as three-valued simulation shows them. */
  readonly responses: readonly string[];
}

/** With each `-` of the sequence driven as 0. */
export interface HomingTable {
  readonly outputs: readonly string[];
  readonly registers: readonly string[];
  /** A response has a string for each cycle, in the order of `outputs`; an x may be seen as either value. */
  readonly rows: readonly { readonly response: readonly string[]; readonly state: string }[];
  /** Whether there is no other response. */
  readonly complete: boolean;
}

interface Common {
  readonly file: string;
  readonly semantics: Semantics;
  /** The columns of the sequence: every input but the clock. */
  readonly inputs: readonly string[];
  readonly clock?: string;
  readonly clockEdge?: "rise" | "fall";
  /** The flip-flops that were asked about, where those are not all. */
  readonly only?: readonly string[];
  readonly held: Readonly<Record<string, Bit>>;
  /** How many flip-flops were asked about, and how many the circuit has. */
  readonly targets: number;
  readonly flipFlops: number;
  /** Of a state table, which has no flip-flops. */
  readonly states?: number;
  readonly stopped?: StopReason | "limit";
}

export interface SequenceResult extends Common {
  readonly status: "found" | "none" | "unknown";
  readonly kind: "synchronizing" | "homing";
  /** No sequence is shorter. Absent for `none`. */
  readonly lowerBound?: number;
  readonly length?: number;
  readonly shortest?: boolean;
  /** One string a cycle. A `-` may be either value. */
  readonly sequence?: readonly string[];
  /** Whether every input that may be either value is shown as `-`. */
  readonly relaxed?: boolean;
  /** The end state of the targets. A homing sequence has none. */
  readonly state?: Readonly<Record<string, Bit>>;
  /** The name of a state table's end state. */
  readonly endState?: string;
  /** Of a homing sequence: what each response says of the end state. */
  readonly homing?: HomingTable;
  /** Why the paper's method found nothing: it can find no sequence, or none of at most `maxLength` cycles. */
  readonly obstacle?: "method" | "max-length";
  readonly maxLength?: number;
  /** Targets that end known, though a gate-level simulator shows X on them. */
  readonly pessimistic?: readonly string[];
  readonly trace?: Trace;
  /** What found the sequence, or proved that there is none. */
  readonly method?: string;
  /** For `none`: flip-flops proved never to be settled, even by themselves. There may be more. */
  readonly neverKnown?: readonly string[];
  /** For `none`: flip-flops that no sequence settles all at once. */
  readonly blocking?: readonly string[];
}

export interface SequenceCheck extends Common {
  readonly status: "pass" | "fail" | "unknown";
  readonly kind: "check";
  readonly length: number;
  readonly sequence: readonly string[];
  /** The targets that the sequence leaves known. */
  readonly state?: Readonly<Record<string, Bit>>;
  readonly unknown?: readonly string[];
  /** Targets that end with another value than the one asked for. */
  readonly wrong?: readonly string[];
  readonly pessimistic?: readonly string[];
  readonly trace?: Trace;
}

/** A number of cycles, or `never`, or `unknown` where the time ran out. */
export type Earliest = number | "never" | "unknown";

export interface EarliestResult extends Common {
  readonly status: "found" | "none" | "unknown";
  readonly kind: "earliest";
  readonly registers: readonly {
    readonly name: string;
    readonly exact: Earliest;
    readonly ternary: Earliest;
    /** It can be made known, but a gate-level simulator will never show that. */
    readonly pessimistic: boolean;
  }[];
}

export type { Common as QuestionReport };

/** A result as it flows between stages. */
export type SequenceWithEvidence = (SequenceResult | SequenceCheck) & { evidence(): Promise<{ harness(): Harness }> };
