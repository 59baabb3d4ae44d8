import type { AigSolver } from "@careset/cnf";
import { type Aig, FALSE, type Literal, TRUE, X } from "@careset/netlist";
import type { Answer } from "@careset/sat";
import { LocalSolver } from "@careset/sweep";
import type { Task, Workshop } from "./task.ts";

const LOCAL_CONFLICTS = 200;
const MOST_BURDEN = 20_000;
/** The search on the graph justifies each assumption in each call, so it is given only so many. */
const FEW_ASSUMPTIONS = 40;

/** Takes a model, in which X is a free input, and says whether it could be made to meet all assumptions. */
export type Witness = (bitOf: (input: Literal) => number) => boolean;

/** Decides whether two literals of a growing graph can differ under fixed assumptions. */
export class Judge {
  private readonly local: LocalSolver;
  private readonly assumed: Literal[];
  private sat: AigSolver | undefined;
  private room: number;

  constructor(
    private readonly aig: Aig,
    assumed: readonly Literal[],
    private readonly workshop: Workshop,
    growth = 0,
  ) {
    this.assumed = [...new Set(assumed)].filter((literal) => literal !== TRUE);
    this.room = aig.count + growth + FEW_ASSUMPTIONS;
    this.local = new LocalSolver(aig, this.room);
  }

  /** `sat` comes only once `witness` has taken a model. */
  *differ(a: Literal, b: Literal, conflicts: number, witness: Witness = () => false): Task<Answer> {
    if (a === b) return "unsat";
    if (this.local.burden > MOST_BURDEN) this.local.forget();
    yield;
    const first = yield* this.both([a, b ^ 1], conflicts, witness);
    return first === "unsat" ? yield* this.both([a ^ 1, b], conflicts, witness) : first;
  }

  dispose(): void {
    if (this.sat) this.workshop.release(this.sat);
  }

  private *both(literals: Literal[], conflicts: number, witness: Witness): Task<Answer> {
    const { aig, assumed, local, workshop } = this;
    if (literals.includes(FALSE)) return "unsat";
    if (aig.count <= this.room) {
      const asked = [...(assumed.length <= FEW_ASSUMPTIONS ? assumed : []), ...literals].filter((one) => one !== TRUE);
      const answer = asked.length === 0 ? "unknown" : local.solve(asked, LOCAL_CONFLICTS);
      if (answer === "unsat" || (answer === "sat" && witness((input) => local.modelValue(input >> 1)))) return answer;
    }
    if (!this.sat) {
      this.sat = workshop.newSolver(aig);
      for (const literal of assumed) this.sat.require([literal]);
    }
    const { sat } = this;
    const answer = yield* workshop.attempt(sat.solver, sat.encodeAll(literals), conflicts);
    if (answer === "sat") witness((input) => (sat.encoder.lookup(input) === 0 ? X : sat.value(input)));
    return answer;
  }
}
