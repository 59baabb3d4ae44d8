import {
  type Aig,
  activeLevelOf,
  binary,
  FALSE,
  type Literal,
  lower,
  type Net,
  type Rails,
  type Register,
  TRUE,
} from "@careset/netlist";
import { LocalSolver } from "@careset/sweep";
import type { Clocking } from "../problem/sequential.ts";
import { type Designs, placeOfInput, type Side } from "../problem/subject.ts";
import { isLatch } from "./clocking.ts";

/** The value of each input of a point, or of each register of a design. */
export type Values = readonly Rails[];

export const UNKNOWN: Rails = { one: FALSE, zero: FALSE };
const MOST_ROUNDS = 70;
const MOST_NODES = 1e7;
const CONFLICTS = 2000;

function isSame(a: Rails, b: Rails): boolean {
  return a.one === b.one && a.zero === b.zero;
}

export function isBinary({ one, zero }: Rails): boolean {
  return one === (zero ^ 1);
}

export function flipped(rails: Rails, flip: number): Rails {
  return flip ? { one: rails.zero, zero: rails.one } : rails;
}

/** Under an unknown select, two equal values still give that value. */
export function choose(aig: Aig, select: Rails, low: Rails, high: Rails): Rails {
  const rail = (a: Literal, b: Literal): Literal =>
    isBinary(select)
      ? aig.mux(select.one, a, b)
      : aig.orAll([aig.and(select.zero, a), aig.and(select.one, b), aig.and(a, b)]);
  const one = rail(low.one, high.one);
  return [select, low, high].every(isBinary) ? binary(one) : { one, zero: rail(low.zero, high.zero) };
}

/** The inputs with the clocks at rest, or with `pulse` 1, at their other level. */
export function withClocks({ clocks }: Clocking, point: Values, pulse: 0 | 1): Values {
  const levels = [...point];
  for (const { input, rest } of clocks) levels[input] = binary(rest ^ pulse);
  return levels;
}

/**
 * Builds in a graph what one design's registers do when its inputs change, as a simulator without delays has it. All
 * registers react at once, and again in further rounds to what that changed. A flip-flop that an input clocks takes the
 * data from before the change. Under constant clocks most of the rounds fold away.
 */
export class Stepper {
  /** True where the registers were still changing after the last round. */
  restless: Literal = FALSE;
  private readonly registers: (readonly [number, Register])[];
  private readonly roots: Net[];

  constructor(
    private readonly designs: Designs,
    private readonly side: Side,
    live: readonly number[],
    private readonly clocking: Clocking,
    private readonly aig: Aig,
    /** Without this, a few rounds are enough: the result is only a guide. */
    private readonly isExact = true,
  ) {
    this.registers = live.map((index) => [index, designs[side].registers[index]]);
    this.roots = this.registers.flatMap(([, { next, clock }]) => [next, clock ?? next]);
  }

  /** Lets open latches and asynchronous controls act, with no edge. `isSettled` names registers that need not. */
  settle(state: Values, point: Values, isSettled: (index: number) => boolean = () => false): Values {
    const acting = this.registers.filter(
      ([index, register]) => (register.load || isLatch(register)) && !isSettled(index),
    );
    return acting.length > 0 ? this.react(acting, state, point) : state;
  }

  /** `state` must have settled under `before`. */
  change(state: Values, before: Values, after: Values): Values {
    return before.every((rails, input) => isSame(rails, after[input]))
      ? state
      : this.react(this.registers, state, after, before);
  }

  /** The clocks leave their rest and return to it. */
  pulse(state: Values, resting: Values): Values {
    if (this.clocking.isPlain) {
      const [railsOf, next] = [this.look(state, resting), [...state]];
      for (const [index, register] of this.registers) next[index] = railsOf(register.next);
      return next;
    }
    const active = withClocks(this.clocking, resting, 1);
    return this.change(this.change(state, resting, active), active, resting);
  }

  private look(state: Values, point: Values): (net: Net) => Rails {
    const { designs, side } = this;
    return lower(designs[side], this.aig, this.roots, {
      input: (index) => point[placeOfInput(designs, side, index)],
      register: (index) => state[index],
    });
  }

  private react(registers: Stepper["registers"], first: Values, point: Values, before?: Values): Values {
    const { aig } = this;
    const clocksIn = (railsOf: (net: Net) => Rails, inputs: Values): Rails[] =>
      registers.map(([, register]) =>
        register.clock === undefined
          ? inputs[this.clocking.clocks[0].input]
          : flipped(railsOf(register.clock), 1 - activeLevelOf(register)),
      );
    let state = first;
    let sampled = before && this.look(state, before);
    let earlier = sampled && before && clocksIn(sampled, before);
    // What last overrode each register. Doing the same again changes nothing.
    const forced = registers.map(
      ([, register], at) => sampled && earlier && this.overrideOf(register, sampled, earlier[at]),
    );
    for (let round = 0; ; round++) {
      const railsOf = this.look(state, point);
      const clocks = clocksIn(railsOf, point);
      const next = [...state];
      for (const [at, [index, register]] of registers.entries()) {
        const edge = earlier && !isLatch(register) ? this.edgeOf(earlier[at], clocks[at]) : binary(FALSE);
        if (edge.zero !== TRUE) next[index] = choose(aig, edge, state[index], (sampled ?? railsOf)(register.next));
        const [override, last] = [this.overrideOf(register, railsOf, clocks[at]), forced[at]];
        if (!override || (edge.zero === TRUE && last && override.every((rails, part) => isSame(rails, last[part]))))
          continue;
        next[index] = choose(aig, override[0], next[index], override[1]);
        forced[at] = override;
      }
      const changed = aig.orAll(
        registers.flatMap(([index]) => [
          aig.xor(state[index].one, next[index].one),
          aig.xor(state[index].zero, next[index].zero),
        ]),
      );
      if (
        changed === FALSE ||
        (round > 0 && changed !== TRUE && new LocalSolver(aig).solve([changed], CONFLICTS) === "unsat")
      )
        return state;
      if (round === (this.isExact ? MOST_ROUNDS : 3) || aig.count > MOST_NODES) {
        this.restless = aig.or(this.restless, changed);
        return state;
      }
      [state, sampled, earlier] = [next, undefined, earlier && clocks];
    }
  }

  /** When a register follows a value by level, and that value. */
  private overrideOf(register: Register, railsOf: (net: Net) => Rails, clock: Rails): [Rails, Rails] | undefined {
    const { load, next } = register;
    if (!isLatch(register)) return load && [railsOf(load.active), railsOf(load.value)];
    return [load ? choose(this.aig, railsOf(load.active), clock, binary(TRUE)) : clock, railsOf(next)];
  }

  /** From 0 to x, or from x to 1, there may be an edge. */
  private edgeOf(before: Rails, after: Rails): Rails {
    const { aig } = this;
    if (isSame(before, after)) return binary(FALSE);
    const one = aig.and(before.zero, after.one);
    if (isBinary(before) && isBinary(after)) return binary(one);
    return { one, zero: aig.orAll([before.one, after.zero, aig.and(before.zero ^ 1, after.one ^ 1)]) };
  }
}
