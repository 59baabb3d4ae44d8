import type { BitMatrix, StopReason } from "@careset/core";
import type { Aig, Literal } from "@careset/netlist";
import type { EngineReport } from "./result.ts";
import type { Subject } from "./subject.ts";

/** A literal that is true wherever one demand on one output is met, or is excused by a don't-care. */
export interface Goal {
  readonly literal: Literal;
  /** An index into the problem's `checks`. */
  readonly check: number;
  /** The literal is the goal's cofactor on this cube: `2 * i + v` says that input i is v. */
  readonly cube?: readonly number[];
}

/** An input vector, over all inputs of the problem's graph, that lies in a cube and makes one of its goals false. */
export interface Refutation {
  readonly goal: number;
  readonly cube: number;
  readonly inputs: Uint8Array;
  /** The goal as it stood when it was refuted. A later engine may replace the problem's graph. */
  readonly aig: Aig;
  readonly literal: Literal;
}

/**
 * Verification as a shrinking list of obligations. An obligation is a cube and a goal: the goal must be true on the
 * whole cube. An engine takes a problem and returns one with fewer open obligations.
 */
export interface Problem {
  readonly subject: Subject;
  /** The names of the things that are checked: outputs, and for two netlists also the parts of paired registers. */
  readonly checks: readonly string[];
  readonly aig: Aig;
  /** For two netlists: the first node that the specification does not have. */
  readonly seam?: number;
  /** A name for each input of the graph. */
  readonly inputNames: readonly string[];
  /** Column `2 * i + v` is set where the cube needs input i of the graph to be v. */
  readonly cubes: BitMatrix;
  readonly goals: readonly Goal[];
  /** A row for each cube and a column for each goal. Once a check is refuted, its other obligations are dropped. */
  readonly open: BitMatrix;
  /** The number of obligations that each check had at the start. */
  readonly totals: readonly number[];
  /** At most one for each check. */
  readonly refutations: readonly Refutation[];
  readonly engines: readonly EngineReport[];
  /** Why the last engine stopped early, if it did. */
  readonly stopped?: StopReason;
}

/** The seconds of the work clock behind each report. */
export const workOfEngines = new WeakMap<EngineReport, number>();

const counts = new WeakMap<BitMatrix, number>();

/** A problem's matrix never changes, so it is counted only once. */
export function openCount({ open }: Pick<Problem, "open">): number {
  if (!counts.has(open)) counts.set(open, open.count());
  return counts.get(open) as number;
}

export function openGoals({ open, goals }: Pick<Problem, "open" | "goals">): number[] {
  return [...goals.keys()].filter((goal) => open.nextRow(goal, 0) >= 0);
}
