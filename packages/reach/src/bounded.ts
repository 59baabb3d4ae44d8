import type { System } from "./system.ts";
import type { Task, Workshop } from "./task.ts";
import { type Sequence, Unroller } from "./unrolling.ts";

const MOST_NODES = 3e6;

/** The shortest inputs whose last vector makes the target true, if they take no more than `cycles`. */
export function searchBounded(system: System, cycles: number, workshop: Workshop): Task<Sequence | undefined> {
  const { aig, next, target } = system;
  const unroller = new Unroller({ ...system, cone: aig.cone([...next, target]), watched: [target] });
  const run = { start: system.initial, noise: () => [] };
  return workshop.withSolver(
    unroller.aig,
    function* (sat): Task<Sequence | undefined> {
      for (let length = 1; length <= cycles && unroller.aig.count < MOST_NODES; length++)
        if (yield* workshop.possible(sat, [unroller.frameAfter(run, length).watched[0]]))
          return unroller.sequenceIn(sat, length);
      return undefined;
    },
    "few",
  );
}
