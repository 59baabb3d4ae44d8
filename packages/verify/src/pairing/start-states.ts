import { range } from "@careset/core";
import { Aig, binary, FALSE, type Literal, TRUE } from "@careset/netlist";
import type { Clocking, Start, Stepping } from "../problem/sequential.ts";
import { bySide, type Comparison, type Designs, type Group, type Side } from "../problem/subject.ts";
import type { Live } from "./designs.ts";
import { choose, flipped, Stepper, UNKNOWN, type Values, withClocks } from "./stepper.ts";

/** Two designs whose outputs are to be compared over time. */
export interface Setting {
  readonly designs: Designs;
  readonly live: Live;
  readonly clocking: Clocking;
  readonly start: Start;
  readonly comparisons: readonly Comparison[];
}

export interface StartOptions {
  readonly stepping: Stepping;
  readonly partners: readonly Group[];
  /** What a register of the specification starts as, if it has neither a known value nor a partner. */
  readonly loose: "any" | "x";
}

/** The start states, as functions of a graph's inputs: what the netlist powers up as, and the inputs during the reset. */
export interface StartStates {
  readonly aig: Aig;
  readonly state: Record<Side, Values>;
  /** The inputs as they last were. */
  readonly point: readonly Literal[];
  readonly powerUp: readonly Literal[];
  readonly resets: readonly (readonly Literal[])[];
  readonly restless: Literal;
  /** Where the netlist begins, if there is no reset. */
  readonly seam: number;
  /** The specification's registers that the start may leave open, with a partner and without. */
  readonly borrowed: readonly number[];
  readonly loose: readonly number[];
}

/**
 * The netlist powers up in any state, and the specification in x. What is still x after the reset takes its partner's
 * value. That assigns, and constrains nothing, so every real start of the netlist is among the start states.
 */
export function buildStartStates({ designs, live, clocking, start }: Setting, options: StartOptions): StartStates {
  const aig = new Aig();
  const initialOf = (side: Side, index: number): Literal | undefined =>
    start.keepsInitial ? designs[side].registers[index].initial : undefined;
  const powerUp = designs.netlist.registers.map((_, index) => initialOf("netlist", index));
  for (const { members, by } of options.partners) {
    const copies = members.filter(({ side, index }) => side === "netlist" && powerUp[index] === undefined);
    const shared = copies.length > 1 && by !== "constant" ? aig.addInput() : undefined;
    if (shared) for (const { index, flip } of copies) powerUp[index] = shared ^ flip;
  }
  for (const index of live.netlist) powerUp[index] ??= aig.addInput();
  const vector = (): Values =>
    withClocks(
      clocking,
      designs.inputNames.map((_, input) => binary(start.resets.get(input) ?? aig.addInput())),
      0,
    );
  const resets = range(start.cycles).map(vector);
  const steppers = bySide((side) => new Stepper(designs, side, live[side], clocking, aig));
  const state = bySide((side) => {
    let values: Values = designs[side].registers.map((_, index) => {
      const value = side === "spec" ? initialOf(side, index) : powerUp[index];
      return value === undefined ? UNKNOWN : binary(value);
    });
    for (const [cycle, point] of resets.entries()) {
      const stepper = steppers[side];
      if (!clocking.isPlain)
        values = cycle === 0 ? stepper.settle(values, point) : stepper.change(values, resets[cycle - 1], point);
      values = stepper.pulse(values, point);
    }
    return [...values];
  });

  const partnerOf = new Map(
    options.partners.flatMap(({ members, by }) => {
      const pacer = members.find(({ side }) => side === "netlist");
      const value = by === "constant" || !pacer ? binary(FALSE) : flipped(state.netlist[pacer.index], pacer.flip);
      return members.flatMap(({ side, index, flip }) =>
        side === "spec" ? [[index, flipped(value, flip)] as const] : [],
      );
    }),
  );
  const [borrowed, loose]: number[][] = [[], []];
  for (const index of live.spec) {
    const { one, zero } = state.spec[index];
    const isKnown = aig.or(one, zero);
    if (isKnown === TRUE) continue;
    (partnerOf.has(index) ? borrowed : loose).push(index);
    const otherwise = partnerOf.get(index) ?? (options.loose === "any" ? binary(aig.addInput()) : UNKNOWN);
    state.spec[index] = choose(aig, binary(isKnown), otherwise, binary(one));
  }
  const literalsOf = (values: Values): Literal[] => values.map(({ one }) => one);
  const isEvents = options.stepping === "events";
  const point = resets.at(-1) ?? designs.inputNames.map(() => binary(isEvents ? aig.addInput() : FALSE));
  let seam = 0;
  const settled = bySide((side) => {
    seam = aig.count;
    return isEvents || resets.length > 0 ? steppers[side].settle(state[side], point) : state[side];
  });
  return {
    aig,
    seam,
    state: settled,
    point: literalsOf(point),
    powerUp: powerUp.map((literal) => literal ?? FALSE),
    resets: resets.map(literalsOf),
    restless: aig.or(steppers.spec.restless, steppers.netlist.restless),
    borrowed,
    loose,
  };
}
