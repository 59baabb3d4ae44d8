import { Aig, imageOf, TRUE } from "@careset/netlist";
import { openGoals, type Problem } from "./problem.ts";

/** A part may hold so much more than an even share of the logic. The first that fits is taken. */
const SLACKS = [1.1, 1.2, 1.3, 1.4];

/** The open goals in at most `count` runs that share little logic, if there are such. */
export function separateRuns(problem: Problem, count: number): number[][] | undefined {
  const { aig, goals } = problem;
  const open = openGoals(problem);
  const size = aig.cone(open.map((goal) => goals[goal].literal)).length;
  const runsWithin = (most: number): number[][] | undefined => {
    const [runs, marks] = [[[]] as number[][], new Uint8Array(aig.count)];
    for (let [at, nodes] = [0, 0]; at < open.length; ) {
      const pending = [goals[open[at]].literal >> 1];
      for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
        if (marks[node] === runs.length) continue;
        marks[node] = runs.length;
        nodes++;
        if (aig.isAnd(node)) pending.push(aig.left[node] >> 1, aig.right[node] >> 1);
      }
      if (nodes <= most) runs[runs.length - 1].push(open[at++]);
      else if (runs.push([]) > count) return undefined;
      else nodes = 0;
    }
    return runs;
  };
  for (const slack of SLACKS) {
    const runs = runsWithin((slack * size) / count);
    if (runs) return runs;
  }
  return undefined;
}

/** One graph for the goals that some parts of a problem have left open, each in a graph of its own. */
export function joined(
  { aig: whole, goals }: Problem,
  parts: readonly Pick<Problem, "aig" | "goals" | "open" | "seam">[],
): Pick<Problem, "aig" | "goals" | "seam"> {
  const aig = new Aig();
  for (const _ of whole.inputs) aig.addInput();
  const cones = parts.map((part) => part.aig.cone(openGoals(part).map((goal) => part.goals[goal].literal)));
  const copy = (at: number, end = Number.POSITIVE_INFINITY): Int32Array =>
    parts[at].aig.copyInto(
      aig,
      cones[at].filter((node) => node < end),
      (input) => aig.inputs[input],
    );
  for (const [at, { seam = 0 }] of parts.entries()) copy(at, seam);
  const [seam, literals] = [aig.count, goals.map(() => TRUE)];
  for (const [at, part] of parts.entries()) {
    const images = copy(at);
    for (const goal of openGoals(part)) literals[goal] = imageOf(images, part.goals[goal].literal);
  }
  return { aig, seam, goals: goals.map((goal, at) => ({ ...goal, literal: literals[at] })) };
}
