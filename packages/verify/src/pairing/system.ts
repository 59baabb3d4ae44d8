import { BitMatrix, InputError, range, TILE_WORDS } from "@careset/core";
import { type CubeSystem, demandsAnything, implicitValue, Mark, markColumn } from "@careset/isf";
import {
  Aig,
  binary,
  FALSE,
  holdInputs,
  isIgnored,
  type Literal,
  lower,
  markCone,
  type Netlist,
  placeOfNet,
  type Ties,
} from "@careset/netlist";
import type { Goal, Problem } from "../problem/problem.ts";
import type { SystemSubject } from "../problem/subject.ts";
import { impliedLevels, type Levels, tiedLevels } from "./assumptions.ts";
import {
  type MatchRule,
  type PairOptions,
  pairOutputs,
  pairPorts,
  portListOf,
  sourcesOf,
  withRepeatsFor,
} from "./ports.ts";

/**
 * Pairs the ports of a PLA and a netlist, and lists what has to be proved. `poseProblem` also takes two netlists.
 *
 * Each output has three goals, in the columns that the system's marks use: to be 0 on its OFF rows, to be 1 on its ON
 * rows, and, in place of the don't-cares, to take the implicit value or lie in a listed cube. That last goal stands
 * on one extra cube that covers everything, so an implicit set is never built.
 */
export function pair(
  written: CubeSystem,
  given: Netlist,
  { match = "auto", deadline, tie }: PairOptions = {},
): Problem {
  const subject = pairSubject(written, given, match, tie);
  const { netlist, checked: ports } = subject;
  const spec = freedWhereUntied(written, subject.tied);
  const demanding = spec.outputs.map(
    (_, output) => demandsAnything(spec, output, () => deadline?.expired ?? false) || deadline?.expired,
  );
  if (!demanding.some(Boolean)) {
    throw new InputError("the specification demands nothing: every output is free on every input", { file: spec.file });
  }
  const aig = new Aig();
  while (aig.inputs.length < spec.inputs.length + subject.inputs.onlyInNetlist.length) aig.addInput();
  const railsOf = lower(
    netlist,
    aig,
    ports.filter((_, output) => demanding[output]).map(({ net }) => net),
    {
      input: (index) => binary(aig.inputs[subject.sources[index]]),
      register(index) {
        const { name, state } = netlist.registers[index];
        const message = `an output depends on the register '${name}', but a PLA specifies only combinational logic`;
        throw new InputError(message, placeOfNet(netlist, state));
      },
    },
  );

  const everything = spec.cubes.rows;
  const open = spec.marks.clone(everything + 1);
  // Bits past the last row are 0, so where there is room, the extra cube needs no copy.
  const cubes =
    spec.cubes.words.length >= open.tiles * spec.cubes.columns * TILE_WORDS
      ? new BitMatrix(open.rows, spec.cubes.columns, spec.cubes.words)
      : spec.cubes.clone(open.rows);
  const implicit = implicitValue(spec);
  const sumOf = coverBuilder(spec, aig);
  const goals = ports.flatMap(({ net }, check): Goal[] => {
    for (const mark of demanding[check] ? [Mark.Free] : Object.values(Mark)) open.clearColumn(markColumn(check, mark));
    const { zero, one } = railsOf(net);
    const free = demanding[check] ? sumOf(check, Mark.Free) : FALSE;
    const meets = [aig.or(zero, free), aig.or(one, free)];
    let rest = FALSE;
    if (implicit !== undefined && demanding[check]) {
      rest = aig.or(meets[implicit], sumOf(check, implicit === 0 ? Mark.On : Mark.Off));
      open.set(everything, markColumn(check, Mark.Free));
    }
    return [...meets, rest].map((literal) => ({ literal, check }));
  });
  const totals = ports.map((_, check) => range(3).reduce((sum, mark) => sum + open.countColumn(3 * check + mark), 0));
  return {
    subject,
    checks: ports.map(({ name }) => name),
    aig,
    inputNames: [...spec.inputs, ...subject.inputs.onlyInNetlist],
    cubes,
    goals,
    open,
    totals,
    refutations: [],
    engines: [],
  };
}

/** The system with a row of don't-cares for each tied input at its other level. */
export function freedWhereUntied(spec: CubeSystem, levels: Levels): CubeSystem {
  if (levels.size === 0) return spec;
  const [cubes, marks] = [spec.cubes, spec.marks].map((matrix) => matrix.clone(matrix.rows + levels.size));
  for (const [at, [input, level]] of [...levels].entries()) {
    cubes.set(spec.cubes.rows + at, 2 * input + 1 - level);
    for (const output of spec.outputs.keys()) marks.set(spec.cubes.rows + at, markColumn(output, Mark.Free));
  }
  return { ...spec, cubes, marks };
}

export function pairSubject(spec: CubeSystem, given: Netlist, match: MatchRule, tie: Ties = {}): SystemSubject {
  const [ours, theirs] = tiedLevels(tie, spec.inputs, given);
  const byPosition = match === "position" || !spec.namedOutputs;
  const netlist = holdInputs(withRepeatsFor(given, byPosition ? spec.outputs.length : -1), theirs);
  const demanded = { file: spec.file, names: spec.outputs, named: spec.namedOutputs, mayBeUnpaired: () => false };
  const { outputs, checked } = pairOutputs(demanded, netlist, match, () => true);
  let cone: Uint8Array | undefined;
  const isUnread = (index: number): boolean => {
    cone ??= markCone(
      netlist,
      checked.map(({ net }) => net),
    );
    return cone[netlist.inputs[index].net] === 0 || isIgnored(netlist, netlist.inputs[index].net);
  };
  const isAllDashes = (index: number): boolean =>
    ours.has(index) || (spec.cubes.nextRow(2 * index, 0) < 0 && spec.cubes.nextRow(2 * index + 1, 0) < 0);
  const inputs = pairPorts(
    "input",
    { file: spec.file, names: spec.inputs, named: spec.namedInputs, mayBeUnpaired: isAllDashes },
    portListOf(netlist, "inputs", isUnread),
    match,
  );
  const [implied, held] = impliedLevels(inputs, undefined, netlist);
  for (const [index, level] of ours) if (inputs.partners[index] >= 0) held.set(inputs.partners[index], level);
  const [tied, sources] = [new Map([...implied, ...ours]), sourcesOf(inputs, netlist.inputs.length)];
  return { form: "system", spec, netlist: holdInputs(netlist, held), inputs, outputs, checked, sources, tied };
}

/** Builds the OR of the rows that carry a mark. A row's product is built once, however many outputs use it. */
export function coverBuilder({ cubes, marks }: CubeSystem, aig: Aig): (output: number, mark: Mark) => Literal {
  const products = new Int32Array(cubes.rows);
  const productOf = (row: number): Literal => {
    let product = FALSE ^ 1;
    for (let column = 0, at = cubes.wordOf(row); column < cubes.columns; column++, at += TILE_WORDS) {
      if (cubes.words[at] & (1 << row)) product = aig.and(product, aig.inputs[column >> 1] ^ (~column & 1));
    }
    return product;
  };
  return (output, mark) =>
    aig.orAll(marks.rowsOf(markColumn(output, mark)).map((row) => (products[row] ||= productOf(row))));
}
