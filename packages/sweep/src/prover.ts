import { AigSolver } from "@careset/cnf";
import type { Deadline } from "@careset/core";
import { type Aig, type Literal, X } from "@careset/netlist";
import type { Answer, Backend } from "@careset/sat";
import { Effort } from "./effort.ts";
import { areEqualOnCut } from "./exhaust-cut.ts";
import { LocalSolver } from "./local-solver.ts";
import { Parities } from "./parity.ts";
import type { Transcript } from "./transcript.ts";

export interface ProverOptions {
  /** Conflicts that a question may take on the graph itself. */
  readonly localConflicts?: number;
  /** They grow where long tries mostly end in a proof, and shrink where they mostly do not. */
  readonly adapts?: boolean;
  /** Takes over the questions that local search gives up, if it can count conflicts. */
  readonly backend?: Backend;
  readonly conflicts?: number;
  /** Before that, all values of a narrow cut are tried, within so many gates times blocks of 1,024 vectors. */
  readonly cutWork?: number;
}

const BRIEF_CONFLICTS = 30;
/** Local search forgets what it has learned once it carries more than this. */
const MOST_BURDEN = 10_000;
/** A fresh solver holds only the region that the questions are now in. */
const CALLS_PER_SOLVER = 200;
/** From here on, a call is long enough to repay the solver's preprocessing. */
const MANY_CONFLICTS = 30_000;

/** Decides whether two literals of a growing graph are equal, cheaply if it can. */
export class Prover {
  /** After `sat`: the value of an input on which the two differ, or X where any will do. */
  inputValue: (input: number) => number = () => X;
  solverCalls = 0;
  /** Pairs that were proved on a cut. */
  cuts = 0;
  /** Pairs that were proved as sums modulo 2. */
  parities = 0;
  private readonly sums: Parities;
  readonly local: LocalSolver;
  private readonly effort: Effort;
  private sat: AigSolver | undefined;

  constructor(
    private readonly aig: Aig,
    capacity: number,
    private readonly options: ProverOptions,
    private readonly transcript?: Transcript,
  ) {
    this.effort = new Effort(options.localConflicts ?? 1000);
    this.sums = new Parities(aig);
    this.local = new LocalSolver(aig, capacity, transcript);
  }

  /** `unsat` means that they are equal. A brief try takes a few conflicts and no solver. */
  differ(a: Literal, b: Literal, deadline: Deadline, isBrief: boolean): Answer {
    if (this.local.burden > MOST_BURDEN) this.local.forget();
    const { backend, cutWork } = this.options;
    const questions = [
      [a, b ^ 1],
      [a ^ 1, b],
    ];
    for (const [at, question] of questions.entries()) {
      const answer = isBrief ? this.local.solve(question, BRIEF_CONFLICTS) : this.searchLong(question);
      if (answer === "unsat") {
        this.transcript?.exclude(question);
        continue;
      }
      this.inputValue = (input) => this.local.modelValue(this.aig.inputs[input] >> 1);
      // No parity, cut or back end leaves a proof.
      if (answer === "sat" || this.transcript) return answer;
      if (this.sums.areEqual(a, b)) {
        this.parities++;
        return "unsat";
      }
      if (isBrief) return answer;
      const isWorthCut = this.cuts > 0 || !this.effort.isFutile;
      if (cutWork && isWorthCut && areEqualOnCut(this.aig, a, b, cutWork, deadline)) {
        this.cuts++;
        return "unsat";
      }
      return backend?.abilities.conflictLimit ? this.bySolver(questions.slice(at), backend, deadline) : answer;
    }
    return "unsat";
  }

  dispose(): void {
    this.sat?.dispose();
    this.sat = undefined;
  }

  private searchLong(question: readonly Literal[]): Answer {
    const { local, effort } = this;
    const before = local.conflicts;
    const answer = local.solve(question, effort.conflicts);
    if (this.options.adapts) effort.note(answer, local.conflicts - before);
    return answer;
  }

  private bySolver(questions: readonly Literal[][], backend: Backend, deadline: Deadline): Answer {
    const { aig } = this;
    const { conflicts = 10_000 } = this.options;
    for (const question of questions) {
      if (this.solverCalls++ % CALLS_PER_SOLVER === 0) this.dispose();
      this.sat ??= new AigSolver(aig, backend, conflicts > MANY_CONFLICTS ? "few" : "many");
      const { sat } = this;
      this.inputValue = (input) => (sat.encoder.lookup(aig.inputs[input]) === 0 ? X : sat.value(aig.inputs[input]));
      const answer = sat.solve(question, { conflicts, deadline });
      if (answer !== "unsat") return answer;
    }
    return "unsat";
  }
}
