import { type Deadline, InputError, workClock } from "@careset/core";

export type Answer = "sat" | "unsat" | "unknown";

/** What a back end can do beyond incremental solving under assumptions. Engines ask before they rely on it. */
export interface Abilities {
  /** `failed` tells which assumptions an `unsat` rests on. */
  readonly cores: boolean;
  /** `solve` gives up after a given number of conflicts. */
  readonly conflictLimit: boolean;
  /** `solve` gives up by itself at a deadline. Without this, the solver is ended from outside and thrown away. */
  readonly interruptible: boolean;
}

export interface SolveLimits {
  readonly conflicts?: number;
  readonly deadline?: Deadline;
}

/**
 * What a back end implements. Literals are as in DIMACS: variable v from 1, and -v for its negation. `Solver` checks
 * every call first, so literals are valid, `value` only follows `sat`, and `failed` only follows `unsat`. The arrays
 * are used again by the caller: copy what you keep. Throw `OutOfMemory` where the solver can grow no further.
 */
export interface RawSolver {
  addClause(literals: ArrayLike<number>): void;
  solve(assumptions: ArrayLike<number>, limits: SolveLimits): Answer;
  /** May be asked of a variable that is in no clause. */
  value(variable: number): boolean;
  failed?(assumption: number): boolean;
  dispose?(): void;
}

/** `many`: thousands of easy calls, where the cost of each counts. `few`: hard calls that repay preprocessing. */
export type Workload = "many" | "few";

export interface Backend {
  readonly name: string;
  readonly abilities: Abilities;
  create(workload: Workload): RawSolver;
  /** In a pipeline: the plugin that offers it, and the count of its calls. */
  readonly use?: { readonly plugin: string; calls: number };
}

/** What a plugin's author needs to hear when its back end does not keep to the rules. */
export function breachOf({ name, use }: Pick<Backend, "name" | "use">, rule: string): InputError {
  return new InputError(`solver '${name}'${use ? ` of plugin '${use.plugin}'` : ""}: ${rule}`);
}

/** Where an encoder puts its clauses, so that encoding knows no solver. */
export interface ClauseSink {
  newVariable(): number;
  addClause(literals: ArrayLike<number>): void;
}

/** An incremental solver on any back end. It enforces the order of calls, which back ends punish with wrong answers. */
export class Solver implements ClauseSink {
  variables = 0;
  clauses = 0;
  literals = 0;
  calls = 0;
  readonly abilities: Abilities;
  private readonly raw: RawSolver;
  private state: Answer | "disposed" = "unknown";
  private assumptions: ArrayLike<number> = [];

  constructor(
    private readonly backend: Backend,
    workload: Workload = "many",
  ) {
    this.raw = backend.create(workload);
    this.abilities = backend.abilities;
    const lacking = (["addClause", "solve"] as const).find((method) => typeof this.raw?.[method] !== "function");
    if (lacking) throw breachOf(backend, `the function that 'load' returns must make an object with '${lacking}'`);
    workClock.charge(200_000);
  }

  newVariable(): number {
    return ++this.variables;
  }

  addClause(literals: ArrayLike<number>): void {
    this.prepare(literals);
    this.raw.addClause(literals);
    this.clauses++;
    this.literals += literals.length;
    workClock.charge(1000 + 200 * literals.length);
  }

  solve(assumptions: ArrayLike<number> = [], limits: SolveLimits = {}): Answer {
    this.prepare(assumptions);
    if (limits.deadline?.expired) return "unknown";
    this.calls++;
    if (this.backend.use) this.backend.use.calls++;
    const answer = this.raw.solve(assumptions, limits);
    if (answer !== "sat" && answer !== "unsat" && answer !== "unknown") {
      const { message } = breachOf(this.backend, `it answered ${String(answer)}, not "sat", "unsat" or "unknown"`);
      throw new Error(message);
    }
    workClock.charge(15_000 + 500 * assumptions.length + (answer === "unsat" ? 20 : 300) * this.variables);
    this.state = answer;
    this.assumptions = assumptions;
    return answer;
  }

  /** Whether a literal is true in the model of the last call. */
  value(literal: number): boolean {
    if (this.state !== "sat") throw new Error("there is a model only right after a satisfiable call");
    const value = this.raw.value?.(Math.abs(literal));
    if (typeof value !== "boolean") throw breachOf(this.backend, `'value' must give true or false, not ${value}`);
    return value === literal > 0;
  }

  /** Assumptions that suffice for the last `unsat`: all of them, where the back end gives no cores. */
  core(): number[] {
    if (this.state !== "unsat") throw new Error("there is a core only right after an unsatisfiable call");
    const all = Array.from(this.assumptions);
    return this.abilities.cores ? all.filter((literal) => this.raw.failed?.(literal) ?? true) : all;
  }

  dispose(): void {
    if (this.state !== "disposed") this.raw.dispose?.();
    this.state = "disposed";
  }

  private prepare(literals: ArrayLike<number>): void {
    if (this.state === "disposed") throw new Error("the solver has been disposed");
    for (let at = 0; at < literals.length; at++) {
      const literal = literals[at];
      if (literal === 0 || (literal | 0) !== literal || Math.abs(literal) > this.variables) {
        throw new Error(`${literal} is not a literal of a declared variable`);
      }
    }
    this.state = "unknown";
  }
}
