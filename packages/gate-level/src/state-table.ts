import { range } from "@careset/core";
import { type Net, type NetlistBuilder, X } from "@careset/netlist";
import { driveTruth, type TruthTable } from "./truth-table.ts";

/** The next state, 0, 1 or `X`, when one input changes, so that the vector `before` becomes `after`. */
export type Reaction = (before: number, after: number, state: number) => number;

/**
 * Finds the latch or flip-flop that a table describes, from its reaction to every change of one input, and builds it.
 * If it is neither, nothing is built and the reason is returned.
 */
export function driveStorage(
  builder: NetlistBuilder,
  output: Net,
  inputs: readonly Net[],
  react: Reaction,
): string | undefined {
  const vectors = range(2 ** inputs.length);
  const columns = range(inputs.length);
  // A vector forces a value if every way into it ends with that value, from either state.
  const forced = vectors.map((vector) => {
    const ends = new Set(columns.flatMap((at) => [0, 1].map((state) => react(vector ^ (1 << at), vector, state))));
    return ends.size === 1 ? [...ends][0] : undefined;
  });
  const edges = new Set<number>();
  for (const vector of vectors.filter((candidate) => forced[candidate] === undefined)) {
    for (const at of columns) {
      const before = vector ^ (1 << at);
      for (const state of forced[before] === undefined ? [0, 1] : forced[before] === X ? [] : [forced[before]])
        if (react(before, vector, state) !== state) edges.add(2 * at + ((vector >> at) & 1));
    }
  }
  if (edges.size > 1) return "its table changes the state on more than one kind of edge";
  if (edges.size === 0 && forced.every((value) => value === undefined || value === X))
    return "its table stores nothing";
  const build = (table: TruthTable, over = inputs): Net => driveTruth(builder, builder.freshNet(), over, table);
  const active = (): Net => build((vector) => Number(forced[vector] !== undefined));
  const value = (): Net => build((vector) => forced[vector]);
  if (edges.size === 0) {
    builder.addRegister({ output, data: value(), clock: active(), trigger: "high" });
    return undefined;
  }
  const [edge] = edges;
  const [clock, level] = [edge >> 1, edge & 1];
  if (vectors.some((vector) => forced[vector] !== forced[vector ^ (1 << clock)]))
    return "its table lets the level of the clock set the state";
  const data = build(
    (point) => {
      const vector = point % vectors.length;
      const isEdge = forced[vector] === undefined && ((vector >> clock) & 1) === level;
      return isEdge ? react(vector ^ (1 << clock), vector, point >> inputs.length) : undefined;
    },
    [...inputs, output],
  );
  const load = forced.some((level) => level !== undefined) ? { active: active(), value: value() } : undefined;
  builder.addRegister({ output, data, load, clock: inputs[clock], trigger: level ? "rise" : "fall" });
  return undefined;
}
