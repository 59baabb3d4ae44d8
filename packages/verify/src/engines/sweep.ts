import { lowestBit } from "@careset/core";
import { TRUE } from "@careset/netlist";
import { type SweepSettings, sweepGraph } from "@careset/sweep";
import type { Problem } from "../problem/problem.ts";
import { type EngineOptions, runEngine } from "./ledger.ts";

export interface SweepOptions extends EngineOptions, SweepSettings {}

/** Merges equal nodes. Goals that become true are settled, and the problem goes on with the smaller graph. */
export function sweep(problem: Problem, options: SweepOptions = {}): Problem {
  const { aig, goals, cubes } = problem;
  let rebuilt: Pick<Problem, "aig" | "goals" | "seam"> | undefined;
  const result = runEngine(problem, "sweep", options, (ledger) => {
    const last = cubes.rows - 1;
    // Goals that must hold on a cube with no literals, so that any vector may refute them.
    let exposed = cubes.columnsOf(last).length > 0 ? [] : ledger.open.columnsOf(last);
    const { roots, statistics, ...graph } = sweepGraph(
      problem,
      {
        get deadline() {
          return ledger.deadline;
        },
        shouldStop: (share) => ledger.shouldStop(share),
        roots: () => ledger.openGoals.map((goal) => goals[goal].literal),
        simulated(wordOf, inputWord) {
          if (exposed.every((goal) => wordOf(goals[goal].literal) === -1)) return;
          exposed = exposed.filter((goal) => {
            const broken = ~wordOf(goals[goal].literal);
            const bitOf = (_: number, input: number): number => (inputWord(input) >>> lowestBit(broken)) & 1;
            if (broken !== 0) ledger.refute(goal, last, Uint8Array.from(aig.inputs, bitOf));
            return broken === 0;
          });
        },
      },
      options,
    );
    Object.assign(ledger.statistics, statistics);
    const images = new Map(ledger.openGoals.map((goal, at) => [goal, roots[at]]));
    for (const [goal, image] of images) if (image === TRUE) ledger.open.clearColumn(goal);
    rebuilt = { ...graph, goals: goals.map((goal, index) => ({ ...goal, literal: images.get(index) ?? TRUE })) };
  });
  return { ...result, ...rebuilt };
}
