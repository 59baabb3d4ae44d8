import type { Net } from "@careset/netlist";
import { type Direction, supplyLevelOf } from "@careset/netlist/hierarchy";
import { type CellScope, type Member, namesInRange, WIDEST_BUS } from "./cell-scope.ts";
import { attributeOf, groupsOf, type Statement } from "./syntax.ts";

/** One bit of a cell, with the attributes of its bus or bundle before its own. */
export interface PinBit extends Member {
  readonly name: string;
  readonly net: Net;
  readonly group: Statement;
  readonly attributes: readonly Statement[];
}

type Group = Required<Statement>;

/** Gives the model its pins, and returns every bit that may have a function. `types` are the library's bus types. */
export function declarePins(scope: CellScope, body: readonly Statement[], types: readonly Group[]): PinBit[] {
  const { model } = scope;
  const bits: PinBit[] = [];
  const addPin = (name: string, members: readonly PinBit[], isBus: boolean): void => {
    const [{ group }] = members;
    const [direction, other] = new Set(members.map(({ attributes }) => attributeOf(attributes, "direction")));
    if (direction === "internal") return;
    if (other !== undefined || !/^(input|output|inout)$/.test(direction ?? ""))
      throw scope.refusal(group, `the pin '${name}' needs one direction`);
    const lowestFirst = members.toReversed();
    model.pins.push({
      name,
      direction: direction as Direction,
      nets: lowestFirst.map(({ net }) => net),
      bitNames: isBus ? lowestFirst.map((bit) => bit.name) : undefined,
      supply: direction === "output" ? undefined : supplyLevelOf(name),
    });
  };
  const addBits = (group: Group, names: readonly string[]): PinBit[] => {
    const pins = groupsOf(group.body(), "pin");
    const own = new Map(pins.flatMap((pin) => pin.values.flatMap(namesInRange).map((name) => [name, pin.body()])));
    const members = names.map((name, index) => {
      const [net] = scope.define(group, name);
      return { name, net, group, index, of: names.length, attributes: [...group.body(), ...(own.get(name) ?? [])] };
    });
    bits.push(...members);
    return members;
  };
  const bundled = new Map<string, PinBit>();
  for (const group of groupsOf(body, "bus", "bundle")) {
    const [name = ""] = group.values;
    const names =
      group.name === "bus" ? busBits(scope, group, [...types, ...groupsOf(body, "type")]) : membersOf(group);
    if (names.length === 0) throw scope.refusal(group, `'${name}' has no members`);
    const members = addBits(group, names);
    const nets = members.map(({ net }) => net);
    scope.define(group, name, nets);
    if (group.name === "bus") addPin(name, members, true);
    else for (const member of members) bundled.set(member.name, member);
  }
  for (const group of groupsOf(body, "pin")) {
    for (const name of group.values.flatMap(namesInRange)) {
      const member = bundled.get(name);
      if (member) (member.attributes as Statement[]).push(...group.body());
      else addPin(name, addBits(group, [name]), false);
    }
  }
  for (const [name, member] of bundled) addPin(name, [member], false);
  for (const group of groupsOf(body, "pg_pin")) {
    const [name = ""] = group.values;
    // The name goes first, since sky130 gives its two wells each other's type.
    const supply = supplyLevelOf(name) ?? (/ground|pwell/.test(attributeOf(group.body(), "pg_type") ?? "") ? 0 : 1);
    model.pins.push({ name, direction: "input", nets: [], supply });
    scope.supplies.set(name, supply);
  }
  return bits;
}

function membersOf(bundle: Group): string[] {
  return (attributeOf(bundle.body(), "members") ?? "").split(/[\s,]+/).filter(Boolean);
}

function busBits(scope: CellScope, bus: Group, types: readonly Group[]): string[] {
  const typeName = attributeOf(bus.body(), "bus_type");
  const type = types.findLast(({ values }) => values[0] === typeName)?.body();
  if (!type) throw scope.refusal(bus, `the type of the bus '${bus.values[0]}' is not defined`);
  const width = Number(attributeOf(type, "bit_width") ?? 1);
  const isDown = attributeOf(type, "downto") === "true";
  const from = Number(attributeOf(type, "bit_from") ?? (isDown ? width - 1 : 0));
  const to = Number(attributeOf(type, "bit_to") ?? (isDown ? 0 : from + width - 1));
  if (![from, to].every((end) => Number.isInteger(end) && end >= 0 && end < WIDEST_BUS))
    throw scope.refusal(bus, `the type '${typeName}' has no usable range`);
  return namesInRange(`${bus.values[0]}[${from}:${to}]`);
}
