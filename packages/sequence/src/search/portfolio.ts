import { workClock } from "@careset/core";
import { type Entrant, race, type Task, type Workshop, whileTrue } from "@careset/reach";
import type { Board } from "../board.ts";
import { buildMachine, type Machine } from "../machine.ts";
import { leapsFor, searchBounded } from "./bounded.ts";
import { climbTernary, mergeGreedily } from "./greedy.ts";
import { decideBySample } from "./pairs.ts";
import { boundByParts } from "./parts.ts";
import { shorten } from "./shorten.ts";
import { searchSubsets } from "./subsets.ts";

/** Once every allowed length is excluded, a proof that no length works gets at least this long. */
const LAST_TRY_MILLISECONDS = 1000;

/** Once some sequence is known, all that a task could still prove is that there is none. Its time goes to shortening. */
function* untilFound(machine: Machine, board: Board, workshop: Workshop, task: Task<undefined>): Task<undefined> {
  yield* whileTrue(() => !board.best, task);
  return yield* shorten(machine, board, workshop);
}

function entrantsFor(machine: Machine, board: Board, workshop: Workshop): Entrant<never>[] {
  const { question } = machine;
  const isWhole = !question.homing && question.wanted.size === 0 && machine.targets.length === machine.registers.length;
  const bounded = { task: searchBounded(machine, board, workshop), share: 2 };
  const proof = {
    task: untilFound(
      machine,
      board,
      workshop,
      (isWhole && question.semantics === "exact" ? mergeGreedily : decideBySample)(machine, board, workshop),
    ),
    share: 2,
    delay: 2,
  };
  const leaps = leapsFor(machine, board, workshop);
  if (question.homing) return [bounded, proof, leaps];
  if (question.semantics === "ternary")
    return [bounded, proof, leaps, ...(isWhole ? [{ task: climbTernary(machine, board, workshop), delay: 50 }] : [])];
  // What leaves no X also synchronizes, and is far cheaper to find.
  const ternary = searchBounded(buildMachine({ ...question, semantics: "ternary" }), board, workshop, false);
  const subsets = { task: searchSubsets(machine, board), share: 2, delay: 20 };
  const parts = isWhole ? [{ task: boundByParts(machine, board, workshop), share: 6, delay: 300 }] : [];
  return [{ task: ternary }, bounded, proof, leaps, subsets, ...parts];
}

/** Runs all methods that fit the question. */
export function searchAll(machine: Machine, board: Board, workshop: Workshop, onTurn?: () => void): Task<true> {
  return untilDecided(board, entrantsFor(machine, board, workshop), onTurn);
}

/** Runs methods side by side, until the bounds meet or one proves that there is no sequence. */
export function* untilDecided(board: Board, entrants: readonly Entrant<never>[], onTurn?: () => void): Task<true> {
  const elapsed = workClock.start();
  const all = race(entrants);
  let giveUp = Number.POSITIVE_INFINITY;
  try {
    while (!board.isDecided && elapsed() < giveUp && !all.next().done) {
      if (board.lowerBound > board.maxLength) giveUp = Math.min(giveUp, 2 * elapsed() + LAST_TRY_MILLISECONDS);
      onTurn?.();
      yield;
    }
  } finally {
    all.return(undefined);
  }
  return true;
}
