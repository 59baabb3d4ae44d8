import type { CodeKind } from "@careset/cnf";
import { BitMatrix, InputError } from "@careset/core";
import { Formula } from "@careset/sat";
import { openGoals, type Problem } from "../problem/problem.ts";
import { type EncodingKind, encodeProblem, usualEncoding } from "./encoding.ts";
import { encodeSystem } from "./sat-system.ts";

export interface FormulaOptions {
  /** `circuit` is the gates alone. The others are satisfiable exactly if an open obligation is broken. */
  readonly formula?: "circuit" | CodeKind;
  readonly encoding?: EncodingKind;
  /** Only this row of the PLA, counted from 1. */
  readonly row?: number;
  /** Only this output. */
  readonly output?: string;
}

/** Any formula that the SAT engines solve, with names for its variables. */
export function buildFormula(problem: Problem, options: FormulaOptions = {}): Formula {
  const { formula: kind = "unary", row, output } = options;
  const { checks, goals, open, subject } = problem;
  if (output !== undefined && !checks.includes(output))
    throw new InputError(`there is no checked output named '${output}'`);
  if (row !== undefined && (subject.form !== "system" || row < 1 || row > subject.spec.cubes.rows))
    throw new InputError(`the specification has no row ${row}`);
  const chosen = new BitMatrix(open.rows, open.columns);
  for (const goal of openGoals(problem).filter(
    (candidate) => output === undefined || checks[goals[candidate].check] === output,
  )) {
    for (const cube of open.rowsOf(goal)) if (row === undefined || cube === row - 1) chosen.set(cube, goal);
  }
  const formula = new Formula();
  if (kind === "circuit") {
    const encodingKind = options.encoding ?? usualEncoding(problem);
    const encoding = encodeProblem(problem, formula, encodingKind, true);
    if (encodingKind === "aig") for (const goal of openGoals({ open: chosen, goals })) encoding.violation(goal);
    for (const [variable, name] of encoding.names()) formula.names.set(variable, name);
    return formula;
  }
  // One cube needs no code, and the logarithmic one is then empty.
  const { encoding, coding } = encodeSystem(problem, chosen, formula, {
    ...options,
    code: row === undefined ? kind : "log",
  });
  for (const [variable, name] of encoding.names()) formula.names.set(variable, name);
  for (const [index, variable] of coding?.variables.entries() ?? []) formula.names.set(variable, `code w${index + 1}`);
  return formula;
}
