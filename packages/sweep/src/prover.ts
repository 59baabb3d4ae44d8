import { AigSolver } from "@careset/cnf";
import type { Deadline } from "@careset/core";
import { type Aig, type Literal, X } from "@careset/netlist";
import type { Answer, Backend } from "@careset/sat";
import { LocalSolver } from "./local-solver.ts";

export interface ProverOptions {
  /** Conflicts that a question may take on the graph itself. */
  readonly localConflicts?: number;
  /** Takes over the questions that local search gives up, if it can count conflicts. */
  readonly backend?: Backend;
  readonly conflicts?: number;
}

const BRIEF_CONFLICTS = 30;
/** Local search forgets what it has learned once it carries more than this. */
const MOST_BURDEN = 20_000;
/** A fresh solver holds only the region that the questions are now in. */
const CALLS_PER_SOLVER = 200;
/** From here on, a call is long enough to repay the solver's preprocessing. */
const MANY_CONFLICTS = 30_000;

/** Decides whether two literals of a growing graph are equal, cheaply if it can. */
export class Prover {
  /** After `sat`: the value of an input on which the two differ, or X where any will do. */
  inputValue: (input: number) => number = () => X;
  solverCalls = 0;
  readonly local: LocalSolver;
  private sat: AigSolver | undefined;

  constructor(
    private readonly aig: Aig,
    capacity: number,
    private readonly options: ProverOptions,
  ) {
    this.local = new LocalSolver(aig, capacity);
  }

  /** `unsat` means that they are equal. A brief try takes a few conflicts and no solver. */
  differ(a: Literal, b: Literal, deadline: Deadline, isBrief: boolean): Answer {
    if (this.local.burden > MOST_BURDEN) this.local.forget();
    const first = this.both(a, b ^ 1, deadline, isBrief);
    return first === "unsat" ? this.both(a ^ 1, b, deadline, isBrief) : first;
  }

  dispose(): void {
    this.sat?.dispose();
    this.sat = undefined;
  }

  private both(a: Literal, b: Literal, deadline: Deadline, isBrief: boolean): Answer {
    const { aig, local } = this;
    const { localConflicts = 1000, backend, conflicts = 10_000 } = this.options;
    const answer = local.solve([a, b], isBrief ? BRIEF_CONFLICTS : localConflicts);
    if (answer === "sat") this.inputValue = (input) => local.modelValue(aig.inputs[input] >> 1);
    if (answer !== "unknown" || isBrief || !backend?.abilities.conflictLimit) return answer;
    if (this.solverCalls++ % CALLS_PER_SOLVER === 0) this.dispose();
    this.sat ??= new AigSolver(aig, backend, conflicts > MANY_CONFLICTS ? "few" : "many");
    const { sat } = this;
    this.inputValue = (input) => (sat.encoder.lookup(aig.inputs[input]) === 0 ? X : sat.value(aig.inputs[input]));
    return sat.solve([a, b], { conflicts, deadline });
  }
}
