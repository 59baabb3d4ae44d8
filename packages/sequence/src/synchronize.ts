import { checkLimit, DEFAULT_LIMITS, Deadline, type Effort, InputError, type Limits } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { type Task, Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { Board } from "./board.ts";
import { describeQuestion } from "./describe.ts";
import { describeAbsence, finishSequence } from "./finish.ts";
import { buildMachine, type Machine } from "./machine.ts";
import { type Obstacle, searchAsInPaper } from "./paper/search.ts";
import { poseQuestion, type Question, type QuestionOptions } from "./question.ts";
import type { SequenceResult } from "./result.ts";
import { type ForkBound, withBoundElsewhere } from "./search/elsewhere.ts";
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

/** The same as `synchronize` or `home`, while a second thread proves lower bounds. */
export async function searchInThreads(
  netlist: Netlist,
  homing: boolean,
  backend: Backend,
  options: SynchronizeOptions,
  fork: ForkBound,
): Promise<SequenceResult> {
  if (options.engine === "paper" || (netlist.stateTable && !homing)) return synchronize(netlist, backend, options);
  const prepared = prepare(poseQuestion(netlist, options, homing), backend, options);
  const { task, machine, board, workshop } = prepared;
  return conclude(prepared, await withBoundElsewhere(task, machine, board, workshop, fork), options);
}

type Outcome = true | Obstacle | "found";

interface Search {
  readonly machine: Machine;
  readonly board: Board;
  readonly workshop: Workshop;
  readonly task: Task<Outcome>;
}

function search(question: Question, backend: Backend, options: SynchronizeOptions): SequenceResult {
  const prepared = prepare(question, backend, options);
  return conclude(prepared, prepared.workshop.finish(prepared.task), options);
}

function prepare(question: Question, backend: Backend, options: SynchronizeOptions): Search {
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
  const task =
    engine === "paper" ? searchAsInPaper(machine, board, workshop) : searchAll(machine, board, workshop, showBounds);
  return { machine, board, workshop, task };
}

function conclude(
  { machine, board, workshop: searcher }: Search,
  outcome: Outcome | undefined,
  { deadline = new Deadline(), seed }: SynchronizeOptions,
): SequenceResult {
  const { question } = machine;
  const stopped = board.isDecided ? undefined : (searcher.stopped ?? "limit");
  const common = {
    kind: question.homing ? "homing" : "synchronizing",
    ...describeQuestion(question),
    stopped,
  } as const;
  // Fresh random choices, since those of the search depend on when it ended.
  const workshop = new Workshop(searcher.backend, deadline, seed);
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
