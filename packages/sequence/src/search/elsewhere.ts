import { Deadline } from "@careset/core";
import { Aig } from "@careset/netlist";
import { type Task, Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { Board } from "../board.ts";
import type { Machine } from "../machine.ts";
import { leapsFor, searchBounded } from "./bounded.ts";
import { untilDecided } from "./portfolio.ts";

/** What another thread needs to prove a lower bound. The machine comes without its netlist. */
export interface BoundErrand {
  readonly machine: Machine;
  readonly lowerBound: number;
  readonly maxLength: number;
  readonly seed: number;
}

/** Runs `proveBound` in another thread, until the deadline. */
export type ForkBound = (errand: BoundErrand, deadline: Deadline) => Promise<number | undefined>;

/** Work that ends sooner would not repay starting a thread. */
const ALONE_MILLISECONDS = 700;
/** So much before the deadline it must answer. */
const MARGIN_SECONDS = 1;

export function proveBound(
  { machine, lowerBound, maxLength, seed }: BoundErrand,
  backend: Backend,
  deadline: Deadline,
): number {
  // Copying between threads drops prototypes.
  Object.setPrototypeOf(machine.aig, Aig.prototype);
  const [board, workshop] = [new Board(maxLength, maxLength), new Workshop(backend, deadline, seed)];
  board.exclude(lowerBound - 1);
  workshop.finish(
    untilDecided(board, [
      { task: searchBounded(machine, board, workshop), share: 2 },
      leapsFor(machine, board, workshop),
    ]),
  );
  return board.lowerBound;
}

/**
 * Runs a search while another thread proves lower bounds. Its bound is taken only where that ends the search, or once the
 * search has ended, so the sequence is the one that a single thread finds.
 */
export async function withBoundElsewhere<T>(
  task: Task<T>,
  machine: Machine,
  board: Board,
  workshop: Workshop,
  fork: ForkBound,
): Promise<T | undefined> {
  const begin = performance.now() + ALONE_MILLISECONDS;
  let own: Deadline | undefined;
  let bound: number | undefined;
  let failure: unknown;
  function* watched(): Task<T> {
    for (let step = task.next(); ; step = task.next()) {
      if (step.done) return step.value;
      if (failure) throw failure;
      if (bound !== undefined && bound === board.best?.sequence.length) board.exclude(bound - 1);
      if (!own && performance.now() > begin) {
        own = new Deadline(workshop.deadline.secondsLeft - MARGIN_SECONDS);
        const errand = {
          machine: { ...machine, question: { ...machine.question, netlist: undefined as never } },
          lowerBound: board.lowerBound,
          maxLength: Math.min(board.maxLength, (board.best?.sequence.length ?? Number.POSITIVE_INFINITY) - 1),
          seed: (workshop.seed ?? 1) + 1,
        };
        fork(errand, own).then(
          (proved) => {
            bound = proved;
          },
          (error: unknown) => {
            failure = error;
          },
        );
      }
      yield;
    }
  }
  try {
    return await workshop.finishWithPauses(watched());
  } catch (error) {
    if (!workshop.stopped) throw error;
    if (bound !== undefined) board.exclude(bound - 1);
    return undefined;
  } finally {
    own?.interrupt();
  }
}
