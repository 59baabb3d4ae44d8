import { Aig, binary, FALSE, Gate, imageOf, type Literal, type Netlist, type Rails, TRUE } from "@careset/netlist";
import type { Hints, System } from "@careset/reach";
import type { Stepping } from "../problem/sequential.ts";
import { bySide, type Group, SIDES, type Side } from "../problem/subject.ts";
import { stemOf } from "./match-names.ts";
import { buildStartStates, type Setting, type StartOptions } from "./start-states.ts";
import { takeStep } from "./step.ts";
import { flipped, isBinary, UNKNOWN, type Values } from "./stepper.ts";

export interface ProductOptions extends StartOptions {
  /** Registers that share one state bit. The target then also says that they may have parted. */
  readonly merged: readonly Group[];
}

/** Both designs as one system, whose target is a wrong output, a pair that parts, or registers that do not settle. */
export interface Product {
  readonly system: System;
  readonly stepping: Stepping;
  readonly state: Record<Side, Values>;
  /** The inputs that the outputs are compared under, and whether the care set allows them. */
  readonly point: readonly Literal[];
  readonly cared: Literal;
  readonly demanded: Literal;
  /** For each comparison. */
  readonly wrong: readonly Literal[];
  /** For each merged group, in this step and at the start. */
  readonly parted: readonly Literal[];
  /** What the last state bit starts as: whether something is amiss before the first step. */
  readonly badStart: { readonly aig: Aig; readonly literal: Literal; readonly seam: number };
  readonly partedAtStart: readonly Literal[];
  readonly powerUp: readonly Literal[];
  readonly resets: readonly (readonly Literal[])[];
  readonly firstPoint: readonly Literal[];
  readonly borrowed: readonly number[];
  readonly loose: readonly number[];
}

/** Marks the nets that can be x, and the registers that can load one. A register that `isMerged` passes none on. */
export function spreadOfX(
  netlist: Netlist,
  startsAsX: (index: number) => boolean,
  isMerged: (index: number) => boolean,
): boolean[] {
  const { gates, order, fanins, faninStart, faninCount, registers } = netlist;
  const marks = gates.map((gate) => Number(gate === Gate.Unknown));
  let loads = registers.map((_, index) => startsAsX(index));
  for (let grew = marks.includes(1) || loads.includes(true); grew; ) {
    for (const [index, { state }] of registers.entries()) marks[state] = Number(loads[index] && !isMerged(index));
    for (const net of order)
      for (let at = 0; at < faninCount[net]; at++) marks[net] |= marks[fanins[faninStart[net] + at]];
    const more = registers.map(({ next, clock }, index) => loads[index] || (marks[next] | marks[clock ?? next]) === 1);
    [grew, loads] = [more.some((value, index) => value !== loads[index]), more];
  }
  return loads;
}

/**
 * The value of a merged group's bit, and whether its members disagree with it. Where the specification has x, the
 * netlist chooses, which can only make the specification demand more.
 */
function join(
  aig: Aig,
  { members, by }: Group,
  state: Record<Side, Values>,
  noise: () => Literal,
): [value: Literal, parted: Literal] {
  const [wanted, got] = SIDES.map((side) =>
    members.filter((member) => member.side === side).map(({ index, flip }) => flipped(state[side][index], flip)),
  );
  const known = ({ one, zero }: Rails): Literal => aig.or(one, zero);
  const valueOr = (rails: Rails, otherwise: () => Literal): Literal =>
    isBinary(rails) ? rails.one : aig.or(rails.one, aig.and(rails.zero ^ 1, otherwise()));
  const value = by === "constant" ? FALSE : valueOr(wanted[0], () => valueOr(got[0], noise));
  const against = ({ one, zero }: Rails): Literal => aig.mux(value, one, zero);
  const mustBeKnown = by === "constant" || got.length > 1 ? TRUE : aig.orAll(wanted.map(known));
  return [
    value,
    aig.orAll([...[...wanted, ...got].map(against), ...got.map((rails) => aig.and(mustBeKnown, known(rails) ^ 1))]),
  ];
}

export function buildProduct(setting: Setting, options: ProductOptions): Product {
  const { designs, live, clocking } = setting;
  const { merged, stepping } = options;
  const first = buildStartStates(setting, options);
  const groupOf = bySide(
    (side) =>
      new Map(
        merged.flatMap(({ members }, at) =>
          members.filter((member) => member.side === side).map(({ index }) => [index, at]),
        ),
      ),
  );
  const isLive = bySide((side) => new Set(live[side]));
  const loadsX = bySide((side) =>
    spreadOfX(
      designs[side],
      (index) => isLive[side].has(index) && !isBinary(first.state[side][index]),
      (index) => groupOf[side].has(index),
    ),
  );
  const aig = new Aig();
  const inputs = designs.inputNames.map(() => aig.addInput());
  const noise = merged.map(({ members }) =>
    members.some(({ side, index }) => side === "netlist" && loadsX[side][index]) ? aig.addInput() : FALSE,
  );
  const inputCount = aig.inputs.length;

  const [starts, owners]: number[][] = [[], []];
  const addBit = (start: Literal, owner: number): Literal => {
    starts.push(start);
    owners.push(owner);
    return aig.addInput();
  };
  const joinedAtStart = merged.map((group) => join(first.aig, group, first.state, () => first.aig.addInput()));
  const shared = merged.map(({ by }, at) => (by === "constant" ? FALSE : addBit(joinedAtStart[at][0], 3)));
  const state = bySide((side): Rails[] => designs[side].registers.map(() => UNKNOWN));
  for (const [at, { members }] of merged.entries())
    for (const { side, index, flip } of members) state[side][index] = binary(shared[at] ^ flip);
  // A register that can be x has a second bit that says so, which an invariant can then show to stay 0.
  const own = SIDES.flatMap((side, owner) =>
    live[side]
      .filter((index) => !groupOf[side].has(index))
      .map((index) => {
        const { one, zero } = first.state[side][index];
        const value = addBit(one, 1 + owner);
        return { side, index, value, isX: loadsX[side][index] ? addBit(first.aig.and(one ^ 1, zero ^ 1), 0) : FALSE };
      }),
  );
  const before = clocking.isPlain ? [] : first.point.map((literal) => addBit(literal, 3));
  const isFirst = addBit(TRUE, 0);
  const badStart = first.aig.orAll([first.restless, ...joinedAtStart.map(([, parted]) => parted)]);
  const spoiled = addBit(badStart, 0);
  const choices = first.aig.inputs.map(() => aig.addInput());
  for (const { side, index, value, isX } of own)
    state[side][index] = { one: aig.and(value, isX ^ 1), zero: aig.and(value ^ 1, isX ^ 1) };

  // The specification goes into the graph first, since sweeping is guided by the border between the two.
  const leaves = { state, inputs, before, isFirst, isMerged: (side: Side, index: number) => groupOf[side].has(index) };
  const alone = setting.comparisons.map((comparison) => ({ ...comparison, got: { constant: 0 } }));
  if (merged.length > 0)
    takeStep({ ...setting, live: { ...live, netlist: [] }, comparisons: alone }, stepping, aig, leaves);
  const seam = aig.count;
  const step = takeStep(setting, stepping, aig, leaves);
  const joined = merged.map((group, at) => join(aig, group, step.state, () => noise[at]));
  const next = [
    ...joined.flatMap(([value], at) => (shared[at] === FALSE ? [] : [value])),
    ...own.flatMap(({ side, index, isX }) => {
      const { one, zero } = step.state[side][index];
      return isX === FALSE ? [one] : [one, aig.and(one ^ 1, zero ^ 1)];
    }),
    ...step.after,
    FALSE,
  ].map((literal, bit) => aig.mux(step.moves, aig.inputs[inputCount + bit], literal));
  const atStart = [
    ...starts,
    ...joinedAtStart.map(([, parted]) => parted),
    ...first.powerUp,
    ...first.resets.flat(),
    ...first.point,
  ];
  const images = first.aig.copyInto(aig, first.aig.cone(atStart), (input) => choices[input]);
  const copied = (literals: readonly Literal[]): Literal[] => literals.map((literal) => imageOf(images, literal));
  const parted = joined.map(([, literal]) => aig.and(step.moves, literal));
  const alarms = [...step.wrong, ...parted, spoiled, aig.and(step.moves, step.restless)];
  const bitOf = (index: number): Literal => {
    const group = groupOf.spec.get(index);
    return group === undefined ? (valueBits.get(index) as Literal) : shared[group];
  };
  const valueBits = new Map(own.flatMap(({ side, index, value }) => (side === "spec" ? [[index, value]] : [])));
  const words = wordsOf(designs.spec, live.spec).map((word) =>
    [...new Set(word.map(bitOf))]
      .filter((literal) => literal !== FALSE)
      .map((literal) => aig.right[literal >> 1] - inputCount),
  );
  const hints: Hints = {
    owners,
    seam,
    words,
    resting: [...setting.start.resets].map(([input, level]) => [input, 1 - level]),
  };
  return {
    ...step,
    system: { aig, inputCount, next: [...next, FALSE], start: copied(starts), target: aig.orAll(alarms), hints },
    stepping,
    badStart: { aig: first.aig, literal: badStart, seam: first.seam },
    state,
    parted,
    partedAtStart: copied(joinedAtStart.map(([, literal]) => literal)),
    powerUp: copied(first.powerUp),
    resets: first.resets.map(copied),
    firstPoint: copied(first.point),
    borrowed: first.borrowed,
    loose: first.loose,
  };
}

export function wordsOf({ registers }: Netlist, live: readonly number[]): number[][] {
  const words = new Map<string, number[]>();
  for (const index of live) {
    const stem = stemOf(registers[index].name);
    if (!words.get(stem)?.push(index)) words.set(stem, [index]);
  }
  return [...words.values()].filter((word) => word.length > 1);
}
