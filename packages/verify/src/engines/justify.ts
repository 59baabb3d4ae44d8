import { popcount, TILE_ROWS } from "@careset/core";
import { TernarySimulator } from "@careset/simulation";
import { LocalSolver } from "@careset/sweep";
import type { Problem } from "../problem/problem.ts";
import { type EngineOptions, type Ledger, runEngine } from "./ledger.ts";

export interface JustifyOptions extends EngineOptions {
  /** An obligation that takes more conflicts stays open. */
  readonly conflicts?: number;
}

/** The search forgets what it has learned once it carries this much more than the graph. */
const MOST_BURDEN = 20_000;
/** After this many obligations in a row have proved too hard, the rest of the goal is left to a real solver. */
const MOST_FAILURES = 4;
/** Fewer cubes than this do not repay a pass over all lanes. */
const LEAST_LANES = 8;

/**
 * Settles obligations by conflict-driven search on the graph itself. What it learns on a few cubes of a goal mostly
 * settles the others by propagation alone, and propagation is done for 128 cubes at once.
 */
export function justifyCubes(problem: Problem, options: JustifyOptions = {}): Problem {
  return runEngine(problem, "justify", options, (ledger) => {
    const justifier = new Justifier(ledger, options.conflicts ?? 300);
    for (const goal of ledger.openGoals) justifier.settle(goal);
  });
}

class Justifier {
  private readonly solver: LocalSolver;
  private simulator: TernarySimulator | undefined;
  private searches = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly conflicts: number,
  ) {
    this.solver = new LocalSolver(ledger.problem.aig);
  }

  settle(goal: number): void {
    const { ledger, solver } = this;
    const { open, problem } = ledger;
    let waiting: number[] = [];
    let [next, failures, turn] = [open.nextRow(goal, 0), 0, 1];
    this.forget();
    while ((next >= 0 || waiting.length > 0) && failures < MOST_FAILURES && !ledger.shouldStop()) {
      for (; next >= 0 && waiting.length < TILE_ROWS; next = open.nextRow(goal, next + 1)) waiting.push(next);
      const before = waiting.length;
      if (before >= LEAST_LANES) waiting = this.propagate(goal, waiting);
      // While propagation gains little, search more cubes before it is tried again.
      turn = before - waiting.length >= 2 * turn ? Math.max(2, turn >> 1) : Math.min(TILE_ROWS, 2 * turn);
      for (const cube of waiting.splice(0, turn)) {
        if (solver.burden > problem.aig.count + MOST_BURDEN) this.forget();
        const literals = problem.cubes.columnsOf(cube).map((column) => problem.aig.inputs[column >> 1] ^ (~column & 1));
        literals.push(problem.goals[goal].literal ^ 1);
        const answer = solver.solve(literals, this.conflicts);
        Object.assign(ledger.statistics, { searches: ++this.searches, conflicts: solver.conflicts });
        failures = answer === "unknown" ? failures + 1 : 0;
        if (answer === "unsat") open.clear(cube, goal);
        if (answer === "sat")
          ledger.refute(
            goal,
            cube,
            Uint8Array.from(problem.aig.inputs, (input) => solver.modelValue(input >> 1) & 1),
          );
        if (answer === "sat" || failures >= MOST_FAILURES) return;
      }
    }
  }

  private forget(): void {
    this.solver.forget();
    this.simulator?.dropClauses();
  }

  /** Supposes in each lane that the goal is false in one cube. Returns the cubes for which no clash follows. */
  private propagate(goal: number, waiting: readonly number[]): number[] {
    const { open, problem } = this.ledger;
    const { cubes, goals } = problem;
    this.simulator ??= new TernarySimulator(
      problem.aig,
      this.ledger.openGoals.map((index) => goals[index].literal),
      8 * MOST_BURDEN,
    );
    const { simulator } = this;
    const { clashes } = simulator;
    this.solver.takeLearned((clause) => simulator.addClause(clause));
    simulator.clear();
    for (let lane = 0; lane < waiting.length; lane++) {
      const rails = cubes.columnsOf(waiting[lane]);
      for (let at = 0; at < rails.length; at++) simulator.set(rails[at], lane);
      simulator.set(simulator.railOf(goals[goal].literal ^ 1), lane);
    }
    for (let [clashed, idle] = [0, 0]; clashed < waiting.length && idle < 3; ) {
      simulator.runImplying();
      const now = clashes.reduce((sum, word) => sum + popcount(word), 0);
      [clashed, idle] = [now, now > clashed ? 0 : idle + 1];
    }
    return waiting.filter((cube, lane) => {
      const clashed = (clashes[lane >> 5] >>> lane) & 1;
      if (clashed) open.clear(cube, goal);
      return !clashed;
    });
  }
}
