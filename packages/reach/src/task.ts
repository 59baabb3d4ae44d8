import { AigSolver } from "@careset/cnf";
import { type Deadline, Random, Stopped, type StopReason } from "@careset/core";
import { type Aig, FALSE, type Literal } from "@careset/netlist";
import type { Backend, Solver, Workload } from "@careset/sat";

/** Work that yields now and then, so that several methods can share one thread. */
export type Task<T = void> = Generator<void, T, void>;

const FIRST_CONFLICTS = 1000;
const MOST_CONFLICTS = 20_000;

/** What the tasks of one search share. */
export class Workshop {
  readonly random = new Random();
  /** Why the last task did not finish. */
  stopped: StopReason | undefined;
  private readonly solvers = new Set<AigSolver>();

  constructor(
    readonly backend: Backend,
    public deadline: Deadline,
  ) {}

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

  /** Solves in portions, where the solver can count conflicts. */
  *solve(solver: Solver, assumptions: readonly number[]): Task<boolean> {
    for (let conflicts = FIRST_CONFLICTS; ; conflicts = Math.min(2 * conflicts, MOST_CONFLICTS)) {
      yield;
      const answer = solver.solve(assumptions, { conflicts, deadline: this.deadline });
      if (answer !== "unknown") return answer === "sat";
      if (!solver.abilities.conflictLimit) throw new Stopped("timeout");
    }
  }

  *possible(sat: AigSolver, literals: readonly Literal[]): Task<boolean> {
    if (!literals.includes(FALSE)) return yield* this.solve(sat.solver, sat.encodeAll(literals));
    yield;
    return false;
  }

  /** Drives a task to its end, or until the deadline, and then gives `undefined`. */
  finish<T>(task: Task<T>): T | undefined {
    let result: T | undefined;
    const stopped = this.deadline.guard(() => {
      while (!this.deadline.expired) {
        const step = task.next();
        if (!step.done) continue;
        result = step.value;
        return;
      }
    });
    this.stopped = result === undefined ? stopped : undefined;
    for (const sat of this.solvers) this.release(sat);
    return result;
  }
}

export interface Entrant<T> {
  /** It leaves the race by returning `undefined`. */
  readonly task: Task<T | undefined>;
  /** Its share of the time, beside the others'. */
  readonly share?: number;
  /** How many milliseconds the others get before it starts. */
  readonly delay?: number;
}

/** Shares the time among tasks, and returns the first result that any of them has. */
export function* race<T>(entrants: readonly Entrant<T>[]): Task<T | undefined> {
  let running = entrants.map(({ task, share = 1, delay = 0 }) => ({ task, share, spent: delay }));
  try {
    while (running.length > 0) {
      const turn = running.reduce((least, other) => (other.spent < least.spent ? other : least));
      const started = performance.now();
      const step = turn.task.next();
      turn.spent += (performance.now() - started) / turn.share;
      if (step.done && step.value !== undefined) return step.value;
      if (step.done) running = running.filter((other) => other !== turn);
      yield;
    }
    return undefined;
  } finally {
    for (const { task } of running) task.return(undefined);
  }
}
