import { range } from "@careset/core";
import { FALSE } from "@careset/netlist";
import type { Run, Task, Workshop } from "@careset/reach";
import type { Machine, Sequence } from "../machine.ts";
import { fixedRun, type Pair, Unrolling } from "../unrolling.ts";

/**
 * A pair of runs for which a fully specified sequence does not work; if there is none, the sequence is proved. To
 * synchronize, it is enough that every run ends like one, the anchor.
 */
export function* findMiss(
  machine: Machine,
  sequence: Sequence,
  anchor: Run,
  workshop: Workshop,
): Task<Pair | undefined> {
  const unrolling = new Unrolling(machine, sequence);
  const free = unrolling.anyRun(workshop.random);
  const other = machine.question.homing ? unrolling.anyRun(workshop.random) : anchor;
  for (let length = 1; length <= sequence.length; length++) {
    unrolling.stateAfter(free, length);
    unrolling.stateAfter(other, length);
    yield;
  }
  const missed = unrolling.goal([other, free], sequence.length) ^ 1;
  if (missed === FALSE) return undefined;
  return yield* workshop.withSolver(unrolling.aig, function* (sat): Task<Pair | undefined> {
    if (!(yield* workshop.possible(sat, [missed]))) return undefined;
    const valuesOf = (signals: ArrayLike<number>): Uint8Array =>
      Uint8Array.from(signals, (literal) => sat.value(literal));
    const inModel = (run: Run): Run => {
      const noise = range(sequence.length).map((cycle) => valuesOf(run.noise(cycle)));
      const later = fixedRun(machine, [], 1).noise(0);
      return { start: valuesOf(run.start), noise: (cycle) => noise[cycle] ?? later };
    };
    return [other === anchor ? anchor : inModel(other), inModel(free)];
  });
}
