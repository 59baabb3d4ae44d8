import { checkLimit, InputError, limitsOf, type ReadOptions, type Source, textOf, unknownName } from "@careset/core";
import type { StateTable, Transition } from "../netlist.ts";

export interface Kiss extends StateTable {
  readonly widths: readonly [inputs: number, outputs: number];
  readonly names: readonly [inputs?: string[], outputs?: string[]];
  readonly reset: number;
}

const ANY_STATE = /^(\*|-|ANY)$/;
const WITHOUT_EFFECT = /^\.(p|s|e|end|model|start_kiss|end_kiss|code|latch_order|type)$/;

const meet = (a: string, b: string): boolean =>
  [...a].every((cell, at) => cell === b[at] || cell === "-" || b[at] === "-");

/** The reset state is the one of `.r`, or else the first that is named. */
export function parseKiss(source: Source, options: ReadOptions): Kiss {
  const [{ file }, numbers, rows] = [source, new Map<string, number>(), [] as Transition[]];
  const widths: (number | undefined)[] = [];
  const names: [string[]?, string[]?] = [];
  let reset: { name: string; line: number } | undefined;
  const stateOf = (name: string): number | undefined =>
    ANY_STATE.test(name) ? undefined : (numbers.get(name) ?? numbers.set(name, numbers.size).get(name));
  for (const [at, raw] of textOf(source).split("\n").entries()) {
    const [words, line] = [raw.replace(/#.*/, "").trim().split(/\s+/), at + 1];
    const [keyword, operands] = [words[0].toLowerCase(), words.slice(1)];
    const error = (message: string): InputError => new InputError(message, { file, line });
    if (keyword === "" || WITHOUT_EFFECT.test(keyword)) continue;
    if (keyword === ".i" || keyword === ".o") {
      if (!/^\d+$/.test(operands.join(" ")) || rows.length > 0)
        throw error(`'${keyword}' takes one number, before the rows`);
      checkLimit(limitsOf(options), "ports", Number(operands[0]), { file, line });
      widths[Number(keyword === ".o")] = Number(operands[0]);
    } else if (/^\.(ilb|inputs|ob|outputs)$/.test(keyword)) names[Number(keyword[1] === "o")] = operands;
    else if (keyword === ".r") reset = { name: operands[0] ?? "", line };
    else if (keyword[0] === ".") throw error(`'${keyword}' is not supported`);
    else {
      const [inputCount, outputCount] = widths;
      if (inputCount === undefined || outputCount === undefined) throw error("'.i' and '.o' must come before the rows");
      const [inputs, from, to, outputs, ...more] = [
        ...(inputCount ? [] : [""]),
        ...words,
        ...(outputCount ? [] : [""]),
      ];
      const fits = (cells: string | undefined, width: number): boolean =>
        cells?.length === width && /^[01-]*$/.test(cells);
      if (more.length > 0 || !fits(inputs, inputCount) || !fits(outputs, outputCount))
        throw error(`expected ${inputCount} of 0, 1 and -, a state, the next state, and ${outputCount} of 0, 1 and -`);
      checkLimit(
        limitsOf(options),
        "cubes",
        rows.push({ inputs, from: stateOf(from), to: stateOf(to), outputs, line }),
        { file, line },
      );
    }
  }
  if (numbers.size === 0) throw new InputError("the file has no row that names a state", { file });
  const states = [...numbers.keys()];
  if (reset && !numbers.has(reset.name))
    throw new InputError(unknownName("state", reset.name, states), { file, line: reset.line });
  for (const [side, own] of names.entries()) {
    if (own && own.length !== widths[side])
      throw new InputError(`${own.length} names are given for ${widths[side]} ports`, { file });
  }
  checkRows(rows, file);
  return { states, rows, names, widths: [widths[0] ?? 0, widths[1] ?? 0], reset: numbers.get(reset?.name ?? "") ?? 0 };
}

function checkRows(rows: readonly Transition[], file: string): void {
  const byState = new Map<number | undefined, Transition[]>();
  for (const [at, row] of rows.entries()) {
    const earlier =
      row.from === undefined ? rows.slice(0, at) : [row.from, undefined].flatMap((state) => byState.get(state) ?? []);
    const rival = earlier.find(
      ({ inputs, to = row.to, outputs }) =>
        meet(inputs, row.inputs) && (to !== (row.to ?? to) || !meet(outputs, row.outputs)),
    );
    if (rival)
      throw new InputError(`this row contradicts line ${rival.line} on an input that both cover`, {
        file,
        line: row.line,
      });
    if (!byState.get(row.from)?.push(row)) byState.set(row.from, [row]);
  }
}
