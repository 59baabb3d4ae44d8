import { range } from "@careset/core";
import { DASH, Gate, type Net, type NetlistBuilder, X } from "@careset/netlist";

/** 0, 1 or `X` for a vector whose bit i is input i; nothing where any value will do. */
export type TruthTable = (vector: number) => number | undefined;

/** Tables are tried vector by vector, so they cannot be wide. */
export const MOST_INPUTS = 12;

type Row = readonly number[];

/** An irredundant cover that holds `lower` and lies within `upper`, by Minato's recursion, and the set that it covers. */
function coverBetween(lower: bigint, upper: bigint, width: number): [Row[], bigint] {
  const all = (1n << BigInt(2 ** width)) - 1n;
  if (lower === 0n) return [[], 0n];
  if (upper === all) return [[Array(width).fill(DASH)], all];
  const half = BigInt(2 ** (width - 1));
  const [lower0, lower1, upper0, upper1] = [lower, upper].flatMap((set) => [set & (all >> half), set >> half]);
  const [rows0, set0] = coverBetween(lower0 & ~upper1, upper0, width - 1);
  const [rows1, set1] = coverBetween(lower1 & ~upper0, upper1, width - 1);
  const [rows, set] = coverBetween((lower0 & ~set0) | (lower1 & ~set1), upper0 & upper1, width - 1);
  const extended = [rows0, rows1, rows].flatMap((part, cell) => part.map((row) => [...row, cell]));
  return [extended, set0 | set | ((set1 | set) << half)];
}

/** Drives a net with the smallest gate that has this table, and reads only the inputs that matter. */
export function driveTruth(builder: NetlistBuilder, net: Net, inputs: readonly Net[], table: TruthTable): Net {
  const values = range(2 ** inputs.length).map(table);
  if (values.includes(X)) {
    const part = (of: TruthTable): Net => driveTruth(builder, builder.freshNet(), inputs, of);
    const known = part((vector) => (values[vector] === undefined ? undefined : Number(values[vector] !== X)));
    const value = part((vector) => (values[vector] === X ? undefined : values[vector]));
    return builder.drive(net, Gate.Mux, [known, builder.gate(Gate.Unknown), value]);
  }
  const setOf = (isIn: (value?: number) => boolean): bigint =>
    BigInt(
      `0b${values
        .map((value) => Number(isIn(value)))
        .reverse()
        .join("")}`,
    );
  const [on, off] = [1, 0].map(
    (wanted) =>
      coverBetween(
        setOf((value) => value === wanted),
        setOf((value) => value !== 1 - wanted),
        inputs.length,
      )[0],
  );
  const cost = (rows: readonly Row[]): number => rows.flat().filter((cell) => cell !== DASH).length + rows.length;
  const inverts = cost(off) < cost(on);
  const columns = range(inputs.length).filter((at) => (inverts ? off : on).some((row) => row[at] !== DASH));
  const rows = (inverts ? off : on).map((row) => columns.map((at) => row[at]));
  const fanins = columns.map((at) => inputs[at]);
  return driveCover(builder, net, fanins, rows, inverts);
}

function driveCover(builder: NetlistBuilder, net: Net, fanins: Net[], rows: readonly Row[], inverts: boolean): Net {
  const vectors = range(2 ** fanins.length);
  const bit = (vector: number, at: number): number => (vector >> at) & 1;
  const matches = (row: Row, vector: number): boolean => row.every((cell, at) => cell !== 1 - bit(vector, at));
  const values = vectors.map((vector) => Number(rows.some((row) => matches(row, vector)) !== inverts));
  const is = (wanted: (vector: number) => number | boolean, flip: number): boolean =>
    vectors.every((vector) => (Number(wanted(vector)) ^ flip) === values[vector]);
  for (const flip of [0, 1]) {
    if (is((vector) => vector === vectors.length - 1, flip))
      return builder.drive(net, flip ? Gate.Nand : Gate.And, fanins);
  }
  for (const flip of [0, 1]) {
    if (is((vector) => vector > 0, flip)) return builder.drive(net, flip ? Gate.Nor : Gate.Or, fanins);
    if (is((vector) => fanins.reduce((sum, _, at) => sum ^ bit(vector, at), 0), flip))
      return builder.drive(net, flip ? Gate.Xnor : Gate.Xor, fanins);
    for (const order of fanins.length === 3 ? ["012", "021", "102", "120", "201", "210"] : []) {
      const [select, low, high] = [...order].map(Number);
      if (!is((vector) => bit(vector, bit(vector, select) ? high : low), flip)) continue;
      const mux = builder.drive(flip ? builder.freshNet() : net, Gate.Mux, [fanins[select], fanins[low], fanins[high]]);
      return flip ? builder.drive(net, Gate.Nand, [mux]) : mux;
    }
  }
  const cover = builder.drive(net, inverts ? Gate.OffCover : Gate.OnCover, fanins);
  for (const row of rows) builder.addCoverRow(cover, row);
  return cover;
}
