import type { NetlistBuilder } from "../builder.ts";
import { Gate, type Net } from "../netlist.ts";
import { sortNets } from "../sort-nets.ts";

/** Gates that know z. They exist until `resolveDrivers` turns them into ordinary ones, to which a z is an x. */
export const Passing = {
  Float: 20 as Gate,
  /** A plain assignment. */
  Wire: 21 as Gate,
  /** Verilog's `?:`, with the fanins of a `Mux`. */
  Choice: 22 as Gate,
  /** A driver of its one fanin's value that gives way to any other. */
  Weak: 23 as Gate,
};
const BUS = 24 as Gate;

export function driveTristate(builder: NetlistBuilder, net: Net, enable: Net, value: Net): void {
  builder.drive(net, Passing.Choice, [enable, builder.gate(Passing.Float), builder.gate(Gate.And, value)]);
}

/** A net that its drivers may all leave alone: whether one drives it, and their value, which is x if none does. */
export interface Floating {
  readonly enable: Net;
  readonly value: Net;
}

/** Joins the drivers that share a net. `outside` gives inout ports the value that they take while they float. */
export function resolveDrivers(builder: NetlistBuilder, outside: ReadonlyMap<Net, Net>): Map<Net, Floating> {
  const floating = new Map<Net, Floating>();
  const used = (): Uint8Array => builder.gates.subarray(0, builder.names.count);
  if (builder.shared?.length || outside.size > 0 || used().includes(Passing.Float) || used().includes(Passing.Weak)) {
    gatherBuses(builder, outside);
    const resolver = new Resolver(builder, floating, outside);
    for (const net of sortNets({ ...builder, gates: used(), fanins: builder.fanins.view() })) resolver.resolve(net);
  }
  const gates = used();
  for (let net = 0; net < gates.length; net++) {
    if (gates[net] >= Passing.Float)
      gates[net] = gates[net] === Passing.Float ? Gate.Unknown : gates[net] === Passing.Choice ? Gate.Mux : Gate.And;
  }
  return floating;
}

function locate(builder: NetlistBuilder, net: Net): void {
  [builder.line, builder.block] = [builder.lines[net], builder.blockOf[net]];
}

function redrive(builder: NetlistBuilder, net: Net, gate: Gate, fanins: readonly Net[]): void {
  builder.gates[net] = Gate.Undriven;
  builder.coverRows[net] = 0;
  builder.drive(net, gate, fanins);
}

/** Makes each net with several drivers, a weak one or one outside a `BUS` gate, whose fanins are the drivers. */
function gatherBuses(builder: NetlistBuilder, outside: ReadonlyMap<Net, Net>): void {
  const buses = new Map<Net, Net[]>([...outside.keys()].map((net) => [net, []]));
  const pairs = builder.shared?.view() ?? [];
  const busOf = new Map<Net, Net>();
  for (let at = 0; at < pairs.length; at += 2) {
    const net = busOf.get(pairs[at]) ?? pairs[at];
    busOf.set(pairs[at + 1], net);
    if (!buses.get(net)?.push(pairs[at + 1])) buses.set(net, [pairs[at + 1]]);
  }
  for (const [net, drivers] of buses) {
    const gate = builder.gates[net] as Gate;
    const isConstant = (gate === Gate.And || gate === Gate.Or) && builder.faninCount[net] === 0;
    if (drivers.length > 0 && (gate === Gate.Input || gate === Gate.Register || isConstant)) {
      const strong = drivers.find((driver) => builder.gates[driver] !== Passing.Weak);
      if (strong === undefined) continue;
      locate(builder, strong);
      throw builder.twoDrivers(net);
    }
    locate(builder, net);
    if (gate !== Gate.Undriven) {
      const first = builder.freshNet();
      for (const field of ["gates", "faninStart", "faninCount", "coverStart", "coverRows"] as const)
        builder[field][first] = builder[field][net];
      if (gate === Gate.Opaque) builder.refusals.set(first, builder.refusals.get(net) as string);
      drivers.unshift(first);
    }
    redrive(builder, net, BUS, drivers);
  }
}

class Resolver {
  constructor(
    private readonly builder: NetlistBuilder,
    private readonly floating: Map<Net, Floating>,
    private readonly outside: ReadonlyMap<Net, Net>,
  ) {}

  resolve(net: Net): void {
    const { builder, floating } = this;
    const gate = builder.gates[net];
    if (gate < Passing.Float || gate === Passing.Weak) return;
    locate(builder, net);
    const start = builder.faninStart[net];
    const fanins = [...builder.fanins.items.subarray(start, start + builder.faninCount[net])];
    if (gate === BUS) this.join(net, fanins);
    else if (gate === Passing.Float) floating.set(net, { enable: builder.constant(0), value: net });
    else if (fanins.slice(gate === Passing.Wire ? 0 : 1).some((fanin) => this.enableOf(fanin) !== undefined)) {
      const [first, low, high] = fanins.map((fanin) => this.enableOf(fanin) ?? builder.constant(1));
      const enable = gate === Passing.Wire ? first : builder.gate(Gate.Mux, fanins[0], low, high);
      floating.set(net, { enable, value: net });
    }
  }

  /** To the logic that reads it, an inout port is always driven, from one side or the other. */
  private enableOf(net: Net): Net | undefined {
    return this.outside.has(net) ? undefined : this.floating.get(net)?.enable;
  }

  private join(net: Net, drivers: readonly Net[]): void {
    const { builder } = this;
    const strong = drivers.filter((driver) => builder.gates[driver] !== Passing.Weak);
    const weak = drivers.filter((driver) => builder.gates[driver] === Passing.Weak);
    const steady = strong.filter((driver) => this.enableOf(driver) === undefined);
    if (steady.length > 1) {
      [builder.lines[net], builder.blockOf[net]] = [builder.lines[steady[0]], builder.blockOf[steady[0]]];
      locate(builder, steady[1]);
      throw builder.twoDrivers(net);
    }
    const { enable, value } = this.agreement(strong);
    const rest = this.outside.get(net) ?? (weak.length > 0 ? this.agreement(weak).value : undefined);
    if (rest === undefined) redrive(builder, net, Gate.And, [value]);
    else if (strong.length === 0) redrive(builder, net, Gate.And, [rest]);
    else redrive(builder, net, Gate.Mux, [enable, rest, value]);
    if (this.outside.has(net) || (rest === undefined && steady.length === 0)) this.floating.set(net, { enable, value });
  }

  /** The value on which the enabled drivers agree; x if they differ, or if there is none. */
  private agreement(drivers: readonly Net[]): Floating {
    const { builder } = this;
    const any = (nets: readonly Net[]): Net => builder.drive(builder.freshNet(), Gate.Or, nets);
    const enables = drivers.map((driver) => this.enableOf(driver) ?? builder.constant(1));
    if (drivers.length < 2) return { enable: any(enables), value: drivers[0] ?? builder.gate(Gate.Unknown) };
    const high = any(drivers.map((driver, at) => builder.gate(Gate.And, enables[at], driver)));
    const low = any(drivers.map((driver, at) => builder.gate(Gate.And, enables[at], builder.gate(Gate.Nand, driver))));
    const value = builder.gate(Gate.Mux, builder.gate(Gate.Xor, high, low), builder.gate(Gate.Unknown), high);
    return { enable: any(enables), value };
  }
}
