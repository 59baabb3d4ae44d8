import {
  definePlugin,
  defineReader,
  defineSolver,
  defineStage,
  defineType,
  InputError,
  netlistType,
  systemType,
  z,
} from "careset";
import { sourceOf, textOf } from "careset/core";
import { readPla } from "careset/isf";
import { gateCount } from "careset/netlist";

/** @typedef {{ status: "pass" | "fail", gates: number }} Budget */

const gateBudget = defineStage({
  name: "gate-budget",
  summary: "Fail if a netlist has too many gates.",
  inputs: { netlist: netlistType },
  output: defineType({ name: "budget", summarize: (/** @type {Budget} */ budget) => budget }),
  options: z.strictObject({ most: z.int().describe("The most gates allowed.") }),
  /** @returns {Budget} */
  run({ netlist }, { most }) {
    const gates = gateCount(netlist);
    return { status: gates <= most ? "pass" : "fail", gates };
  },
});

const truthTable = defineReader({
  name: "column",
  summary: "One output as a string of 0, 1 and -, from the row 00...0 upwards.",
  extensions: [".column"],
  output: systemType,
  read([source]) {
    const values = textOf(source);
    const inputs = Math.log2(values.length);
    if (!Number.isInteger(inputs))
      throw new InputError("the length is not a power of 2", { file: source.file, line: 1 });
    const rows = [...values].map((value, row) => `${row.toString(2).padStart(inputs, "0")} ${value}`);
    return readPla(sourceOf([`.i ${inputs}`, ".o 1", ".type fr", ...rows].join("\n"), source.file));
  },
});

/** @param {number[][]} clauses @returns {number[] | undefined} literals that satisfy the clauses */
function search(clauses) {
  if (clauses.length === 0) return [];
  const [first] = clauses.reduce((shortest, clause) => (clause.length < shortest.length ? clause : shortest));
  for (const literal of first === undefined ? [] : [first, -first]) {
    const unsatisfied = clauses.filter((clause) => !clause.includes(literal));
    const rest = search(unsatisfied.map((clause) => clause.filter((other) => other !== -literal)));
    if (rest) return [literal, ...rest];
  }
  return undefined;
}

const backtrack = defineSolver({
  name: "backtrack",
  summary: "Plain backtracking, for tiny formulas.",
  abilities: { cores: false, conflictLimit: false, interruptible: false },
  load: () => () => {
    /** @type {number[][]} */
    const clauses = [];
    /** @type {number[] | undefined} */
    let model;
    return {
      addClause: (literals) => clauses.push(Array.from(literals)),
      solve(assumptions) {
        model = search([...clauses, ...Array.from(assumptions, (literal) => [literal])]);
        return model ? "sat" : "unsat";
      },
      value: (variable) => model?.includes(variable) ?? false,
    };
  },
});

export default definePlugin({ name: "example", stages: [gateBudget], readers: [truthTable], solvers: [backtrack] });
