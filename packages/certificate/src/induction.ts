import { range } from "@careset/core";
import { faninsOf, Gate, type Netlist } from "@careset/netlist";
import { type Claim, type Equality, plainClaim } from "./claim.ts";
import { type Bit, definite, Formula, NO, type Signal, turned, X, YES } from "./formula.ts";
import { type Both, both, cycleOf, type Designs, type Group, SIDES } from "./miter.ts";

/** The start states: initial values where they count, and then some cycles with the resets at their levels. */
export interface Start {
  readonly resets: ReadonlyMap<number, 0 | 1>;
  readonly cycles: number;
  readonly keepsInitial: boolean;
}

/**
 * A circuit over the inputs and then the state bits of a `Machine`, which are its nodes from 1. A step with two numbers
 * adds their AND as the next node; one with three says that the first two are equal.
 */
export interface Invariant {
  readonly depth: number;
  readonly steps: readonly (readonly number[])[];
}

/** Which registers may come to hold x. */
function mayHoldX(netlist: Netlist): boolean[] {
  const isX = netlist.gates.map((gate) =>
    Number(gate <= Gate.Unknown && gate !== Gate.Input && gate !== Gate.Register),
  );
  for (let isGrowing = true; isGrowing; ) {
    for (const net of netlist.order) if (faninsOf(netlist, net).some((fanin) => isX[fanin])) isX[net] = 1;
    const reached = netlist.registers.filter(({ state, next }) => isX[next] > isX[state]);
    for (const { state } of reached) isX[state] = 1;
    isGrowing = reached.length > 0;
  }
  return netlist.registers.map(({ state }) => isX[state] === 1);
}

/** Two designs on one clock, as state bits: one for each register, and one more that says whether it is x. */
export class Machine {
  /** For each state bit, 1 if it is the specification's and 2 if the netlist's, or 0 if it tells of an x. */
  readonly owners: number[];
  private readonly loose: Both<boolean[]>;

  constructor(
    readonly designs: Designs,
    private readonly start: Start,
    private readonly partners: readonly Group[],
  ) {
    this.loose = both((side) => mayHoldX(designs[side]));
    this.owners = SIDES.flatMap((side, at) =>
      this.loose[side].flatMap((isLoose) => (isLoose ? [at + 1, 0] : [at + 1])),
    );
  }

  /** The netlist powers up in any state, and the specification in x. What stays x takes its partner's value, or any. */
  first(formula: Formula): Bit[] {
    const { designs, start, partners } = this;
    const shared = new Map<number, Bit>();
    for (const { members, isConstant } of partners) {
      const value = formula.free();
      for (const { side, index, flip } of members)
        if (side === "netlist" && !isConstant) shared.set(index, value ^ flip);
    }
    let state = both((side) =>
      designs[side].registers.map(({ initial }, at): Signal => {
        if (initial !== undefined && start.keepsInitial) return definite(initial);
        return side === "spec" ? X : definite(shared.get(at) ?? formula.free());
      }),
    );
    for (const _ of range(start.cycles)) {
      const { nets } = cycleOf(
        designs,
        formula,
        designs.inputNames.map((_, at) => start.resets.get(at) ?? formula.free()),
        state,
      );
      state = both((side) => designs[side].registers.map(({ next }) => nets[side][next]));
    }
    const borrowed = new Map<number, Signal>();
    for (const { members, isConstant } of partners) {
      const pacer = isConstant ? undefined : members.find(({ side }) => side === "netlist");
      const value = pacer ? turned(state.netlist[pacer.index], pacer.flip) : definite(NO);
      for (const { side, index, flip } of members) if (side === "spec") borrowed.set(index, turned(value, flip));
    }
    const spec = state.spec.map(([zero, one], at) => {
      const isKnown = zero === (one ^ 1) ? YES : formula.or(zero, one);
      return definite(formula.choose(isKnown, isKnown === YES ? NO : (borrowed.get(at)?.[1] ?? formula.free()), one));
    });
    return this.bitsOf(formula, { spec, netlist: state.netlist });
  }

  /** Inputs outside the care set change nothing. */
  step(formula: Formula, inputs: readonly Bit[], bits: readonly Bit[]): { next: Bit[]; wrong: Bit[]; seam: number } {
    const { designs, loose } = this;
    let at = 0;
    const state = both((side) =>
      loose[side].map((isLoose): Signal => {
        const [value, isX] = [bits[at++], isLoose ? bits[at++] : NO];
        return [formula.and(value ^ 1, isX ^ 1), formula.and(value, isX ^ 1)];
      }),
    );
    const { nets, cared, wrong, seam } = cycleOf(designs, formula, inputs, state);
    const next = this.bitsOf(
      formula,
      both((side) => designs[side].registers.map((register) => nets[side][register.next])),
    );
    return { next: next.map((bit, place) => formula.choose(cared, bits[place], bit)), wrong, seam };
  }

  private bitsOf(formula: Formula, state: Both<readonly Signal[]>): Bit[] {
    return SIDES.flatMap((side) =>
      state[side].flatMap(([zero, one], at) => (this.loose[side][at] ? [one, formula.and(zero ^ 1, one ^ 1)] : [one])),
    );
  }
}

/** That an invariant holds in the first cycles, that so many cycles in which it holds lead to another, and that it is enough. */
export function inductionClaims(machine: Machine, { depth, steps }: Invariant): Claim[] {
  const claimOf = (name: string, what: string, given: number, shown: number): Claim => {
    const formula = new Formula();
    const equalities: Equality[] = [];
    let bits = given > 0 ? machine.owners.map(() => formula.free()) : machine.first(formula);
    let outputs: readonly Bit[] = [];
    for (const cycle of range(given + shown)) {
      const inputs = machine.designs.inputNames.map(() => formula.free());
      const nodes = [NO, ...inputs, ...bits];
      for (const step of steps) {
        const [own, other] = step.map((literal) => nodes[literal >> 1] ^ (literal & 1));
        if (step.length === 2) nodes.push(formula.and(own, other));
        else
          equalities.push({
            own,
            other,
            holds: formula.choose(other, own ^ 1, own),
            count: formula.count,
            isGiven: cycle < given,
          });
      }
      if (cycle + 1 < given + shown || shown === 0)
        ({ next: bits, wrong: outputs } = machine.step(formula, inputs, bits));
    }
    const wrong = shown === 0 ? outputs : equalities.flatMap(({ holds, isGiven }) => (isGiven ? [] : holds ^ 1));
    return { ...plainClaim(name, what, formula, wrong), equalities };
  };
  return [
    claimOf("start", "the invariant holds at the start", 0, depth),
    claimOf("step", "each step keeps the invariant", depth, 1),
    claimOf("outputs", "the invariant implies every demand on the outputs", 1, 0),
  ];
}
