import { TRUE } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import type { Board } from "../board.ts";
import type { Machine, Sequence } from "../machine.ts";
import { firstPair, Unrolling } from "../unrolling.ts";
import { findMiss } from "./miss.ts";

/** Leaves ever smaller runs of cycles out of the best sequence, for as long as it still works. */
export function* shorten(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  const sample = [firstPair(machine, workshop.random)];
  function* works(sequence: Sequence): Task<boolean> {
    for (const pair of sample.toReversed()) {
      yield;
      if (new Unrolling(machine, sequence).goal(pair, sequence.length) !== TRUE) return false;
    }
    if (machine.question.semantics === "ternary") return true;
    const miss = yield* findMiss(machine, sequence, sample[0][0], workshop);
    if (miss) sample.push(miss);
    return !miss;
  }
  if (!board.best) return undefined;
  let { sequence, method } = board.best;
  for (let size = sequence.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at + size <= sequence.length && sequence.length <= board.best.sequence.length; ) {
      const rest = sequence.toSpliced(at, size);
      if (rest.length >= board.lowerBound && (yield* works(rest))) {
        sequence = rest;
        board.offer(sequence, method);
      } else at += size;
    }
  }
  return undefined;
}
