import type { Effort } from "@careset/core";
import type { CubeSystem } from "@careset/isf";
import type { Netlist, Ties } from "@careset/netlist";
import { pairSystem } from "./pair-system.ts";
import type { MatchRule } from "./pairing.ts";
import type { Problem } from "./problem.ts";

export type Spec = CubeSystem | Netlist;

export interface PairOptions extends Effort {
  readonly match?: MatchRule;
  /** Inputs of either side to hold at 0 or 1. */
  readonly tie?: Ties;
}

/** Pairs the ports of a PLA and a netlist, and lists what has to be proved. `poseProblem` also takes a netlist as the specification. */
export function pair(spec: CubeSystem, netlist: Netlist, options: PairOptions = {}): Problem {
  return pairSystem(spec, netlist, options.match ?? "auto", options);
}
