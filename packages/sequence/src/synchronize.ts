import { checkLimit, DEFAULT_LIMITS, Deadline, type Effort, InputError, type Limits, range } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { type Task, Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { type Absence, Board } from "./board.ts";
import { describeEnd, describeQuestion, knownOnly, namesOf } from "./describe.ts";
import { knownValues } from "./known-values.ts";
import { buildMachine, type Machine, type Sequence, withHeld } from "./machine.ts";
import { type Obstacle, searchAsInPaper } from "./paper/search.ts";
import { type Bit, poseQuestion, type Question, type QuestionOptions } from "./question.ts";
import { endState, relax } from "./relax.ts";
import { replay } from "./replay.ts";
import { tabulateResponses } from "./responses.ts";
import type { SequenceResult } from "./result.ts";
import { searchAll } from "./search/portfolio.ts";
import { synchronizeTable } from "./table/synchronize.ts";

export interface SearchOptions extends QuestionOptions, Effort {
  readonly maxLength?: number;
  readonly limits?: Limits;
}

export interface SynchronizeOptions extends SearchOptions {
  /** `paper` is the published fragment search: it proves no bound and no absence. */
  readonly engine?: "auto" | "paper";
}

/** The share of a time limit, and the most seconds, kept back for relaxing the sequence. */
const RESERVE = { share: 0.1, seconds: 3 };
/** What only adds to a finished answer gets this long. */
const EXTRA_SECONDS = 0.25;
/** The paper's method cannot prove absence, so it needs an end. */
const PAPER_LENGTH = 32;

/** Finds the shortest input sequence that brings the flip-flops to one state from any start, or proves there is none. */
export function synchronize(netlist: Netlist, backend: Backend, options: SynchronizeOptions = {}): SequenceResult {
  if (netlist.stateTable) return synchronizeTable(netlist, netlist.stateTable, backend, options);
  return search(poseQuestion(netlist, options), backend, options);
}

/** Finds the shortest input sequence after which the outputs seen tell the state, or proves that there is none. */
export function home(netlist: Netlist, backend: Backend, options: Omit<SearchOptions, "state"> = {}): SequenceResult {
  if (options.semantics === "ternary") throw new InputError("a homing sequence is defined under exact semantics only");
  return search(poseQuestion(netlist, options, true), backend, options);
}

function search(question: Question, backend: Backend, options: SynchronizeOptions): SequenceResult {
  const { deadline = new Deadline(), limits = DEFAULT_LIMITS, engine, progress } = options;
  checkLimit(limits, "frames", options.maxLength ?? 0, {});
  const board = new Board(options.maxLength ?? (engine === "paper" ? PAPER_LENGTH : limits.frames), limits.frames);
  const machine = buildMachine(question);
  const seconds = deadline.secondsLeft;
  const workshop = new Workshop(
    backend,
    deadline.within(seconds - Math.min(RESERVE.seconds, seconds * RESERVE.share)),
    options.seed,
  );
  const showBounds = (): void =>
    progress?.({
      label: `the length is at least ${board.lowerBound}${board.best ? ` and at most ${board.best.sequence.length}` : "; no sequence yet"}`,
    });
  const outcome = workshop.finish<true | Obstacle | "found">(
    engine === "paper" ? searchAsInPaper(machine, board, workshop) : searchAll(machine, board, workshop, showBounds),
  );
  const stopped = board.isDecided ? undefined : (workshop.stopped ?? "limit");
  const common = {
    kind: question.homing ? "homing" : "synchronizing",
    ...describeQuestion(question),
    stopped,
  } as const;
  workshop.deadline = deadline;
  if (board.absence) return { status: "none", ...common, ...describeAbsence(question, board.absence, workshop) };
  const { best, lowerBound } = board;
  const obstacle = outcome === true || outcome === "found" ? undefined : outcome;
  if (!best)
    return { status: "unknown", ...common, lowerBound, ...(obstacle && { obstacle, maxLength: board.maxLength }) };
  return {
    status: "found",
    ...common,
    shortest: board.isDecided,
    lowerBound,
    method: best.method,
    ...finishSequence(machine, best.sequence, workshop),
  };
}

function finishSequence(machine: Machine, found: Sequence, workshop: Workshop) {
  const { question } = machine;
  const loose = found.map((vector) => vector.slice());
  const state = question.homing ? new Map<number, Bit>() : endState(machine, found, workshop);
  const relaxed =
    workshop.finish(relax({ ...machine, question: { ...question, wanted: state } }, loose, workshop)) === true;
  const sequence = withHeld(question, loose);
  replay(question, sequence, state);
  const description = describeEnd(question, sequence, [state]);
  if (question.homing) return { ...description, relaxed, ...tabulateResponses(machine, sequence, workshop) };
  if (!description.pessimistic?.length) return { ...description, relaxed };
  // Simulation shows X where there is none, so work out what is really known in each cycle.
  workshop.deadline = workshop.deadline.withinWork(EXTRA_SECONDS);
  const known = workshop.finish(
    knownValues(
      machine,
      sequence,
      range(sequence.length).map((cycle) => cycle + 1),
      workshop,
    ),
  );
  return {
    ...(known
      ? describeEnd(
          question,
          sequence,
          known.map((values) => knownOnly(machine.registers, values)),
        )
      : description),
    relaxed,
  };
}

/** Where the proof names no single flip-flop, asks about each by itself for a moment. */
function describeAbsence(question: Question, { method, neverKnown, blocking }: Absence, workshop: Workshop) {
  const never = new Set(neverKnown);
  function* askEach(): Task<true> {
    for (const register of blocking) {
      const board = new Board(DEFAULT_LIMITS.frames, DEFAULT_LIMITS.frames);
      const task = searchAll(buildMachine({ ...question, targets: [register] }), board, workshop);
      while (!board.best && !task.next().done) yield;
      task.return(true);
      if (board.absence) never.add(register);
    }
    return true;
  }
  workshop.deadline = workshop.deadline.withinWork(EXTRA_SECONDS);
  if (never.size === 0 && !question.homing) workshop.finish(askEach());
  return {
    method,
    neverKnown: namesOf(question, [...never]),
    blocking: namesOf(question, never.size > 0 ? [...never] : blocking),
  };
}
