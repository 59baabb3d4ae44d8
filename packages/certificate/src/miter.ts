import {
  activeLevelOf,
  clockInputOf,
  type Net,
  type Netlist,
  netName,
  type Port,
  type Register,
} from "@careset/netlist";
import { type Claim, plainClaim } from "./claim.ts";
import { type Bit, definite, Formula, NO, type Signal, turned, YES } from "./formula.ts";

export type Side = "spec" | "netlist";
export const SIDES: readonly Side[] = ["spec", "netlist"];

/** Two netlists whose ports are paired. The first of `inputNames` are the specification's. */
export interface Designs {
  readonly spec: Netlist;
  readonly netlist: Netlist;
  readonly care?: Netlist;
  /** For each output of the specification, that of the netlist. */
  readonly checked: readonly Port[];
  /** For each input of the netlist, its place among `inputNames`. */
  readonly sources: readonly number[];
  readonly inputNames: readonly string[];
}

/** A register that holds its group's value, inverted where `flip` is 1. */
export interface Member {
  readonly side: Side;
  readonly index: number;
  readonly flip: number;
}

/** Registers that hold one value, or the constant 0. */
export interface Group {
  readonly members: readonly Member[];
  readonly isConstant: boolean;
}

export type Both<T> = Readonly<Record<Side, T>>;

export function both<T>(make: (side: Side) => T): Both<T> {
  return { spec: make("spec"), netlist: make("netlist") };
}

/** One cycle of both designs: their nets, whether the inputs matter, and where each output is wrong. */
export function cycleOf(designs: Designs, formula: Formula, inputs: readonly Bit[], state: Both<readonly Signal[]>) {
  const { spec, care, checked, sources, inputNames } = designs;
  let seam = 0;
  const nets = both((side) => {
    const ports = side === "spec" ? spec.outputs : checked;
    const roots = [
      ...ports.flatMap(({ net, enable }) => [net, enable ?? net]),
      ...designs[side].registers.flatMap(({ next, clock }) => [next, clock ?? next]),
    ];
    const own = designs[side].inputs.map((_, at) => definite(inputs[side === "spec" ? at : sources[at]]));
    seam = formula.count;
    return formula.circuit(designs[side], roots, own, state[side]);
  });
  /** The outputs of a circuit over the specification's inputs and registers, by name. */
  const beside = (circuit: Netlist | undefined): Map<string, Bit> => {
    if (!circuit) return new Map();
    const named = new Map(spec.registers.map(({ name }, at) => [name, state.spec[at]]));
    for (const [at, name] of [...inputNames.entries()].reverse()) named.set(name, definite(inputs[at]));
    const own = circuit.inputs.map(({ name }) => named.get(name) as Signal);
    const signals = formula.circuit(
      circuit,
      circuit.outputs.map(({ net }) => net),
      own,
      [],
    );
    return new Map(circuit.outputs.map(({ name, net }) => [name, signals[net][1]]));
  };
  const [cared, frees] = [formula.all([...beside(care).values()]), beside(spec.dontCare)];
  const wrong = spec.outputs.flatMap(({ name, net, enable }, at) => {
    const theirs = checked[at];
    const value = formula.and((frees.get(name) ?? NO) ^ 1, formula.misses(nets.spec[net], nets.netlist[theirs.net]));
    const driven = theirs.enable === undefined ? definite(YES) : nets.netlist[theirs.enable];
    return enable === undefined ? [value] : [value, formula.misses(nets.spec[enable], driven)];
  });
  return { nets, cared, frees, seam, wrong: wrong.map((bit) => formula.and(cared, bit)) };
}

const FAMILIES = { cycle: "implicit", rise: "edge", fall: "edge", high: "level", low: "level", async: "async" };

/** That from any state in which each group agrees, the outputs are right, and each group goes on agreeing. */
export function miterClaim(designs: Designs, groups: readonly Group[]): Claim {
  const formula = new Formula();
  const inputs = designs.inputNames.map(() => formula.free());
  const state = both((): Signal[] => []);
  for (const { members, isConstant } of groups) {
    const value = isConstant ? NO : formula.free();
    for (const { side, index, flip } of members) state[side][index] = definite(value ^ flip);
  }
  for (const side of SIDES)
    for (const at of designs[side].registers.keys()) state[side][at] ??= definite(formula.free());
  const { nets, cared, frees, seam, wrong } = cycleOf(designs, formula, inputs, state);
  const signalOf = ({ side }: Member, net: Net | undefined, flip = 0): Signal =>
    net === undefined ? definite(NO) : turned(nets[side][net], flip);
  const registerOf = ({ side, index }: Member): Register => designs[side].registers[index];

  /** The specification's x is free, and the netlist's is wrong. */
  const leavesConstant = (member: Member): Bit[] => {
    const { next, initial } = registerOf(member);
    const [own, constant] = [signalOf(member, next), definite(member.flip)];
    const starts = (initial ?? (member.side === "spec" ? member.flip : undefined)) === member.flip;
    return [starts ? NO : YES, member.side === "spec" ? formula.misses(own, constant) : formula.misses(constant, own)];
  };
  const leavesPacer = (ours: Member, theirs: Member): Bit[] => {
    const [a, b, flip, isStrict] = [
      registerOf(ours),
      registerOf(theirs),
      ours.flip ^ theirs.flip,
      ours.side === "netlist",
    ];
    const differ = (own: Net | undefined, other: Net | undefined, turn: number, unless = NO): Bit => {
      const wanted = signalOf(ours, own, turn);
      const isUnknown = isStrict ? formula.and(wanted[0] ^ 1, wanted[1] ^ 1) : NO;
      return formula.and(unless ^ 1, formula.or(isUnknown, formula.misses(wanted, signalOf(theirs, other))));
    };
    const isShut =
      FAMILIES[a.trigger] === "level" && a.clock !== undefined ? signalOf(ours, a.clock)[1 - activeLevelOf(a)] : NO;
    const isClocked = a.clock !== undefined && b.clock !== undefined;
    // The implicit clock is the rising edge of the other design's only one.
    const hasImplicit = (a.trigger === "cycle") !== (b.trigger === "cycle");
    const isAlike = hasImplicit
      ? clockInputOf(designs[(a.trigger === "cycle" ? theirs : ours).side])?.edge === "rise"
      : isClocked
        ? FAMILIES[a.trigger] === FAMILIES[b.trigger]
        : a.trigger === b.trigger && a.clock === b.clock;
    const startsAlike = a.initial === undefined ? !isStrict : b.initial === (a.initial ^ flip);
    return [
      isAlike && startsAlike ? NO : YES,
      differ(
        a.next,
        b.next,
        flip,
        formula.or(isShut, (isStrict ? NO : frees.get(netName(designs.spec, a.next))) ?? NO),
      ),
      isClocked ? differ(a.clock, b.clock, activeLevelOf(a) ^ activeLevelOf(b)) : NO,
      differ(a.load?.active, b.load?.active, 0),
      a.load && b.load ? differ(a.load.value, b.load.value, flip, signalOf(ours, a.load.active)[0]) : NO,
    ];
  };
  const parting = groups.flatMap(({ members, isConstant }) => {
    if (isConstant) return members.flatMap(leavesConstant);
    const pacer = members.find(({ side }) => side === "netlist");
    return pacer ? members.flatMap((member) => (member === pacer ? [] : leavesPacer(member, pacer))) : [YES];
  });
  const what =
    groups.length > 0
      ? "paired registers start alike and stay so, and the outputs meet every demand"
      : "the outputs meet every demand";
  return {
    ...plainClaim(
      "outputs",
      what,
      formula,
      [...wrong, ...parting.map((bit) => formula.and(cared, bit))].filter((bit) => bit !== NO),
    ),
    seam,
  };
}
