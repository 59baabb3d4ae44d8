import { type Aig, binary, FALSE, type Literal, TRUE } from "@careset/netlist";
import type { Stepping } from "../problem/sequential.ts";
import { bySide, type Side } from "../problem/subject.ts";
import { lowerBoth } from "./miter.ts";
import type { Setting } from "./start-states.ts";
import { choose, Stepper, type Values, withClocks } from "./stepper.ts";

type State = Record<Side, Values>;

interface Leaves {
  readonly state: State;
  readonly inputs: readonly Literal[];
  /** The inputs of the step before. Plain clocking needs none. */
  readonly before: readonly Literal[];
  readonly isFirst: Literal;
  isMerged(side: Side, index: number): boolean;
}

/** One step of both designs. Where it `moves` not, since the care set forbids its inputs, nothing happens. */
export interface Step {
  readonly state: State;
  readonly after: readonly Literal[];
  readonly moves: Literal;
  readonly restless: Literal;
  readonly point: readonly Literal[];
  readonly cared: Literal;
  readonly wrong: readonly Literal[];
  readonly demanded: Literal;
}

const literalsOf = (values: Values): Literal[] => values.map(({ one }) => one);

function compare(
  { designs, comparisons }: Setting,
  aig: Aig,
  state: State,
  point: Values,
): Pick<Step, "cared" | "wrong" | "demanded"> {
  const { railsOf, scopeOf, cared } = lowerBoth(designs, aig, { inputs: literalsOf(point), ...state }, comparisons);
  const demands: Literal[] = [];
  const wrong = comparisons.map((comparison) => {
    const [wanted, got, scope] = [railsOf(comparison.wanted), railsOf(comparison.got), scopeOf(comparison)];
    demands.push(aig.and(scope, aig.or(wanted.one, wanted.zero)));
    return aig.and(scope, aig.or(aig.and(wanted.one, got.one ^ 1), aig.and(wanted.zero, got.zero ^ 1)));
  });
  return { cared, wrong, demanded: aig.orAll(demands) };
}

export function takeStep(setting: Setting, stepping: Stepping, aig: Aig, leaves: Leaves): Step {
  const { designs, live, clocking } = setting;
  const steppers = bySide((side) => new Stepper(designs, side, live[side], clocking, aig));
  const step = (stepping === "cycles" ? takeCycle : takeEvent)(setting, aig, steppers, leaves);
  return { ...step, restless: aig.or(steppers.spec.restless, steppers.netlist.restless) };
}

function takeCycle(
  setting: Setting,
  aig: Aig,
  steppers: Record<Side, Stepper>,
  leaves: Leaves,
): Omit<Step, "restless"> {
  const { clocking, start } = setting;
  const point = withClocks(clocking, leaves.inputs.map(binary), 0);
  const set = bySide((side) => {
    if (clocking.isPlain) return leaves.state[side];
    // With no reset, the first inputs are those of power-up.
    const isFirst = start.cycles > 0 ? FALSE : leaves.isFirst;
    const before = withClocks(
      clocking,
      leaves.before.map((literal, at) => binary(aig.mux(isFirst, literal, point[at].one))),
      0,
    );
    return steppers[side].change(
      start.cycles > 0 ? leaves.state[side] : steppers[side].settle(leaves.state[side], before),
      before,
      point,
    );
  });
  const seen = compare(setting, aig, set, point);
  const state = bySide((side) => steppers[side].pulse(set[side], point));
  return {
    ...seen,
    state,
    point: literalsOf(point),
    moves: seen.cared,
    after: clocking.isPlain ? [] : literalsOf(point),
  };
}

/**
 * The outputs are compared under the inputs as they stand, and then those change. Each of the four things that the main
 * clock can do is built by itself, so that a gated clock folds into an enable. Data does not change along with its edge.
 */
function takeEvent(
  setting: Setting,
  aig: Aig,
  steppers: Record<Side, Stepper>,
  { state, inputs, before, isMerged }: Leaves,
): Omit<Step, "restless"> {
  const { designs, clocking } = setting;
  const main: number | undefined = clocking.clocks[0]?.input;
  const at = (point: readonly Literal[], level: Literal): Values =>
    point.map((literal, input) => binary(input === main ? level : literal));
  const [was, is] = main === undefined ? [FALSE, FALSE] : [before[main], inputs[main]];
  const onEdge = inputs.map((literal, input) => (clocking.triggers.has(input) ? literal : before[input]));
  const levels = main === undefined ? [FALSE] : [FALSE, TRUE];
  const either = (select: Literal, [low, high = low]: State[]): State =>
    bySide((side) => low[side].map((rails, index) => choose(aig, binary(select), rails, high[side][index])));
  const cases = levels.map((old) => {
    // Every state that is reached has settled. Saying so again spares induction from finding it out for a gate's latch.
    const settled = bySide((side) =>
      steppers[side].settle(state[side], at(before, old), (index) => isMerged(side, index)),
    );
    const ends = levels.map((level) =>
      bySide((side) =>
        steppers[side].change(settled[side], at(before, old), at(level === old ? inputs : onEdge, level)),
      ),
    );
    return { ...compare(setting, aig, settled, at(before, old)), state: either(is, ends) };
  });
  const pick = (part: (one: (typeof cases)[number]) => Literal): Literal =>
    aig.mux(was, part(cases[0]), part(cases[cases.length - 1]));
  const after = inputs.map((literal, input) => aig.mux(aig.xor(was, is), literal, onEdge[input]));
  return {
    state: either(
      was,
      cases.map((one) => one.state),
    ),
    after,
    moves: lowerBoth(designs, aig, { inputs: after, ...state }, []).cared,
    point: before,
    cared: TRUE,
    wrong: setting.comparisons.map((_, check) => pick(({ wrong }) => wrong[check])),
    demanded: pick(({ demanded }) => demanded),
  };
}
