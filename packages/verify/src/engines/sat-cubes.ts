import { TILE_WORDS } from "@careset/core";
import { type Backend, Solver } from "@careset/sat";
import type { Problem } from "../problem/problem.ts";
import { type Encoding, type EncodingKind, encodeProblem, inputsIn } from "./encoding.ts";
import { type EngineOptions, type Ledger, runEngine } from "./ledger.ts";

export interface SatCubesOptions extends EngineOptions {
  /** One call for each cube and output, or one for each multiple-output cube. */
  readonly per?: "output" | "cube";
  readonly encoding?: EncodingKind;
  /** A call that takes more conflicts leaves its obligations open, if the solver can count them. */
  readonly conflicts?: number;
}

/** A model assigns every variable, so a solver that has grown past this is not carried on to the next goal. */
const FRESH_AFTER_VARIABLES = 4000;

/** Asks one incremental solver, cube by cube under assumptions, for an input in the cube that makes a goal false. */
export function solveCubes(problem: Problem, backend: Backend, options: SatCubesOptions = {}): Problem {
  return runEngine(problem, "sat-cubes", options, (ledger) => {
    const prover = new CubeProver(ledger, backend, options);
    if (options.per === "cube") prover.cubeByCube();
    else prover.goalByGoal();
    prover.solver.dispose();
  });
}

class CubeProver {
  solver!: Solver;
  private encoding!: Encoding;
  private calls = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly backend: Backend,
    private readonly options: SatCubesOptions,
  ) {
    ledger.statistics.solver = backend.name;
    this.restart();
  }

  goalByGoal(): void {
    const { ledger } = this;
    for (const goal of ledger.openGoals) {
      if (this.solver.variables > FRESH_AFTER_VARIABLES && this.options.encoding !== "conventional") this.restart();
      for (
        let cube = ledger.open.nextRow(goal, 0);
        cube >= 0 && !ledger.shouldStop();
        cube = ledger.open.nextRow(goal, cube + 1)
      ) {
        this.ask(cube, [goal], this.encoding.violation(goal));
      }
    }
  }

  /** The clause "some output of the cube is wrong" is switched on by a variable that is kept for that set of goals. */
  cubeByCube(): void {
    const { ledger, solver } = this;
    const switches = new Map<string, number>();
    for (let cube = 0; cube < ledger.open.rows && !ledger.shouldStop(); ) {
      const goals = ledger.open.columnsOf(cube);
      if (goals.length > 0 && !switches.has(goals.join())) {
        const violations = goals.map((goal) => this.encoding.violation(goal));
        switches.set(goals.join(), solver.newVariable());
        solver.addClause([-solver.variables, ...violations]);
      }
      if (goals.length === 0 || !this.ask(cube, goals, switches.get(goals.join()) as number)) cube++;
    }
  }

  private restart(): void {
    this.solver?.dispose();
    this.solver = new Solver(this.backend);
    this.encoding = encodeProblem(this.ledger.problem, this.solver, this.options.encoding ?? "aig");
  }

  /** Returns whether a goal was refuted. */
  private ask(cube: number, goals: readonly number[], broken: number): boolean {
    const { ledger, solver, encoding } = this;
    const literals = ledger.problem.cubes.columnsOf(cube).filter((literal) => encoding.cubeLiteral(literal) !== 0);
    const answer = solver.solve([broken, ...literals.map(encoding.cubeLiteral)], {
      conflicts: this.options.conflicts,
      deadline: ledger.deadline,
    });
    Object.assign(ledger.statistics, {
      calls: ++this.calls,
      variables: solver.variables,
      clauses: solver.clauses,
      literals: solver.literals,
    });
    if (answer === "unsat") {
      const core = new Set(solver.core());
      const needed = literals.filter((literal) => core.has(encoding.cubeLiteral(literal)));
      for (const goal of goals) this.settleWithin(goal, cube, needed);
    }
    if (answer !== "sat") return false;
    const goal = goals.find((candidate) => solver.value(encoding.violation(candidate)));
    if (goal === undefined) throw new Error("the solver's model does not satisfy the formula");
    ledger.refute(goal, cube, ledger.pointOf(cube, inputsIn(ledger.problem, encoding, solver)));
    return true;
  }

  /** The core is a larger cube on which the goal holds, and so settles every cube from `first` on that lies within it. */
  private settleWithin(goal: number, first: number, core: readonly number[]): void {
    const { open } = this.ledger;
    const { cubes } = this.ledger.problem;
    for (let row = first & ~31; row < open.rows; row += 32) {
      const at = open.wordOf(row) + goal * TILE_WORDS;
      const base = cubes.wordOf(row);
      let within = open.words[at];
      for (let index = 0; within !== 0 && index < core.length; index++)
        within &= cubes.words[base + core[index] * TILE_WORDS];
      open.words[at] &= ~within;
    }
  }
}
