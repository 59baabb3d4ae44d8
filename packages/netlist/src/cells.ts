import type { NetlistBuilder } from "./builder.ts";
import { Gate, type Net } from "./netlist.ts";

/** The net on a pin of the cell being placed. It throws where the pin is not connected. */
export type PinOf = (pin: string) => Net;

export interface CellNaming {
  readonly initial?: 0 | 1;
  readonly name?: string;
  readonly aliases?: readonly string[];
}

export type Cell = (builder: NetlistBuilder, pin: PinOf, naming?: CellNaming) => void;

const simple =
  (gate: Gate, pins: string): Cell =>
  (builder, pin) =>
    builder.drive(pin("Y"), gate, [...pins].map(pin));

/** A cell that is an OR of ANDs over its pins, or the complement of one. */
const cover =
  (gate: Gate, pins: string, ...rows: string[]): Cell =>
  (builder, pin) => {
    const net = builder.drive(pin("Y"), gate, [...pins].map(pin));
    for (const row of rows)
      builder.addCoverRow(
        net,
        [...row].map((cell) => "01-".indexOf(cell)),
      );
  };

const muxTree =
  (data: string, selects: string): Cell =>
  (builder, pin) => {
    let level = [...data].map(pin);
    for (const select of selects) {
      level = level.flatMap((net, at) => (at % 2 ? [builder.gate(Gate.Mux, pin(select), level[at - 1], net)] : []));
    }
    builder.drive(pin("Y"), Gate.And, level);
  };

const GATES = new Map<string, Cell>(
  Object.entries({
    BUF: simple(Gate.And, "A"),
    NOT: simple(Gate.Nand, "A"),
    AND: simple(Gate.And, "AB"),
    NAND: simple(Gate.Nand, "AB"),
    OR: simple(Gate.Or, "AB"),
    NOR: simple(Gate.Nor, "AB"),
    XOR: simple(Gate.Xor, "AB"),
    XNOR: simple(Gate.Xnor, "AB"),
    MUX: simple(Gate.Mux, "SAB"),
    NMUX: (builder, pin) => builder.drive(pin("Y"), Gate.Nand, [builder.gate(Gate.Mux, pin("S"), pin("A"), pin("B"))]),
    MUX4: muxTree("ABCD", "ST"),
    MUX8: muxTree("ABCDEFGH", "STU"),
    MUX16: muxTree("ABCDEFGHIJKLMNOP", "STUV"),
    ANDNOT: cover(Gate.OnCover, "AB", "10"),
    ORNOT: cover(Gate.OffCover, "AB", "01"),
    AOI3: cover(Gate.OffCover, "ABC", "11-", "--1"),
    OAI3: cover(Gate.OnCover, "ABC", "00-", "--0"),
    AOI4: cover(Gate.OffCover, "ABCD", "11--", "--11"),
    OAI4: cover(Gate.OnCover, "ABCD", "00--", "--00"),
    TBUF: (builder, pin) =>
      builder.refuse(pin("Y"), "a tristate buffer can leave its net floating, which is not supported"),
  } satisfies Record<string, Cell>),
);

/**
 * What each letter after a storage cell's family stands for, as in `$_SDFFE_PN0P_`: the polarity of the clock (C), a
 * latch's gate (G), the enable (E), reset (R), set (S) or load (L), or the reset value (V).
 */
const STORAGE = new Map([
  ["FF", [""]],
  ["DFF", ["C", "CRV"]],
  ["DFFE", ["CE", "CRVE"]],
  ["SDFF", ["CRV"]],
  ["SDFFE", ["CRVE"]],
  ["SDFFCE", ["CRVE"]],
  ["ALDFF", ["CL"]],
  ["ALDFFE", ["CLE"]],
  ["DFFSR", ["CSR"]],
  ["DFFSRE", ["CSRE"]],
  ["DLATCH", ["G", "GRV"]],
  ["DLATCHSR", ["GSR"]],
]);

/** One of Yosys's built-in one-bit cells, by its name. */
export function yosysCell(type: string): Cell | undefined {
  const [, family, letters = ""] = /^\$_([A-Z0-9]+)_(?:([NP01]+)_)?$/.exec(type) ?? [];
  const fits = (roles: string): boolean =>
    roles.length === letters.length && [...roles].every((role, at) => (role === "V") === "01".includes(letters[at]));
  const roles = STORAGE.get(family)?.find(fits);
  if (roles === undefined) return letters ? undefined : GATES.get(family);
  return (builder, pin, naming) => {
    const letter = (role: string): string | undefined => letters[roles.indexOf(role)];
    const active = (role: string): Net => (letter(role) === "P" ? pin(role) : builder.gate(Gate.Nand, pin(role)));
    const resetValue = (): Net => builder.constant(letter("V") === "1" ? 1 : 0);
    const withReset = (net: Net): Net => builder.gate(Gate.Mux, active("R"), net, resetValue());
    let data = pin("D");
    if (family === "SDFFCE") data = withReset(data);
    if (letter("E")) data = builder.gate(Gate.Mux, active("E"), pin("Q"), data);
    if (family === "SDFF" || family === "SDFFE") data = withReset(data);
    let load: { active: Net; value: Net } | undefined;
    if (letter("L")) load = { active: active("L"), value: pin("AD") };
    else if (letter("S"))
      load = { active: builder.gate(Gate.Or, active("S"), active("R")), value: builder.gate(Gate.Nand, active("R")) };
    else if (letter("R") && !family.startsWith("SDFF")) load = { active: active("R"), value: resetValue() };
    const parts = { ...naming, output: pin("Q"), data, load };
    if (letter("C")) builder.addRegister({ ...parts, clock: pin("C"), trigger: letter("C") === "P" ? "rise" : "fall" });
    else if (letter("G"))
      builder.addRegister({ ...parts, clock: pin("E"), trigger: letter("G") === "P" ? "high" : "low" });
    else builder.addRegister(parts);
  };
}

/** A look-up table as a cover of its true rows. The first fanin is the lowest bit of the row's index. */
export function driveTable(
  builder: NetlistBuilder,
  net: Net,
  fanins: readonly Net[],
  isTrue: (row: number) => boolean,
): void {
  const table = builder.drive(net, Gate.OnCover, fanins);
  for (let row = 0; row < 2 ** fanins.length; row++) {
    if (isTrue(row))
      builder.addCoverRow(
        table,
        fanins.map((_, bit) => (row >> bit) & 1),
      );
  }
}
