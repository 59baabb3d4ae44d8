import { TRUE } from "@careset/netlist";
import { alignAdders } from "@careset/sweep";
import type { Problem } from "../problem/problem.ts";
import { type EngineOptions, runEngine } from "./ledger.ts";

/** Gives the specification's sums the netlist's trees of adders. It settles nothing itself, but a sweep then can. */
export function alignSums(problem: Problem, leastShare: number, options: EngineOptions = {}): Problem {
  const { aig, seam, goals } = problem;
  if (seam === undefined) return problem;
  let rebuilt: Pick<Problem, "aig" | "goals" | "seam"> | undefined;
  const result = runEngine(problem, "adders", options, (ledger) => {
    const open = ledger.openGoals;
    const aligned = alignAdders(
      { aig, seam },
      open.map((goal) => goals[goal].literal),
      ledger.deadline,
      { leastShare },
    );
    if (!aligned) return;
    const { roots, statistics, ...graph } = aligned;
    const images = new Map(open.map((goal, at) => [goal, roots[at]]));
    Object.assign(ledger.statistics, statistics);
    rebuilt = { ...graph, goals: goals.map((goal, index) => ({ ...goal, literal: images.get(index) ?? TRUE })) };
  });
  return rebuilt ? { ...result, ...rebuilt } : problem;
}
