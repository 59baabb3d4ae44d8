import { AigSolver } from "@careset/cnf";
import { type Deadline, Random, Stopped, type StopReason, workClock } from "@careset/core";
import { type Aig, FALSE, type Literal } from "@careset/netlist";
import type { Answer, Backend, Solver, Workload } from "@careset/sat";

/** Work that yields now and then, so that several methods can share one thread. */
export type Task<T = void> = Generator<void, T, void>;

const FIRST_CONFLICTS = 1000;
const MOST_CONFLICTS = 20_000;
const SLICE_MILLISECONDS = 250;
const STEP_NANOSECONDS = 3000;

/** What the tasks of one search share. */
export class Workshop {
  readonly random: Random;
  /** Why the last task did not finish. */
  stopped: StopReason | undefined;
  private readonly solvers = new Set<AigSolver>();

  constructor(
    readonly backend: Backend,
    public deadline: Deadline,
    readonly seed?: number,
  ) {
    this.random = new Random(seed);
  }

  /** Lends a solver to a task, and frees it when the task ends or is dropped. */
  *withSolver<T>(aig: Aig, work: (sat: AigSolver) => Task<T>, workload?: Workload): Task<T> {
    const sat = this.newSolver(aig, workload);
    try {
      return yield* work(sat);
    } finally {
      this.release(sat);
    }
  }

  newSolver(aig: Aig, workload?: Workload): AigSolver {
    const sat = new AigSolver(aig, this.backend, workload);
    this.solvers.add(sat);
    return sat;
  }

  release(sat: AigSolver): void {
    this.solvers.delete(sat);
    sat.dispose();
  }

  /** Solves in portions, where the solver can count conflicts, and gives up after about `most` of them. */
  *attempt(solver: Solver, assumptions: readonly number[], most: number): Task<Answer> {
    for (
      let [conflicts, spent] = [FIRST_CONFLICTS, 0];
      spent < most;
      conflicts = Math.min(2 * conflicts, MOST_CONFLICTS)
    ) {
      yield;
      const answer = solver.solve(assumptions, { conflicts, deadline: this.deadline });
      if (answer !== "unknown") return answer;
      if (!solver.abilities.conflictLimit) throw new Stopped("timeout");
      spent += conflicts;
    }
    return "unknown";
  }

  *solve(solver: Solver, assumptions: readonly number[]): Task<boolean> {
    return (yield* this.attempt(solver, assumptions, Number.POSITIVE_INFINITY)) === "sat";
  }

  *possible(sat: AigSolver, literals: readonly Literal[]): Task<boolean> {
    if (!literals.includes(FALSE)) return yield* this.solve(sat.solver, sat.encodeAll(literals));
    yield;
    return false;
  }

  /** Drives a task to its end, or until the deadline, and then gives `undefined`. */
  finish<T>(task: Task<T>): T | undefined {
    return this.close(this.drive(task, Number.POSITIVE_INFINITY));
  }

  /** The same, with pauses in which other threads can be heard. At the deadline it throws `Stopped`. */
  async finishWithPauses<T>(task: Task<T>): Promise<T> {
    for (;;) {
      const step = this.drive(task, performance.now() + SLICE_MILLISECONDS);
      if (step.done || this.stopped) this.close(step);
      if (step.done) return step.value;
      if (this.stopped) throw new Stopped(this.stopped);
      await this.deadline.pause();
    }
  }

  private drive<T>(task: Task<T>, until: number): IteratorResult<void, T> {
    let step: IteratorResult<void, T> = { done: false, value: undefined };
    this.stopped = this.deadline.guard(() => {
      while (!step.done && !this.deadline.expired && performance.now() < until) step = task.next();
    });
    return step;
  }

  private close<T>(step: IteratorResult<void, T>): T | undefined {
    for (const sat of this.solvers) this.release(sat);
    if (!step.done || step.value === undefined) return undefined;
    this.stopped = undefined;
    return step.value;
  }
}

/** Runs a task without ending it when the borrower is dropped. */
export function* lent<T>(task: Task<T>): Task<T> {
  for (let step = task.next(); ; step = task.next()) {
    if (step.done) return step.value;
    yield;
  }
}

/** A task that is dropped once its answer no longer matters. */
export function* whileTrue<T>(matters: () => boolean, task: Task<T | undefined>): Task<T | undefined> {
  try {
    while (matters()) {
      const step = task.next();
      if (step.done) return step.value;
      yield;
    }
    return undefined;
  } finally {
    task.return(undefined);
  }
}

/** Gives a task up after some work. What others do between its steps does not count. */
export function* forAWhile<T>(milliseconds: number, task: Task<T | undefined>): Task<T | undefined> {
  try {
    for (let spent = 0; spent <= milliseconds; yield) {
      const elapsed = workClock.start();
      const step = task.next();
      if (step.done) return step.value;
      spent += elapsed() + STEP_NANOSECONDS / 1e6;
    }
    return undefined;
  } finally {
    task.return(undefined);
  }
}

export interface Entrant<T> {
  /** It leaves the race by returning `undefined`. */
  readonly task: Task<T | undefined>;
  /** Its share of the time, beside the others'. It may change on the way. */
  readonly share?: number;
  /** How many milliseconds the others get before it starts. */
  readonly delay?: number;
}

/** Shares the work clock among tasks, and returns the first result that any of them has. */
export function* race<T>(entrants: readonly Entrant<T>[]): Task<T | undefined> {
  let running = entrants.map((entrant) => ({ entrant, task: entrant.task, spent: entrant.delay ?? 0 }));
  try {
    while (running.length > 0) {
      const turn = running.reduce((least, other) => (other.spent < least.spent ? other : least));
      const elapsed = workClock.start();
      const step = turn.task.next();
      workClock.charge(STEP_NANOSECONDS);
      turn.spent += elapsed() / (turn.entrant.share ?? 1);
      if (step.done && step.value !== undefined) return step.value;
      if (step.done) running = running.filter((other) => other !== turn);
      yield;
    }
    return undefined;
  } finally {
    for (const { task } of running) task.return(undefined);
  }
}
