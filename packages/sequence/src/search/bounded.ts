import type { Task, Workshop } from "@careset/reach";
import type { Board } from "../board.ts";
import type { Machine } from "../machine.ts";
import { firstPair, Unrolling } from "../unrolling.ts";
import { findMiss } from "./miss.ts";

/**
 * Tries one length after another in one incremental solver. Under ternary semantics there is one run, and a model is a
 * sequence. Under exact semantics it asks for a sequence that works for a sample of runs, looks for a run that the
 * sequence misses, adds that to the sample, and asks again. A ternary search may also serve an exact question, but
 * then it `proves` no bound.
 */
export function searchBounded(machine: Machine, board: Board, workshop: Workshop, proves = true): Task<undefined> {
  const unrolling = new Unrolling(machine);
  const ternary = machine.question.semantics === "ternary";
  const sample = [firstPair(machine, workshop.random)];
  return workshop.withSolver(
    unrolling.aig,
    function* (sat): Task<undefined> {
      for (let length = board.lowerBound; length <= board.maxLength; ) {
        if (board.best && length >= board.best.sequence.length) break;
        if (
          !(yield* workshop.possible(
            sat,
            sample.map((pair) => unrolling.goal(pair, length)),
          ))
        ) {
          if (proves) board.exclude(length);
          length++;
          continue;
        }
        const sequence = unrolling.sequenceIn(sat, length);
        const miss = ternary ? undefined : yield* findMiss(machine, sequence, sample[0][0], workshop);
        if (miss) sample.push(miss);
        else board.offer(sequence, ternary ? "two-rail search" : "sampled search");
      }
    },
    "few",
  );
}
