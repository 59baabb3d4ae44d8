import { BitMatrix, range } from "@careset/core";
import { Aig, binary, FALSE, type Literal, lower, type Net, type Netlist, type Rails, TRUE } from "@careset/netlist";
import type { Problem } from "../problem/problem.ts";
import {
  type CircuitSubject,
  type Comparison,
  type Designs,
  type Group,
  type Member,
  SIDES,
  type Side,
  type Signal,
  type StateSource,
} from "../problem/subject.ts";

export type Leaves = { readonly inputs: readonly Literal[] } & Readonly<Record<Side, readonly Rails[]>>;

/** Builds both designs in one graph, as far as the comparisons and the further nets need. */
export function lowerBoth(
  designs: Designs,
  aig: Aig,
  leaves: Leaves,
  comparisons: readonly Comparison[],
  further?: Record<Side, readonly Net[]>,
) {
  const { spec, care, sources, inputNames } = designs;
  const signals = comparisons.flatMap(({ wanted, got, when }) => (when ? [wanted, got, when] : [wanted, got]));
  let seam = 0;
  const [ofSpec, ofNetlist] = SIDES.map((side) => {
    seam = aig.count;
    const roots = signals.flatMap((signal) => ("side" in signal && signal.side === side ? signal.net : []));
    return lower(designs[side], aig, [...roots, ...(further?.[side] ?? [])], {
      isCompact: true,
      input: (index) => binary(leaves.inputs[side === "spec" ? index : sources[index]]),
      register: (index) => leaves[side][index],
    });
  });
  const railsOf = (signal: Signal): Rails => {
    if ("constant" in signal)
      return { one: signal.constant === 1 ? TRUE : FALSE, zero: signal.constant === 0 ? TRUE : FALSE };
    const { one, zero } = (signal.side === "spec" ? ofSpec : ofNetlist)(signal.net);
    return signal.flip ? { one: zero, zero: one } : { one, zero };
  };
  /** A circuit over the specification's inputs and registers, by name. */
  const lowerBeside = (circuit: Netlist, roots: readonly Net[]): ((net: Net) => Rails) => {
    const named = new Map([
      ...spec.registers.map(({ name }, at) => [name, leaves.spec[at]] as const),
      ...inputNames.map((name, at) => [name, binary(leaves.inputs[at])] as const).reverse(),
    ]);
    return lower(circuit, aig, roots, {
      input: (index) => named.get(circuit.inputs[index].name) as Rails,
      register: () => binary(FALSE),
    });
  };
  const ofFree =
    spec.dontCare &&
    lowerBeside(
      spec.dontCare,
      comparisons.flatMap(({ freedBy }) => freedBy ?? []),
    );
  const careNets = care?.outputs.map(({ net }) => net) ?? [];
  const cared = care ? aig.andAll(careNets.map(lowerBeside(care, careNets)).map(({ one }) => one)) : TRUE;
  /** Where a comparison applies at all. */
  const scopeOf = ({ when, freedBy }: Comparison): Literal =>
    aig.and(
      aig.and(cared, when ? railsOf(when).zero ^ 1 : TRUE),
      ofFree && freedBy !== undefined ? ofFree(freedBy).one ^ 1 : TRUE,
    );
  return { railsOf, scopeOf, cared, seam };
}

/** One input of the graph for each group that is not constant, and one for each register that is in no group. */
export function layOutState(
  designs: Designs,
  groups: readonly Group[],
): { states: CircuitSubject["states"]; names: string[] } {
  const names = [...designs.inputNames];
  const states: Record<Side, StateSource[]> = { spec: [], netlist: [] };
  const add = ({ side, index }: Omit<Member, "flip">): number => names.push(designs[side].registers[index].name) - 1;
  for (const { members, by } of groups) {
    const input = by === "constant" ? -1 : add(members[0]);
    for (const { side, index, flip } of members) states[side][index] = { input, flip, paired: true };
  }
  for (const side of SIDES)
    for (const index of designs[side].registers.keys())
      states[side][index] ??= { input: add({ side, index }), flip: 0, paired: false };
  return { states, names };
}

export function leavesOf(designs: Designs, states: CircuitSubject["states"], aig: Aig): Leaves {
  const [spec, netlist] = SIDES.map((side) =>
    states[side].map(({ input, flip }) => binary((input < 0 ? FALSE : aig.inputs[input]) ^ flip)),
  );
  return { inputs: aig.inputs.slice(0, designs.inputNames.length), spec, netlist };
}

/** The problem of proving the comparisons on one cube that covers everything. `demands` says where each asks for anything. */
export function buildMiter(
  designs: Designs,
  groups: readonly Group[],
  unpaired: readonly Member[],
  comparisons: readonly Comparison[],
): { problem: Problem; demands: Literal[] } {
  const { states, names } = layOutState(designs, groups);
  const aig = new Aig();
  for (const _ of names) aig.addInput();
  const { railsOf, scopeOf, seam } = lowerBoth(designs, aig, leavesOf(designs, states, aig), comparisons);
  const demands: Literal[] = [];
  const goals = comparisons.map((comparison, check) => {
    const [wanted, got, scope] = [railsOf(comparison.wanted), railsOf(comparison.got), scopeOf(comparison)];
    const definite = aig.or(wanted.one, wanted.zero);
    const broken = aig.or(aig.and(wanted.one, got.one ^ 1), aig.and(wanted.zero, got.zero ^ 1));
    demands.push(aig.and(scope, comparison.strict ? TRUE : definite));
    return { literal: aig.and(scope, comparison.strict ? aig.or(broken, definite ^ 1) : broken) ^ 1, check };
  });
  const totals = demands.map((demand) => (demand === FALSE ? 0 : 1));
  const open = new BitMatrix(1, goals.length);
  for (const check of range(goals.length)) if (totals[check] > 0) open.set(0, check);
  const subject: CircuitSubject = { ...designs, form: "circuit", groups, unpaired, states, comparisons };
  const checks = comparisons.map(({ kind, name }) => (kind === "output" ? name : `${name} (${kind})`));
  return {
    problem: {
      subject,
      checks,
      aig,
      seam,
      inputNames: names,
      cubes: new BitMatrix(1, 2 * names.length),
      goals,
      open,
      totals,
      refutations: [],
      engines: [],
    },
    demands,
  };
}
