import { formatPlace, InputError, type Source } from "@careset/core";
import { Gate, type Net } from "@careset/netlist";
import { driveTristate, type Model, Passing } from "@careset/netlist/hierarchy";
import type { CellSource } from "../cell-source.ts";
import { namesIn } from "../formula.ts";
import { CellScope } from "./cell-scope.ts";
import { declarePins, type PinBit } from "./pins.ts";
import { buildStateTable, declareStorage } from "./storage.ts";
import { attributeOf, groupsOf, parseLiberty, type Statement } from "./syntax.ts";

type Group = Required<Statement>;

/** Attributes of a pin that change what the cell does, in ways that have no model here. */
const UNMODELLED = /^(complementary_pin|fault_function|pulse_clock|pull_(up|down)_function|bus_hold_function)$/;
const SCALAR = { index: 0, of: 1 };

export function readLiberty(source: Source): Map<string, CellSource> {
  const { file } = source;
  const statements = parseLiberty(source);
  const libraries = groupsOf(statements, "library");
  if (libraries.length === 0) throw new InputError("expected 'library (name) {'", { file, line: statements[0]?.line });
  const cells = new Map<string, CellSource>();
  for (const library of libraries) {
    const types = groupsOf(library.body(), "type");
    for (const cell of groupsOf(library.body(), "cell")) {
      const [name = ""] = cell.values;
      const begin = () => {
        const scope = new CellScope(name, file, cell.line);
        return { scope, bits: declarePins(scope, cell.body(), types) };
      };
      if (!cells.has(name))
        cells.set(name, { outline: () => begin().scope.model, model: () => modelOf(cell, begin()) });
    }
  }
  return cells;
}

function modelOf(cell: Group, { scope, bits }: { scope: CellScope; bits: readonly PinBit[] }): Model {
  const body = cell.body();
  const [unmodelled] = [
    ...body.filter(({ name }) => name === "include_file" || name === "generated_clock"),
    ...bits.flatMap(({ attributes }) => attributes.filter(({ name }) => UNMODELLED.test(name))),
  ];
  const hasFunction = bits.some(({ attributes }) => functionIn(attributes));
  if (unmodelled && hasFunction) throw scope.refusal(unmodelled, `'${unmodelled.name}' is not supported`);
  const storage = groupsOf(body, "ff", "latch", "ff_bank", "latch_bank");
  for (const build of storage.map((group) => declareStorage(scope, group))) build();
  const clash = body.find(({ name }) => name === "contention_condition");
  const contention = clash && scope.build(clash, SCALAR);
  for (const bit of bits) {
    const isSupply = scope.model.pins.some(({ name, supply }) => name === bit.name && supply !== undefined);
    if (attributeOf(bit.attributes, "direction") !== "input" && !isSupply) driveBit(scope, body, bit, contention);
    else checkDriverType(scope, bit, /^$/);
  }
  return scope.model;
}

function functionIn(attributes: readonly Statement[]): Statement | undefined {
  const named = (wanted: string) => attributes.findLast(({ name }) => name === wanted);
  return named("function") ?? named("state_function") ?? named("internal_node");
}

function checkDriverType(scope: CellScope, { attributes }: PinBit, modelled: RegExp): string {
  const attribute = attributes.findLast(({ name }) => name === "driver_type");
  const type = attribute?.values.join(" ") ?? "";
  if (attribute && !modelled.test(type)) throw scope.refusal(attribute, `'driver_type : ${type}' is not supported`);
  return type;
}

function driveBit(scope: CellScope, body: readonly Statement[], bit: PinBit, contention?: Net): void {
  const { builder } = scope;
  const { attributes, net } = bit;
  const function_ = functionIn(attributes);
  const declaredType = checkDriverType(scope, bit, /^(open_(drain|source)|pull_(up|down))$/);
  if (declaredType.startsWith("pull"))
    builder.drive(net, Passing.Weak, [builder.constant(declaredType === "pull_up" ? 1 : 0)]);
  if (!function_) {
    // A diode or a capacitor may call its one pin an inout.
    const isLoad =
      attributeOf(attributes, "direction") === "inout" &&
      scope.model.pins.filter(({ supply }) => supply === undefined).length === 1;
    const where = formatPlace({ file: scope.file, line: bit.group.line });
    const reason = `pin '${bit.name}' of the cell '${scope.name}' has no function (${where}); cut the cell out with --black-box`;
    if (!declaredType.startsWith("pull") && !isLoad) builder.refuse(net, reason);
    return;
  }
  const netOf = (name: string): Net | undefined => {
    const attribute = attributes.findLast((candidate) => candidate.name === name);
    return attribute && scope.build(attribute, bit);
  };
  const isNode = function_.name === "internal_node";
  // Libraries mark tie cells as open drains, which by the letter would never drive their constant.
  const type = isNode || namesIn(scope.formulaOf(function_)).length > 0 ? declaredType : "";
  const [floats, unknown] = ["three_state", "x_function"].map(netOf);
  const isPlain = !type && (floats ?? unknown ?? contention) === undefined;
  let value = isPlain ? net : builder.freshNet();
  if (isNode) buildNode(scope, body, bit, function_, value);
  else scope.build(function_, bit, value);
  if (isPlain) return;
  for (const condition of [unknown, contention])
    if (condition !== undefined) value = builder.gate(Gate.Mux, condition, value, builder.gate(Gate.Unknown));
  const off = [floats, type === "open_drain" ? value : type === "open_source" ? scope.not(value) : undefined];
  const conditions = off.filter((condition) => condition !== undefined);
  if (conditions.length === 0) builder.drive(net, Gate.And, [value]);
  else driveTristate(builder, net, builder.gate(Gate.Nor, ...conditions), value);
}

function buildNode(scope: CellScope, body: readonly Statement[], bit: PinBit, attribute: Statement, net: Net): void {
  const words = (text = ""): string[] => text.split(/[\s,]+/).filter(Boolean);
  const [node] = attribute.values;
  const table = groupsOf(body, "statetable").find(({ values }) => words(values[1]).includes(node));
  if (!table) throw scope.refusal(attribute, `no 'statetable' has the node '${node}'`);
  if (words(table.values[1]).length > 1) throw scope.refusal(table, "a 'statetable' of several nodes is not supported");
  const mapped = words(attributeOf(bit.attributes, "input_map"));
  const inputs = words(table.values[0]).map((name, at) =>
    scope.netOf(table, mapped[at] === undefined || mapped[at] === "-" ? name : mapped[at], bit),
  );
  buildStateTable(scope, table, inputs, net);
}
