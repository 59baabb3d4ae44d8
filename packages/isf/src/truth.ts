import {
  BitMatrix,
  checkLimit,
  InputError,
  limitsOf,
  type ReadOptions,
  range,
  type Source,
  textOf,
} from "@careset/core";
import { type CubeSystem, markColumn } from "./system.ts";

/** A line for each output, from the last minterm down to the first. Input 0 is the lowest bit of a minterm's number. */
export function readTruthTables(source: Source, options: ReadOptions = {}): CubeSystem {
  const { file } = source;
  const tables = textOf(source)
    .split("\n")
    .flatMap((raw, at) => (raw.trim() ? { text: raw.trim(), line: at + 1 } : []));
  const rows = tables[0]?.text.length ?? 0;
  if (rows === 0) throw new InputError("the file has no truth table", { file });
  for (const { text, line } of tables) {
    const odd = /[^01-]/.exec(text);
    if (odd)
      throw new InputError(`a truth table may hold 0, 1 and -, but not '${odd[0]}'`, {
        file,
        line,
        column: odd.index + 1,
      });
    if (text.length !== rows || (rows & (rows - 1)) !== 0) {
      const wanted = text.length === rows ? "a power of two" : `${rows}, as on line ${tables[0].line}`;
      throw new InputError(`this table has ${text.length} values, and not ${wanted}`, { file, line });
    }
  }
  checkLimit(limitsOf(options), "cubes", rows, { file });
  checkLimit(limitsOf(options), "ports", tables.length, { file });
  const inputs = range(Math.log2(rows)).map((input) => `x${input}`);
  const [cubes, marks] = [new BitMatrix(rows, 2 * inputs.length), new BitMatrix(rows, 3 * tables.length)];
  for (let row = 0; row < rows; row++) {
    for (let input = 0; input < inputs.length; input++) cubes.set(row, 2 * input + ((row >> input) & 1));
    for (const [output, { text }] of tables.entries())
      if (text[rows - 1 - row] !== "-") marks.set(row, markColumn(output, text[rows - 1 - row] === "1" ? 1 : 0));
  }
  const outputs = tables.map((_, output) => `y${output}`);
  return {
    form: "system",
    file,
    type: "fr",
    inputs,
    outputs,
    namedInputs: false,
    namedOutputs: false,
    cubes,
    marks,
    lines: new Int32Array(rows),
  };
}
