// Random state tables, with their meaning worked out by brute force.
import { type Random, range } from "@careset/core";
import { allPoints, type Circuit, covers, randomText, step } from "./circuits.ts";

/** Inputs, a state, the next state or `*`, and outputs. */
export type Row = readonly [string, string, string, string];

export function randomTable(random: Random, states: number): Row[] {
  return range(states).flatMap((state) =>
    random
      .pick([["0-", "1-"], ["-0", "01", "11"], allPoints(2)])
      .filter((_, at) => at === 0 || random.below(8) > 0)
      .map(
        (cube): Row => [
          cube,
          `s${state}`,
          random.below(16) ? `s${random.below(states)}` : "*",
          randomText(random, 2, "0101-"),
        ],
      ),
  );
}

export function kissOf(rows: readonly Row[]): string {
  return `.i 2\n.o 2\n.r s0\n${rows.map((row) => `${row.join(" ")}\n`).join("")}.e\n`;
}

const rowFor = (rows: readonly Row[], state: string, point: string): Row | undefined =>
  rows.find(([cube, from]) => from === state && covers(cube, point));

/** Where the states go, unless one of them has no transition. */
export function image(rows: readonly Row[], states: readonly string[], point: string): string[] | undefined {
  const next = states.map((state) => rowFor(rows, state, point)?.[2] ?? "*");
  return next.includes("*") ? undefined : [...new Set(next)].sort();
}

export function shortestOfTable(rows: readonly Row[]): number | "none" {
  const seen = new Set<string>();
  let layer = [[...new Set(rows.map(([, from]) => from))]];
  for (let length = 1; layer.length > 0; length++) {
    layer = layer
      .flatMap((states) => allPoints(2).map((point) => image(rows, states, point) ?? []))
      .filter((states) => states.length > 0 && seen.size < seen.add(`${states}`).size);
    if (layer.some((states) => states.length === 1)) return length;
  }
  return "none";
}

/** The table in logic, under random codes with 0 for the reset state, and with random values where it is silent. */
export function circuitOfTable(random: Random, rows: readonly Row[]): Circuit {
  const [inputs, bits] = [
    ["a", "b"],
    ["q0", "q1", "q2"],
  ];
  const codes = allPoints(3)
    .map((code, at) => ({ code, rank: at && 1 + random.below(100) }))
    .sort((a, b) => a.rank - b.rank);
  const entries = allPoints(2).flatMap((point) =>
    codes.map(({ code }, state) => {
      const [, , to = "*", outputs = "--"] = rowFor(rows, `s${state}`, point) ?? [];
      const values = outputs + (to === "*" ? "---" : codes[Number(to.slice(1))].code);
      return [point + code, values.replace(/-/g, () => random.pick("01"))];
    }),
  );
  const tables = ["y", "z", "n0", "n1", "n2"].map((name, at) => ({
    name,
    fanins: [...inputs, ...bits],
    rows: entries.flatMap(([point, values]) => (values[at] === "1" ? point : [])),
    value: 1 as const,
  }));
  return { inputs, outputs: ["y", "z"], tables, latches: bits.map((bit, at) => [bit, `n${at}`]) };
}

/** Whether the circuit, from all 0, gives each specified output on every specified run. */
export function meetsTable(rows: readonly Row[], circuit: Circuit): boolean {
  const pairs = new Set(["s0 000"]);
  for (const pair of pairs) {
    const [own, code] = pair.split(" ");
    for (const point of allPoints(2)) {
      const [[, , to = "*", wanted = "--"] = [], { outputs, state }] = [
        rowFor(rows, own, point),
        step(circuit, point, code),
      ];
      if (!covers(wanted, outputs)) return false;
      if (to !== "*") pairs.add(`${to} ${state}`);
    }
  }
  return true;
}
