import { counted, InputError, listOf, type Place, type Warn } from "@careset/core";
import type { NetlistBuilder } from "../builder.ts";
import { influenceOf } from "../clocking.ts";
import {
  type BlackBox,
  Gate,
  type Net,
  type Netlist,
  netName,
  type Port,
  type PortView,
  placeOfNet,
} from "../netlist.ts";
import { verilogIdentifier } from "../write/verilog-names.ts";
import type { Expansion, Leftover } from "./expand.ts";
import type { Connection, Instance } from "./instance.ts";
import type { Pin } from "./model.ts";
import { supplyLevelOf } from "./supplies.ts";

/** A port of the flat circuit, with the way to it in Verilog. */
export interface ViewedPort {
  readonly port: Port;
  readonly view: PortView;
}

export type Ports = Record<"inputs" | "outputs", ViewedPort[]>;

const MOST_WARNINGS = 20;
const USUAL_OUTPUT = /^([OQXYZ]|[QZ]_?N)$/;

function placeOf(flat: NetlistBuilder, { block, line }: Instance): Place {
  return { file: flat.blocks[block].file, line: line || undefined };
}

/** Turns the pins of a black box into ports. Without a model, a pin is an output if nothing else drives its nets. */
export function cutOut(expansion: Expansion, boxes: readonly Leftover[], ports: Ports): BlackBox[] {
  const { flat, supplies, dropped } = expansion;
  const guessedDrivers = new Set<Net>();
  const guess = (instance: Instance, { pin, nets }: Connection): Pin => {
    const isOutput = nets.every((net) => flat.gates[net] === Gate.Undriven);
    if (typeof pin === "number" || nets.some((net) => guessedDrivers.has(net))) {
      const message = `cannot tell the inputs of the black box '${instance.kind.type}' from its outputs`;
      throw new InputError(`${message}; add its ports with --library`, flat.place);
    }
    if (isOutput && supplyLevelOf(pin) === undefined) for (const net of nets) guessedDrivers.add(net);
    return { name: pin, direction: isOutput ? "output" : "input", nets: [] };
  };
  // Boxes whose pins are known go first, so that a guess sees what they drive.
  const cuts = boxes.toSorted((a, b) => Number(!a.instance.model) - Number(!b.instance.model));
  return cuts.map(({ instance, connections }) => {
    const { model, kind } = instance;
    const box = instance.path(".").replaceAll("/", ".").replaceAll("\\", "");
    [flat.line, flat.block] = [instance.line, instance.block];
    for (const connection of connections.filter(({ nets }) => nets.length > 0)) {
      const { pin: key, nets, signed } = connection;
      const known = typeof key === "number" ? model?.pins[key] : model?.pins.find(({ name }) => name === key);
      const supply =
        known?.direction === "output" ? undefined : (known?.supply ?? supplyLevelOf(known?.name ?? `${key}`));
      if (supply !== undefined) {
        supplies.set(nets[0], supply);
        dropped.powerPins++;
        continue;
      }
      const pin = model ? known : guess(instance, connection);
      if (!pin) throw new InputError(`the black box '${kind.type}' has no pin '${key}'`, flat.place);
      if (pin.direction === "inout")
        throw new InputError(
          `'${pin.name}' of the black box '${kind.type}' is an inout, which cannot be cut`,
          flat.place,
        );
      const width = pin.nets.length || nets.length;
      for (let bit = 0; bit < (pin.direction === "input" ? width : Math.min(width, nets.length)); bit++) {
        const index = width > 1 ? `[${bit}]` : "";
        const name = `${box}.${pin.name}${index}`;
        const written = pin.bitNames?.[bit].slice(pin.name.length) ?? index;
        const view = { port: "", path: `${instance.verilogPrefix}${verilogIdentifier(pin.name)}${written}` };
        const net = nets[bit] ?? (signed ? nets[nets.length - 1] : flat.constant(0));
        if (pin.direction === "output") flat.addInput(net, name);
        ports[pin.direction === "input" ? "outputs" : "inputs"].push({ port: { name, net, box }, view });
      }
    }
    return { module: kind.type, instance: box, parameters: kind.parameters };
  });
}

/** Drops instances of unknown models where no net that matters could be theirs to drive, and refuses the others. */
export function dropStrangers(
  expansion: Expansion,
  strangers: readonly Leftover[],
  { outputs }: Ports,
  mayFloat: (net: Net) => boolean,
  warn?: Warn,
): void {
  if (strangers.length === 0) return;
  const { flat, supplies, dropped } = expansion;
  const isRead = new Uint8Array(flat.names.count);
  for (const net of flat.fanins.view()) isRead[net] = 1;
  for (const { port } of outputs) isRead[port.net] = 1;
  for (const { next, clock = next } of flat.registers) isRead[next] = isRead[clock] = 1;
  const types = new Map<string, number>();
  for (const { instance, connections } of strangers) {
    const { type } = instance.kind;
    for (const { pin, nets } of connections) {
      if (supplyLevelOf(`${pin}`) !== undefined && nets.every((net) => !isRead[net] || supplies.has(net))) continue;
      const mayDrive = (net: Net): boolean =>
        mayFloat(net) || (isRead[net] === 1 && (flat.gates[net] === Gate.Undriven || USUAL_OUTPUT.test(`${pin}`)));
      if (nets.some(mayDrive)) {
        const advice = "add its file with --library, or cut it out with --black-box";
        const message = `module '${type}' of the instance '${instance.path(".")}' is not defined; ${advice}`;
        throw new InputError(message, placeOf(flat, instance));
      }
    }
    types.set(type, (types.get(type) ?? 0) + 1);
  }
  dropped.cells += strangers.length;
  const names = listOf([...types].map(([type, count]) => (count > 1 ? `${type} (${count})` : type)));
  const message = `dropped ${counted(strangers.length, "instance")} of cells that are in no library and drive nothing`;
  warn?.(`${message}: ${names}`, placeOf(flat, strangers[0].instance));
}

/** In Verilog a net that nothing drives is x. Those that an output depends on get a warning. */
export function leaveUndriven(netlist: Netlist, openPorts: ReadonlySet<Net>, warn?: Warn): void {
  const { gates, refusals, outputs } = netlist;
  if (!gates.includes(Gate.Undriven)) return;
  const isLive = influenceOf(
    netlist,
    outputs.flatMap(({ net, enable = net }) => [net, enable]),
    true,
  );
  const told = new Set<string>();
  for (let net = gates.indexOf(Gate.Undriven); net >= 0; net = gates.indexOf(Gate.Undriven, net + 1)) {
    if (netlist.names.isEmpty(net) ? !openPorts.has(net) : refusals.has(net) && !openPorts.has(net)) continue;
    gates[net] = Gate.Unknown;
    const cause = refusals.get(net) ?? `net '${netName(netlist, net)}' has no driver`;
    if (isLive[net] && told.size < MOST_WARNINGS && told.size < told.add(cause.replace(/\[-?\d+\]'/, "'")).size)
      warn?.(`${cause}, so it is x`, placeOfNet(netlist, net));
  }
}
