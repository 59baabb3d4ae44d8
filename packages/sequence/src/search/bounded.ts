import type { AigSolver } from "@careset/cnf";
import { type Entrant, forAWhile, type Run, type Task, type Workshop, whileTrue } from "@careset/reach";
import type { Board } from "../board.ts";
import type { Machine } from "../machine.ts";
import { firstPair, fixedRun, type Pair, Unrolling } from "../unrolling.ts";
import { findMiss, plainer } from "./miss.ts";

const FIRST_TRY_MILLISECONDS = 100;
const [FADING, LEAST_SHARE] = [0.7, 0.25];

/**
 * Decides lengths in one incremental solver. Under ternary semantics there is one run, and a model is a sequence. Under
 * exact semantics it asks for a sequence that works for a sample of runs, looks for a run that the sequence misses, adds
 * that to the sample, and asks again. A ternary search may also serve an exact question, but then it `proves` no bound.
 */
class Lengths {
  readonly unrolling: Unrolling;
  /** All lengths below it are too short. */
  private lowest = 1;
  private readonly sample: Pair[];

  constructor(
    private readonly machine: Machine,
    private readonly board: Board,
    private readonly workshop: Workshop,
    private readonly proves: boolean,
    /** Runs start at all 1 and near all 0, and not at random. */
    private readonly isPlain: boolean,
  ) {
    this.unrolling = new Unrolling(machine, [], workshop.seed === undefined ? undefined : workshop.random);
    const level = (bit: number): Run => fixedRun(machine, new Uint8Array(machine.next.length).fill(bit), bit);
    this.sample = [
      isPlain && machine.question.semantics === "exact" ? [level(1), level(0)] : firstPair(machine, workshop.random),
    ];
  }

  get first(): number {
    return Math.max(this.lowest, this.board.lowerBound);
  }

  get last(): number {
    return Math.min(this.board.maxLength, (this.board.best?.sequence.length ?? Number.POSITIVE_INFINITY) - 1);
  }

  /** Ends when the length is no longer open, whichever method has closed it. */
  *decide(sat: AigSolver, length: number): Task<true> {
    const { machine, board, workshop, unrolling, sample } = this;
    const ternary = machine.question.semantics === "ternary";
    const isOpen = (): boolean => length >= this.first && length <= this.last;
    while (isOpen()) {
      const goals = sample.map((pair) => unrolling.goal(pair, length));
      const answer = yield* whileTrue(isOpen, workshop.possible(sat, goals));
      if (answer === false) {
        this.lowest = length + 1;
        if (this.proves) board.exclude(length);
      }
      if (!answer) break;
      const sequence = unrolling.sequenceIn(sat, length);
      const miss = ternary ? undefined : yield* findMiss(machine, sequence, sample[0][0], workshop);
      if (miss) sample.push(this.isPlain ? plainer(machine, sequence, miss) : miss);
      else board.offer(sequence, ternary ? "two-rail search" : "sampled search");
    }
    return true;
  }
}

/** Tries one length after another. */
export function searchBounded(machine: Machine, board: Board, workshop: Workshop, proves = true): Task<undefined> {
  const lengths = new Lengths(machine, board, workshop, proves, true);
  return workshop.withSolver(
    lengths.unrolling.aig,
    function* (sat): Task<undefined> {
      while (lengths.first <= lengths.last) yield* lengths.decide(sat, lengths.first);
    },
    "few",
  );
}

/** Tries lengths above the lowest open one, each for a while, so that one hard length does not hide the easy ones. */
function* searchByLeaps(machine: Machine, board: Board, workshop: Workshop, onRound: () => void): Task<undefined> {
  for (let round = 0; ; round++) {
    onRound();
    const milliseconds = FIRST_TRY_MILLISECONDS * 2 ** round;
    const lengths = new Lengths(machine, board, workshop, true, round % 2 === 1);
    if (lengths.first > lengths.last) return undefined;
    yield* workshop.withSolver(
      lengths.unrolling.aig,
      function* (sat): Task {
        const isDecided = (length: number): Task<true | undefined> =>
          forAWhile(milliseconds, lengths.decide(sat, length));
        while (board.best && lengths.first <= lengths.last && (yield* isDecided(lengths.last)));
        for (let step = 1; step <= lengths.first && lengths.first + step < lengths.last; step *= 2)
          yield* isDecided(lengths.first + step);
      },
      "few",
    );
  }
}

/** Leaps get less time with each round that finds no shorter sequence, since the lowest length has to be decided anyway. */
export function leapsFor(machine: Machine, board: Board, workshop: Workshop): Entrant<never> {
  let best = board.best;
  const onRound = (): void => {
    entrant.share = board.best === best ? Math.max(LEAST_SHARE, entrant.share * FADING) : 1;
    best = board.best;
  };
  const entrant = { task: searchByLeaps(machine, board, workshop, onRound), share: 1, delay: 40 };
  return entrant;
}
