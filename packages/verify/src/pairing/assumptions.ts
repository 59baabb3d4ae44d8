import { InputError, listOf } from "@careset/core";
import { type BlackBox, influenceOf, levelsOf, type Netlist, type Port, type Ties } from "@careset/netlist";
import type { PortPairing } from "../problem/subject.ts";

export type Levels = Map<number, 0 | 1>;

export function tiedLevels(tie: Ties, specInputs: readonly string[], netlist: Netlist): Levels[] {
  return levelsOf(tie, [specInputs, netlist.inputs.map(({ name }) => name)], netlist.file);
}

/**
 * Once the inputs are paired: the partner of a tied input is tied too, and a power port is held at its level unless
 * both sides have it and one reads it as a signal. `spec` is absent for a PLA.
 */
export function impliedLevels({ partners }: PortPairing, spec: Netlist | undefined, netlist: Netlist): Levels[] {
  const [ours, theirs]: Levels[] = [new Map(), new Map()];
  const reader = (design: Netlist | undefined) => {
    let read: Uint8Array | undefined;
    return (port?: Port): boolean => {
      if (!design || !port) return true;
      read ??= influenceOf(design, outputNets(design.outputs), true);
      return read[port.net] === 1;
    };
  };
  const [specReads, netlistReads] = [reader(spec), reader(netlist)];
  for (const [index, partner] of partners.entries()) {
    const [a, b]: (Port | undefined)[] = [spec?.inputs[index], netlist.inputs[partner]];
    if (a?.held !== undefined && b?.held !== undefined && a.held !== b.held)
      throw new InputError(`'${b.name}' is tied to 0 on one side and to 1 on the other`, { file: netlist.file });
    const supply = a?.supply ?? b?.supply;
    const level =
      a?.held ?? b?.held ?? (supply === undefined || (b && (specReads(a) || netlistReads(b))) ? undefined : supply);
    if (level === undefined) continue;
    ours.set(index, level);
    if (b) theirs.set(partner, level);
  }
  const paired = new Set(partners);
  for (const [index, { supply, held }] of netlist.inputs.entries())
    if (supply !== undefined && held === undefined && !paired.has(index)) theirs.set(index, supply);
  return [ours, theirs];
}

export function outputNets(ports: readonly Port[]): number[] {
  return ports.flatMap(({ net, enable }) => (enable === undefined ? net : [net, enable]));
}

/** Checks that each black box of the specification has its twin, and gives it the twin's name if tools changed that. */
export function alignBoxes(spec: Netlist, netlist: Netlist): Netlist {
  const [ours, theirs] = [spec.boxes ?? [], netlist.boxes ?? []];
  const strays = (boxes: readonly BlackBox[], others: readonly BlackBox[], module: string): BlackBox[] =>
    boxes.filter((box) => box.module === module && !others.some(({ instance }) => instance === box.instance));
  const names = new Map<string, string>();
  for (const { module, instance, parameters } of ours) {
    const [left, right] = [strays(ours, theirs, module), strays(theirs, ours, module)];
    const twin =
      theirs.find((box) => box.instance === instance) ?? (left.length + right.length === 2 ? right[0] : undefined);
    const refuse = (cause: string): InputError =>
      new InputError(`the black box '${instance}' ${cause}`, { file: netlist.file });
    const others = right.length > 0 ? `, which has ${listOf(right.map((box) => box.instance))}` : "";
    if (!twin) throw refuse(`(${module}) is not in the netlist${others}`);
    if (twin.module !== module)
      throw refuse(`is a '${module}' in the specification and a '${twin.module}' in the netlist`);
    const differing = Object.keys(parameters).find(
      (name) => (twin.parameters[name] ?? parameters[name]) !== parameters[name],
    );
    if (differing)
      throw refuse(
        `has ${differing} = ${parameters[differing]} in the specification and ${twin.parameters[differing]} in the netlist`,
      );
    if (twin.instance !== instance) names.set(instance, twin.instance);
  }
  if (names.size === 0) return spec;
  const rename = (port: Port): Port => {
    const box = names.get(port.box ?? "");
    return box && port.box ? { ...port, box, name: box + port.name.slice(port.box.length) } : port;
  };
  const boxes = ours.map((box) => ({ ...box, instance: names.get(box.instance) ?? box.instance }));
  return { ...spec, boxes, inputs: spec.inputs.map(rename), outputs: spec.outputs.map(rename) };
}
