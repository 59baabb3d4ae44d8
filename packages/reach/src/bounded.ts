import { FALSE } from "@careset/netlist";
import { choicesOf, chosen, type System, type Trace, transitionOf } from "./system.ts";
import type { Task, Workshop } from "./task.ts";
import { Unroller } from "./unrolling.ts";

const MOST_NODES = 4e6;

/** The target is known to be false in the first `cycles` cycles of every run. Engines raise it as they go. */
export interface Depth {
  cycles: number;
}

/** The shortest trace, if it has no more than `most` cycles and its unrolling fits in memory. */
export function searchBounded(system: System, depth: Depth, most: number, workshop: Workshop): Task<Trace | undefined> {
  const unroller = new Unroller(transitionOf(system, [system.target]));
  const { aig } = unroller;
  const choices = choicesOf(system).map(() => aig.addInput());
  const run = { start: chosen(system, system.start, aig, choices), noise: () => choices };
  return workshop.withSolver(aig, function* (sat): Task<Trace | undefined> {
    for (let length = 1; length <= most && aig.count < MOST_NODES; length++) {
      yield;
      const target = unroller.frameAfter(run, length).watched[0];
      if (length <= depth.cycles) continue;
      if (yield* workshop.possible(sat, [target]))
        return {
          choices: Uint8Array.from(choices, (choice) => sat.value(choice)),
          inputs: unroller.sequenceIn(sat, length),
        };
      if (target !== FALSE) sat.require([target ^ 1]);
      depth.cycles = Math.max(depth.cycles, length);
    }
    return undefined;
  });
}
