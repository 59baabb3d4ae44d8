import { range } from "@careset/core";
import { FALSE, imageOf } from "@careset/netlist";
import { type Claim, cycleOf, Frames, type Invariant } from "./frames.ts";
import { Judge } from "./judge.ts";
import type { System } from "./system.ts";
import type { Task, Workshop } from "./task.ts";

/**
 * Checks with a fresh graph and fresh solvers that an invariant holds at the start and is kept by every step, and with
 * `excludesTarget`, that it does so. If not, the engine that claimed it is wrong.
 */
export function* checkInvariant(
  system: System,
  invariant: Invariant,
  excludesTarget: boolean,
  workshop: Workshop,
): Task {
  const cone = cycleOf(system);
  for (const fromStart of [true, false]) {
    const frames = new Frames(system, cone, fromStart);
    const claims: Claim[] = [];
    for (const cycle of range(invariant.depth + (fromStart ? 0 : 1))) {
      const own = frames.add(invariant);
      if (!fromStart && cycle < invariant.depth) frames.assume(own);
      else for (const claim of own) claims.push(claim);
      if (excludesTarget && !fromStart && cycle === 0) claims.push([imageOf(frames.images, system.target), FALSE]);
    }
    const judge = new Judge(frames.aig, frames.assumed, workshop);
    for (const [own, wanted] of claims) {
      if ((yield* judge.differ(own, wanted, Number.POSITIVE_INFINITY)) !== "unsat")
        throw new Error("an invariant does not hold when it is checked again");
    }
    judge.dispose();
  }
}
