import {
  following,
  holdsInitially,
  type Leaders,
  literalsOf,
  outside,
  reduce,
  type StateCube,
  type System,
} from "./system.ts";
import type { Task, Workshop } from "./task.ts";

/**
 * Checks with a fresh graph and a fresh solver that "every bit follows its leader, and the state is in none of these
 * cubes" holds at the start, is kept by every step, and excludes the target. If not, the engine that claimed it is wrong.
 */
export function* checkInvariant(
  system: System,
  leaders: Leaders,
  cubes: readonly StateCube[],
  workshop: Workshop,
): Task {
  if (cubes.some((cube) => holdsInitially(system, cube))) throw new Error("an invariant excludes the start state");
  const { aig, state, next, target } = reduce(system, leaders);
  const strays = next.map((literal, bit) => aig.xor(literal, following(system, leaders, bit, next)));
  const entries = cubes.map((cube) => aig.andAll(literalsOf(cube, next)));
  yield* workshop.withSolver(aig, function* (sat): Task {
    for (const cube of cubes) sat.require(outside(cube, state));
    for (const breach of [target, ...strays, ...entries]) {
      if (yield* workshop.possible(sat, [breach]))
        throw new Error("an invariant does not hold when it is checked again");
    }
  });
}
