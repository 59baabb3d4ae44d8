import { checkLimit, InputError, limitsOf, type ReadOptions } from "@careset/core";
import type { NetlistBuilder } from "../builder.ts";
import { Gate, type Net, type Netlist, netName } from "../netlist.ts";
import { placementLookups } from "../placements.ts";
import { verilogIdentifier } from "../write/verilog-names.ts";
import { Expansion } from "./expand.ts";
import { cutOut, dropStrangers, leaveUndriven, type Ports } from "./leftovers.ts";
import { measure } from "./measure.ts";
import type { Model, Resolve } from "./model.ts";
import { nameRegisters } from "./register-names.ts";
import { supplyLevelOf } from "./supplies.ts";
import { resolveDrivers } from "./tristate.ts";

export interface LinkOptions extends ReadOptions {
  readonly resolve: Resolve;
  /** Modules to cut out. `resolve` need give only their pins, or nothing. */
  readonly blackBox?: readonly string[];
  /** What joins the levels of a name; a dot without this. */
  readonly separator?: string;
  /** Present where the top is the user's own Verilog, so that a testbench can instantiate it. */
  readonly verilog?: { readonly parameters?: string };
  /** A last change to the flat gates, which may add ports. */
  readonly complete?: (flat: NetlistBuilder) => void;
}

/** Makes one flat netlist of a hierarchy. It uses up the top model, and leaves the others as they were. */
export function link(top: Model, options: LinkOptions): Netlist {
  const { resolve, blackBox = [], separator = ".", warn, verilog } = options;
  const isCut = (type: string): boolean => blackBox.includes(type);
  if (isCut(top.name)) throw new InputError(`the top module '${top.name}' cannot be a black box`, top.place);
  const children = measure(top, resolve, limitsOf(options));
  const flat = top.builder;
  const { ports, outside } = declarePorts(top);
  checkLimit(limitsOf(options), "ports", ports.outputs.length, top.place);
  const expansion = new Expansion(top, children, { separator, isCut, warn });
  expansion.run();
  const cut = expansion.leftovers.filter(({ instance }) => isCut(instance.kind.type));
  const boxes = cutOut(expansion, cut, ports);
  for (const type of blackBox)
    if (!boxes.some(({ module }) => module === type)) warn?.(`there is no instance of '${type}' to cut out`, top.place);
  const floating = resolveDrivers(flat, outside);
  const { supplies, dropped } = expansion;
  const levelOf = (name: string, net: Net): 0 | 1 | undefined => supplyLevelOf(name) ?? supplies.get(net);
  // A power port that is declared as an inout is an input like any other.
  ports.outputs = ports.outputs.filter(({ port }) => {
    const { enable } = floating.get(port.net) ?? {};
    const isUndriven = enable !== undefined && flat.gates[enable] === Gate.Or && flat.faninCount[enable] === 0;
    if (!port.inout || !isUndriven || levelOf(port.name, port.net) === undefined) return true;
    supplies.set(port.net, levelOf(port.name, port.net) as 0 | 1);
    floating.delete(port.net);
    return false;
  });
  const strangers = expansion.leftovers.filter(({ instance }) => !isCut(instance.kind.type));
  dropStrangers(expansion, strangers, ports, (net) => floating.has(net), warn);
  flat.block = 0;
  flat.inputs.length = flat.outputs.length = 0;
  const pads = new Map([...outside].map(([pad, net]) => [net, pad]));
  for (const { port } of ports.inputs) {
    const supply = port.box ? undefined : levelOf(port.name, pads.get(port.net) ?? port.net);
    flat.inputs.push(supply === undefined ? port : { name: port.name, net: port.net, supply });
  }
  for (const { port } of ports.outputs) {
    const { enable, value } =
      (port.box || (!port.inout && outside.has(port.net)) ? undefined : floating.get(port.net)) ?? {};
    flat.outputs.push(value === undefined ? port : { ...port, net: value, enable });
  }
  options.complete?.(flat);
  const netlist = flat.finish();
  const { log } = expansion;
  placementLookups.set(netlist.names, log.placements.bind(log));
  if (verilog) leaveUndriven(netlist, expansion.openPorts, warn);
  const named = nameRegisters(netlist, expansion, top, separator);
  return {
    ...netlist,
    registers: named.map(({ register }) => register),
    ...(boxes.length > 0 && { boxes }),
    ...(dropped.cells + dropped.powerPins > 0 && { dropped }),
    verilog: verilog && {
      ...verilog,
      module: verilogIdentifier(top.name),
      inputs: ports.inputs.map(({ view }) => view),
      outputs: ports.outputs.map(({ view }) => view),
      registers: named.map(({ path }) => path),
      pins: named.map(({ pins }) => pins),
    },
  };
}

/** An inout port is an output, and an input for the value that it has from `outside` while it is not driven. */
function declarePorts({ builder, pins }: Model): { ports: Ports; outside: Map<Net, Net> } {
  const ports: Ports = { inputs: [], outputs: [] };
  const outside = new Map<Net, Net>();
  const isDeclared = builder.inputs.length > 0;
  for (const { name: pin, direction, nets, bitNames } of pins) {
    const view = { port: verilogIdentifier(pin) };
    for (const [bit, net] of nets.entries()) {
      const name = bitNames?.[bit] ?? (nets.length === 1 ? pin : netName(builder, net));
      const inout = direction === "inout" ? ({ inout: true } as const) : undefined;
      [builder.line, builder.block] = [builder.lines[net], builder.blockOf[net]];
      if (direction !== "input") ports.outputs.push({ port: { name, net, ...inout }, view });
      if (direction === "output") continue;
      if (inout && (outside.has(net) || builder.gates[net] === Gate.Input))
        throw new InputError(`the inout port '${name}' is joined to another port`, builder.place);
      const input = inout ? builder.freshNet(name) : net;
      if (inout) outside.set(net, input);
      if (!isDeclared) builder.addInput(input, name);
      ports.inputs.push({ port: { name, net: input, ...inout }, view });
    }
  }
  return { ports, outside };
}
