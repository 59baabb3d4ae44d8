import { activeLevelOf, clockInputOf, netName, X } from "@careset/netlist";
import { type Comparison, type Designs, type Group, type Member, registerOf, type Signal } from "../problem/subject.ts";

const FAMILIES = { cycle: "implicit", rise: "edge", fall: "edge", high: "level", low: "level", async: "async" };
const DESCRIPTIONS = {
  cycle: "a flip-flop on the implicit clock",
  rise: "a rising-edge flip-flop",
  fall: "a falling-edge flip-flop",
  high: "a latch that is open at 1",
  low: "a latch that is open at 0",
  async: "an asynchronous latch",
};

export function outputComparisons({ spec, checked }: Designs): Comparison[] {
  const frees = new Map(spec.dontCare?.outputs.map(({ name, net }) => [name, net]));
  const pairs = spec.outputs.map((port, index) => [port, checked[index]]);
  const values = pairs.map(
    ([ours, theirs]): Comparison => ({
      kind: "output",
      name: theirs.name,
      wanted: { side: "spec", net: ours.net, flip: 0 },
      got: { side: "netlist", net: theirs.net, flip: 0 },
      freedBy: frees.get(ours.name),
    }),
  );
  // Where only the netlist floats, its value is x, which the comparison of the values finds.
  const enables = pairs.flatMap(([{ enable }, theirs]): Comparison[] => {
    const got: Signal =
      theirs.enable === undefined ? { constant: 1 } : { side: "netlist", net: theirs.enable, flip: 0 };
    return enable === undefined
      ? []
      : [{ kind: "output enable", name: theirs.name, wanted: { side: "spec", net: enable, flip: 0 }, got }];
  });
  return [...values, ...enables];
}

/** For each member of a group, what must hold for it to stay in step. The netlist's first member sets the step. */
export function groupComparisons(designs: Designs, { members, by }: Group): Map<Member, Comparison[]> {
  if (by === "constant") return new Map(members.map((member) => [member, [staysConstant(designs, member)]]));
  const pacer = members.find(({ side }) => side === "netlist") as Member;
  return new Map(
    members.filter((member) => member !== pacer).map((member) => [member, inStep(designs, member, pacer)]),
  );
}

function staysConstant(designs: Designs, member: Member): Comparison {
  const { name, next } = registerOf(designs, member);
  const [own, constant] = [{ side: member.side, net: next, flip: 0 }, { constant: member.flip }];
  return member.side === "spec"
    ? { kind: "next state", name, wanted: own, got: constant }
    : { kind: "next state", name, wanted: constant, got: own };
}

function inStep(designs: Designs, ours: Member, theirs: Member): Comparison[] {
  const [a, b] = [registerOf(designs, ours), registerOf(designs, theirs)];
  const flip = ours.flip ^ theirs.flip;
  const common = { name: b.name, strict: ours.side === "netlist" };
  const at = (member: Member, net: number | undefined, inverted = 0): Signal =>
    net === undefined ? { constant: 0 } : { side: member.side, net, flip: inverted };
  const clocks = { wanted: at(ours, a.clock, activeLevelOf(a) ^ activeLevelOf(b)), got: at(theirs, b.clock) };
  const detail =
    a.trigger === b.trigger
      ? undefined
      : `${DESCRIPTIONS[a.trigger]} in the specification, ${DESCRIPTIONS[b.trigger]} in the netlist`;
  const isOpen =
    FAMILIES[a.trigger] === "level" && a.clock !== undefined ? at(ours, a.clock, 1 - activeLevelOf(a)) : undefined;
  const { spec } = designs;
  const freedBy =
    ours.side === "spec" ? spec.dontCare?.outputs.find(({ name }) => name === netName(spec, a.next))?.net : undefined;
  const comparisons: Comparison[] = [
    { ...common, kind: "next state", wanted: at(ours, a.next, flip), got: at(theirs, b.next), when: isOpen, freedBy },
  ];

  const explicit = a.trigger === "cycle" ? theirs : ours;
  const implicitFits =
    (a.trigger === "cycle") !== (b.trigger === "cycle") && clockInputOf(designs[explicit.side])?.edge === "rise";
  const unclocked = a.clock === undefined || b.clock === undefined;
  if (
    !implicitFits &&
    (FAMILIES[a.trigger] !== FAMILIES[b.trigger] || (unclocked && (a.clock !== b.clock || a.trigger !== b.trigger)))
  ) {
    comparisons.push({
      ...common,
      kind: "kind of register",
      wanted: { constant: 1 },
      got: { constant: 0 },
      detail: detail ?? "only one of the two has a clock",
    });
  } else if (!unclocked) comparisons.push({ ...common, kind: "clock", ...clocks, detail });

  if (a.load || b.load)
    comparisons.push({
      ...common,
      kind: "asynchronous control",
      wanted: at(ours, a.load?.active),
      got: at(theirs, b.load?.active),
    });
  if (a.load && b.load) {
    comparisons.push({
      ...common,
      kind: "asynchronous value",
      wanted: at(ours, a.load.value, flip),
      got: at(theirs, b.load.value),
      when: at(ours, a.load.active),
    });
  }
  if (a.initial !== undefined || common.strict) {
    comparisons.push({
      ...common,
      kind: "initial value",
      wanted: { constant: a.initial === undefined ? X : a.initial ^ flip },
      got: { constant: b.initial ?? X },
    });
  }
  return comparisons;
}
