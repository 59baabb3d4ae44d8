import { range } from "@careset/core";
import { FALSE } from "@careset/netlist";
import type { Run, Task, Workshop } from "@careset/reach";
import type { Machine, Sequence } from "../machine.ts";
import { fixedRun, type Pair, Unrolling } from "../unrolling.ts";

const MOST_TRIES = 40;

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

/**
 * A missed pair whose second start is as near to all 0 as it can be. Against a first start of all 1, whole shift
 * registers then fold into constants, where mixed contents would leave the solver to count.
 */
export function plainer(machine: Machine, sequence: Sequence, pair: Pair): Pair {
  let [anchor, run] = pair;
  for (let size = run.start.length, tries = 0; size > 0 && tries < MOST_TRIES; size >>= 1) {
    for (let at = 0; at < run.start.length && tries < MOST_TRIES; at += size) {
      const start = Uint8Array.from(run.start);
      if (!start.subarray(at, at + size).includes(1)) continue;
      const other = { ...run, start: start.fill(0, at, at + size) };
      tries++;
      if (new Unrolling(machine, sequence).goal([anchor, other], sequence.length) === FALSE) run = other;
    }
  }
  return [anchor, run];
}
