import { range } from "@careset/core";
import { type CubeSystem, implicitValue, Mark, markColumn } from "@careset/isf";
import type { Netlist, Port } from "@careset/netlist";
import type { Claim } from "./claim.ts";
import { type Bit, definite, Formula } from "./formula.ts";

export interface PairedSystem {
  readonly spec: CubeSystem;
  readonly netlist: Netlist;
  /** For each output of the system, that of the netlist. */
  readonly checked: readonly Port[];
  /** For each input of the netlist, that of the system, or a number after those. */
  readonly sources: readonly number[];
  readonly tied: ReadonlyMap<number, 0 | 1>;
}

/** That no row of a PLA is broken outside its don't-cares, nor the value that its type implies where no row speaks. */
export function systemClaim({ spec, netlist, checked, sources, tied }: PairedSystem): Claim {
  const { cubes, marks } = spec;
  const formula = new Formula();
  const inputs = range(sources.reduce((count, source) => Math.max(count, source + 1), spec.inputs.length)).map(() =>
    formula.free(),
  );
  const nets = formula.circuit(
    netlist,
    checked.map(({ net }) => net),
    sources.map((source) => definite(inputs[source])),
    [],
  );
  const products: Bit[] = [];
  const productOf = (row: number): Bit => {
    products[row] ??= formula.all(cubes.columnsOf(row).map((column) => inputs[column >> 1] ^ (~column & 1)));
    return products[row];
  };
  const coverOf = (output: number, mark: Mark): Bit =>
    formula.any(marks.rowsOf(markColumn(output, mark)).map(productOf));
  const isTied = formula.all([...tied].map(([input, level]) => inputs[input] ^ level ^ 1));
  const implicit = implicitValue(spec);
  const wrong = checked.map(({ net }, output) => {
    const cares = formula.and(isTied, coverOf(output, Mark.Free) ^ 1);
    return nets[net].map((isAtLevel) => formula.and(cares, isAtLevel ^ 1));
  });
  const unlisted =
    implicit === undefined
      ? []
      : wrong.map((own, output) => formula.and(own[implicit], coverOf(output, implicit ? Mark.Off : Mark.On) ^ 1));
  const wrongIn = (row: number): Bit[] =>
    row === cubes.rows
      ? unlisted
      : marks.columnsOf(row).flatMap((column) => wrong[Math.floor(column / 3)][column % 3] ?? []);
  return { name: "outputs", what: "the outputs meet every demand", formula, cubes, wrongIn, equalities: [] };
}
