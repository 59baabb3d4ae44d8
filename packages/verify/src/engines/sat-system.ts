import { type CodeKind, encodeAlternatives } from "@careset/cnf";
import { type BitMatrix, range } from "@careset/core";
import { type Backend, type ClauseSink, Solver } from "@careset/sat";
import type { Problem } from "../problem/problem.ts";
import { type EncodingKind, encodeProblem, inputsIn, usualEncoding } from "./encoding.ts";
import { type EngineOptions, runEngine } from "./ledger.ts";

export interface SystemFormulaOptions {
  readonly code?: CodeKind;
  /** Without it, `conventional` where the problem has that form. */
  readonly encoding?: EncodingKind;
}

/** One CNF that is satisfiable exactly if some open obligation is broken. */
export function encodeSystem(problem: Problem, open: BitMatrix, sink: ClauseSink, options: SystemFormulaOptions) {
  const encoding = encodeProblem(problem, sink, options.encoding ?? usualEncoding(problem), true);
  const cubes = range(open.rows).filter((cube) => open.columnsOf(cube).length > 0);
  const prohibitions = cubes.map((cube) => ({
    inputs: problem.cubes.columnsOf(cube).map(encoding.cubeLiteral),
    violations: open.columnsOf(cube).map(encoding.violation),
  }));
  if (cubes.length === 0) sink.addClause([]);
  return {
    encoding,
    cubes,
    prohibitions,
    coding: cubes.length > 0 ? encodeAlternatives(sink, prohibitions, options.code ?? "unary") : undefined,
  };
}

/** Checks the whole system in one call. After a refutation it builds the formula again for the outputs that are left. */
export function solveSystem(
  problem: Problem,
  backend: Backend,
  options: SystemFormulaOptions & EngineOptions = {},
): Problem {
  return runEngine(problem, `sat-${options.code ?? "unary"}`, options, (ledger) => {
    const { open, statistics } = ledger;
    for (let calls = 1; open.count() > 0 && !ledger.shouldStop(); calls++) {
      const solver = new Solver(backend, "few");
      const { encoding, cubes, prohibitions, coding } = encodeSystem(problem, open, solver, options);
      const { variables, clauses, literals } = solver;
      const codeLiterals = coding?.code.codes.reduce((sum, code) => sum + code.length, 0);
      const sizes = { variables, clauses, literals, codeVariables: coding?.code.variables, codeLiterals };
      Object.assign(statistics, { solver: backend.name, calls }, calls === 1 ? sizes : {});
      const answer = solver.solve([], { deadline: ledger.deadline });
      if (answer === "unsat") open.words.fill(0);
      const before = ledger.refutations.length;
      for (const [index, cube] of answer === "sat" ? cubes.entries() : []) {
        if (!prohibitions[index].inputs.every((literal) => solver.value(literal))) continue;
        const broken = open.columnsOf(cube).filter((goal) => solver.value(encoding.violation(goal)));
        for (const goal of broken) ledger.refute(goal, cube, inputsIn(problem, encoding, solver));
      }
      solver.dispose();
      if (answer === "unknown") return;
      if (answer === "sat" && ledger.refutations.length === before)
        throw new Error("the solver's model does not satisfy the formula");
    }
  });
}
