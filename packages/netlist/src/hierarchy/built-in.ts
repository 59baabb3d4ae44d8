import { InputError, range } from "@careset/core";
import { NetlistBuilder } from "../builder.ts";
import { type Cell, driveTable, yosysCell } from "../cells.ts";
import type { Net } from "../netlist.ts";
import { type Kind, Model } from "./model.ts";
import { driveTristate, Passing } from "./tristate.ts";

const PASSING = new Map<string, Cell>([
  ["$_BUF_", (builder, pin) => builder.drive(pin("Y"), Passing.Wire, [pin("A")])],
  ["$_MUX_", (builder, pin) => builder.drive(pin("Y"), Passing.Choice, [pin("S"), pin("A"), pin("B")])],
  ["$_TBUF_", (builder, pin) => driveTristate(builder, pin("Y"), pin("E"), pin("A"))],
]);

/** One of Yosys's one-bit cells, for a builder that `link` will finish: a z passes through it where it should. */
export function linkedCell(type: string): Cell | undefined {
  return PASSING.get(type) ?? yosysCell(type);
}

/** One of Yosys's one-bit cells or look-up tables. `bitsOf` reads a parameter as binary digits, the highest first. */
export function builtInModel(
  { type, parameters, place }: Kind,
  bitsOf: (value: string) => string | undefined,
): Model | undefined {
  const cell = linkedCell(type);
  if (!cell && type !== "$lut") return undefined;
  const builder = new NetlistBuilder(type, place.file ?? "");
  const model = new Model(builder);
  model.isCell = model.isUnordered = true;
  const pin = (name: string, width = 1): readonly Net[] => {
    const direction = name === "Y" || name === "Q" ? "output" : "input";
    if (!model.pins.some((known) => known.name === name))
      model.pins.push({ name, direction, nets: range(width).map(() => builder.freshNet()) });
    return model.pins.find((known) => known.name === name)?.nets ?? [];
  };
  const given = (name: string): string => (name in parameters && bitsOf(parameters[name])) || "";
  if (cell) {
    const initial = /^0*([01])$/.exec(given("INIT"))?.[1];
    cell(builder, (name) => pin(name)[0], { initial: initial === undefined ? undefined : (Number(initial) as 0 | 1) });
    return model;
  }
  const table = given("LUT");
  const width = given("WIDTH") ? Number.parseInt(given("WIDTH"), 2) : Math.log2(table.length);
  if (!/^[01]+$/.test(table) || !Number.isInteger(width) || width > 16)
    throw new InputError("'$lut' needs a parameter LUT of 0s and 1s, one for each of its rows", place);
  driveTable(builder, pin("Y")[0], pin("A", width), (row) => table.at(-1 - row) === "1");
  return model;
}
