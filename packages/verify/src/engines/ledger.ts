import { BitMatrix, Deadline, type Effort, workClock } from "@careset/core";
import { openCount, openGoals, type Problem, type Refutation, workOfEngines } from "../problem/problem.ts";
import type { EngineReport } from "../problem/result.ts";

const REPORT_MILLISECONDS = 250;

/** An engine's working copy of a problem: it strikes obligations off as it proves them, and records refutations. */
export class Ledger {
  readonly open: BitMatrix;
  readonly refutations: Refutation[];
  readonly statistics: Record<string, number | string> = {};
  /** Further fields for the engine's report. */
  details: Pick<EngineReport, "vectors" | "outcomes" | "pieces"> = {};
  /** Comes sooner once something is refuted: see `EngineOptions.secondsAfterFailure`. */
  deadline: Deadline;
  /** Obligations that were given up because their check failed. */
  dropped = 0;
  private nextReport = performance.now() + REPORT_MILLISECONDS;

  constructor(
    readonly problem: Problem,
    private readonly name: string,
    private readonly options: EngineOptions,
  ) {
    this.open = options.inPlace
      ? new BitMatrix(problem.open.rows, problem.open.columns, problem.open.words)
      : problem.open.clone();
    this.refutations = [...problem.refutations];
    this.deadline = options.deadline ?? new Deadline();
    if (this.refutations.length > 0) this.deadline = this.deadline.withinWork(options.secondsAfterFailure);
  }

  get openGoals(): number[] {
    return openGoals({ open: this.open, goals: this.problem.goals });
  }

  /** Whether to stop now. Engines ask between small pieces of work, which is also when progress is reported: the `share` of their own work if they give it, else that of the obligations. */
  shouldStop(share?: number): boolean {
    if (this.options.progress && performance.now() > this.nextReport) {
      const total = this.problem.totals.reduce((sum, count) => sum + count, 0);
      this.options.progress({
        label: this.name,
        done: share === undefined ? total - this.open.count() : share * total,
        total,
      });
      this.nextReport = performance.now() + REPORT_MILLISECONDS;
    }
    return this.deadline.expired;
  }

  /** `inputs` must lie in the cube and make the goal false. The rest of the check's obligations no longer matter. */
  refute(goal: number, cube: number, inputs: Uint8Array): void {
    const { goals, aig } = this.problem;
    if (this.refutations.some((known) => goals[known.goal].check === goals[goal].check)) return;
    for (const literal of goals[goal].cube ?? []) inputs[literal >> 1] = literal & 1;
    if (this.refutations.push({ goal, cube, inputs, aig, literal: goals[goal].literal }) === 1)
      this.deadline = this.deadline.withinWork(this.options.secondsAfterFailure);
    this.dropCheck(goals[goal].check);
  }

  /** The vector of a cube in which all free inputs take their value from `rest`. */
  pointOf(cube: number, rest: Uint8Array = new Uint8Array(this.problem.aig.inputs.length)): Uint8Array {
    for (const literal of this.problem.cubes.columnsOf(cube)) rest[literal >> 1] = literal & 1;
    return rest;
  }

  dropCheck(check: number): void {
    const { goals } = this.problem;
    for (let goal = 0; goal < goals.length; goal++) {
      if (goals[goal].check !== check) continue;
      this.dropped += this.open.countColumn(goal);
      this.open.clearColumn(goal);
    }
  }
}

export interface EngineOptions extends Effort {
  /** Once an output has failed the verdict is known, so the search for other failing outputs may be cut short. */
  readonly secondsAfterFailure?: number;
  /** The caller will not use the given problem again, so its obligations need not be copied. */
  readonly inPlace?: boolean;
}

/** Runs an engine's work under its deadline, and returns the problem that is left, with a report of the engine. */
export function runEngine(
  problem: Problem,
  name: string,
  options: EngineOptions,
  work: (ledger: Ledger) => void,
): Problem {
  const [started, elapsed] = [performance.now(), workClock.start()];
  const ledger = new Ledger(problem, name, options);
  const before = openCount(problem);
  const stopped = before === 0 ? undefined : (ledger.deadline.guard(() => work(ledger)) ?? ledger.deadline.reason);
  const { open, refutations, statistics } = ledger;
  const refuted = new Set(refutations.slice(problem.refutations.length).map(({ goal }) => problem.goals[goal].check));
  for (const check of refuted) ledger.dropCheck(check);
  const left = openCount({ open });
  const seconds = (performance.now() - started) / 1000;
  const report = {
    name,
    proved: before - ledger.dropped - left,
    refuted: refuted.size,
    open: left,
    seconds,
    statistics,
    ...ledger.details,
  };
  workOfEngines.set(report, elapsed() / 1000);
  return { ...problem, open, refutations, engines: [...problem.engines, report], stopped };
}
