import { forAWhile, race, type Task, type Workshop } from "@careset/reach";
import { Board } from "../board.ts";
import { buildMachine, type Machine } from "../machine.ts";
import { searchAll } from "../search/portfolio.ts";
import { searchFragments } from "./fragments.ts";

/** Why the method ended with no sequence: it can find none, or none within the length allowed. */
export type Obstacle = "method" | "max-length";

const LAST_WORD_MILLISECONDS = 1000;

/** The paper's method. It finds ternary sequences only, so a search for those runs beside it, and tells why it fails. */
export function* searchAsInPaper(machine: Machine, board: Board, workshop: Workshop): Task<Obstacle | "found"> {
  const ternary = new Board(board.frames, board.frames);
  const judge = searchAll(buildMachine({ ...machine.question, semantics: "ternary" }), ternary, workshop);
  function* method(): Task<Obstacle | "found"> {
    yield* searchFragments(machine, board, workshop);
    if (board.best) return "found";
    yield* forAWhile(LAST_WORD_MILLISECONDS, judge);
    const isMissed = ternary.best !== undefined && ternary.best.sequence.length <= board.maxLength;
    return ternary.absence || isMissed ? "method" : "max-length";
  }
  function* hopeless(): Task<Obstacle | undefined> {
    yield* judge;
    return ternary.absence && "method";
  }
  return (yield* race([
    { task: method(), share: 4 },
    { task: hopeless(), delay: 20 },
  ])) as Obstacle | "found";
}
