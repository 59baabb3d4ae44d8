import { counted, didYouMean, type Effort, InputError, listOf, range } from "@careset/core";
import type { Netlist, Ties } from "@careset/netlist";
import type { Paired, PortPairing } from "../problem/subject.ts";

export type MatchRule = "auto" | "name" | "position";

export interface PairOptions extends Effort {
  readonly match?: MatchRule;
  /** Inputs of either side to hold at 0 or 1. */
  readonly tie?: Ties;
}

/** The inputs or the outputs of one design. */
export interface PortList {
  readonly file: string;
  readonly names: readonly string[];
  readonly named: boolean;
  /** Whether leaving this port without a partner changes nothing that is checked. */
  mayBeUnpaired(index: number): boolean;
  /** Whether it is a power port, a tied input or a pin of a black box, of which either side may have more. */
  isExtra?(index: number): boolean;
}

export function portListOf(
  design: Netlist,
  kind: "inputs" | "outputs",
  mayBeUnpaired: (index: number) => boolean,
): PortList {
  const ports = design[kind];
  return {
    file: design.file,
    names: ports.map(({ name }) => name),
    named: kind === "inputs" ? design.namedInputs : design.namedOutputs,
    mayBeUnpaired: (index) => (ports[index].held ?? ports[index].supply) !== undefined || mayBeUnpaired(index),
    isExtra: (index) => (ports[index].held ?? ports[index].supply ?? ports[index].box) !== undefined,
  };
}

/** One spelling for the ways in which tools write a bit of a bus: `x[3]`, `x_3_`, `x<3>`, `x(3)` and `\x[3]`. */
export function busSpelling(name: string): string {
  return name.replace(/^\\/, "").replace(/(?:_(\d+)_|<(\d+)>|\((\d+)\))$/, "[$1$2$3]");
}

/** The design with or without the outputs that it lists again, whichever the other side's number calls for. */
export function withRepeatsFor(design: Netlist, count: number): Netlist {
  const outputs = design.outputs.filter(({ repeats }) => !repeats);
  return design.outputs.length === count || outputs.length === design.outputs.length ? design : { ...design, outputs };
}

export function pairOutputs(
  spec: PortList,
  netlist: Netlist,
  rule: MatchRule,
  mayBeUnpaired: (index: number) => boolean,
): Pick<Paired, "outputs" | "checked"> {
  const outputs = pairPorts("output", spec, portListOf(netlist, "outputs", mayBeUnpaired), rule);
  return { outputs, checked: outputs.partners.map((partner) => netlist.outputs[partner]) };
}

export function pairPorts(noun: "input" | "output", spec: PortList, netlist: PortList, rule: MatchRule): PortPairing {
  const unnamed = [spec, netlist].find((list) => !list.named && list.names.length > 0);
  if (rule === "name" && unnamed) {
    throw new InputError(`the ${noun}s have no names to pair by; use --match position`, { file: unnamed.file });
  }
  const by = rule === "position" || unnamed ? "position" : "name";
  const own = ({ names, isExtra }: PortList): number[] => range(names.length).filter((index) => !isExtra?.(index));
  const isAligned = spec.names.length === netlist.names.length && own(spec).length === spec.names.length;
  const [ours, theirs] = isAligned ? [range(spec.names.length), range(spec.names.length)] : [own(spec), own(netlist)];
  const counts = `the specification has ${counted(ours.length, noun)} and the netlist has ${theirs.length}`;
  if (by === "position" && ours.length !== theirs.length) {
    const lists = `${listOf(spec.names) || "none"} against ${listOf(netlist.names) || "none"}`;
    throw new InputError(`cannot pair the ${noun}s by position: ${counts} (${lists})`, { file: netlist.file });
  }
  const partners = spec.names.map(() => -1);
  if (by === "position") for (const [at, index] of ours.entries()) partners[index] = theirs[at];
  pairByName(spec.names, netlist.names, partners);
  const taken = new Set(partners);
  const lonelyInSpec = range(spec.names.length).filter((index) => partners[index] < 0);
  const lonelyInNetlist = range(netlist.names.length).filter((index) => !taken.has(index));
  const onlyInSpec = lonelyInSpec.map((index) => spec.names[index]);
  const onlyInNetlist = lonelyInNetlist.map((index) => netlist.names[index]);
  const bothSides =
    lonelyInSpec.some((index) => !spec.isExtra?.(index)) && lonelyInNetlist.some((index) => !netlist.isExtra?.(index));
  if (bothSides || !lonelyInSpec.every(spec.mayBeUnpaired) || !lonelyInNetlist.every(netlist.mayBeUnpaired)) {
    const [here, there] = [spec, netlist].map((list, side) =>
      (side ? lonelyInNetlist : lonelyInSpec)
        .filter((index) => !list.isExtra?.(index) || !list.mayBeUnpaired(index))
        .map((index) => list.names[index]),
    );
    const sides = [
      here.length > 0 ? `only the specification has ${listOf(here, 12)}` : [],
      there.length > 0 ? `only the netlist has ${listOf(there, 12)}` : [],
    ];
    const tie = noun === "input" && here.length === 0 ? " To hold one at a level, use --tie NAME=0." : "";
    const near = onlyInSpec.length === 1 ? didYouMean(onlyInSpec[0], onlyInNetlist) : "";
    const caveat = ours.length === theirs.length ? "" : ` (it needs equal numbers: ${counts})`;
    const advice = `To pair them in the order of the files, use --match position${caveat}`;
    const message = `cannot pair the ${noun}s by name: ${sides.flat().join(", and ")}${near || "."}${tie} ${advice}`;
    throw new InputError(message, { file: netlist.file });
  }
  const pairs = partners.map((partner, index) => [spec.names[index], netlist.names[partner]] as const);
  const renamed = unnamed ? [] : pairs.filter(([ours, theirs]) => theirs !== undefined && ours !== theirs);
  return { by, partners, renamed, onlyInSpec, onlyInNetlist };
}

/** Equal names first; then, among the rest, names that differ only in how they spell a bus, where that is unambiguous. */
function pairByName(ours: readonly string[], theirs: readonly string[], partners: number[]): void {
  if (!partners.includes(-1)) return;
  const taken = new Set(partners);
  for (const spell of [(name: string) => name, busSpelling]) {
    const free = new Map<string, number>();
    for (const [index, name] of theirs.entries())
      if (!taken.has(index)) free.set(spell(name), free.has(spell(name)) ? -1 : index);
    for (const [index, name] of ours.entries()) {
      const partner = partners[index] < 0 ? (free.get(spell(name)) ?? -1) : -1;
      if (partner < 0 || taken.has(partner)) continue;
      partners[index] = partner;
      taken.add(partner);
    }
  }
}

/** For each input of the netlist, its place in a point: that of its partner, or one after all of the specification's. */
export function sourcesOf({ partners }: PortPairing, count: number): number[] {
  const places = new Map(partners.map((partner, place) => [partner, place]));
  let next = partners.length;
  return range(count).map((index) => places.get(index) ?? next++);
}
