import { type Entrant, race, type Task, type Workshop } from "@careset/reach";
import type { Board } from "../board.ts";
import { buildMachine, type Machine } from "../machine.ts";
import { searchBounded } from "./bounded.ts";
import { climbTernary, mergeGreedily } from "./greedy.ts";
import { decideBySample } from "./pairs.ts";
import { searchSubsets } from "./subsets.ts";

/** Once every allowed length is excluded, a proof that no length works gets at least this long. */
const LAST_TRY_MILLISECONDS = 1000;

/** A task that ends as soon as some sequence is known, since all that it could still prove is that there is none. */
function* untilFound(board: Board, task: Task<undefined>): Task<undefined> {
  try {
    while (!board.best && !task.next().done) yield;
  } finally {
    task.return(undefined);
  }
  return undefined;
}

function entrantsFor(machine: Machine, board: Board, workshop: Workshop): Entrant<never>[] {
  const { question } = machine;
  const isWhole = !question.homing && question.wanted.size === 0 && machine.targets.length === machine.registers.length;
  const bounded = { task: searchBounded(machine, board, workshop), share: 2 };
  const proof = {
    task: untilFound(
      board,
      (isWhole && question.semantics === "exact" ? mergeGreedily : decideBySample)(machine, board, workshop),
    ),
    share: 2,
    delay: 2,
  };
  if (question.homing) return [bounded, proof];
  if (question.semantics === "ternary")
    return [bounded, proof, ...(isWhole ? [{ task: climbTernary(machine, board, workshop), delay: 50 }] : [])];
  // What leaves no X also synchronizes, and is far cheaper to find.
  const ternary = searchBounded(buildMachine({ ...question, semantics: "ternary" }), board, workshop, false);
  return [{ task: ternary }, bounded, proof, { task: searchSubsets(machine, board), share: 2, delay: 20 }];
}

/** Runs all methods that fit the question. */
export function searchAll(machine: Machine, board: Board, workshop: Workshop, onTurn?: () => void): Task<true> {
  return untilDecided(board, entrantsFor(machine, board, workshop), onTurn);
}

/** Runs methods side by side, until the bounds meet or one proves that there is no sequence. */
export function* untilDecided(board: Board, entrants: readonly Entrant<never>[], onTurn?: () => void): Task<true> {
  const started = performance.now();
  const all = race(entrants);
  let giveUp = Number.POSITIVE_INFINITY;
  try {
    while (!board.isDecided && performance.now() < giveUp && !all.next().done) {
      if (board.lowerBound > board.maxLength)
        giveUp = Math.min(giveUp, 2 * performance.now() - started + LAST_TRY_MILLISECONDS);
      onTurn?.();
      yield;
    }
  } finally {
    all.return(undefined);
  }
  return true;
}
