import { TILE_ROWS } from "@careset/core";
import type { Cube } from "@careset/isf";
import { TernarySimulator } from "@careset/simulation";
import type { Problem, Refutation } from "../problem/problem.ts";

/**
 * For each refutation, a cube around it on all of which the goal is false, within the obligation's own cube. Lane k
 * frees the first k + 1 of the inputs still to be tried, so one simulation frees a whole run of them, and the first
 * lane that fails names an input that must stay.
 */
export function widen({ cubes }: Problem, refutations: readonly Refutation[]): Cube[] {
  const graphs = [...new Set(refutations.map(({ aig }) => aig))];
  const simulators = graphs.map(
    (graph) =>
      new TernarySimulator(
        graph,
        refutations.flatMap(({ aig, literal }) => (aig === graph ? literal : [])),
      ),
  );
  return refutations.map(({ aig, literal: goal, cube, inputs }) => {
    const simulator = simulators[graphs.indexOf(aig)];
    const { words } = simulator;
    const broken = simulator.railOf(goal ^ 1);
    const kept = cubes.columnsOf(cube);
    const fixed = new Set(kept);
    const untried = Array.from(inputs, (value, input) => 2 * input + value).filter((literal) => !fixed.has(literal));
    for (let first = 0; first < untried.length; ) {
      const count = Math.min(TILE_ROWS, untried.length - first);
      simulator.clear();
      for (const rail of [...kept, ...untried.slice(first + count)]) words.fill(-1, 4 * rail, 4 * rail + 4);
      for (let at = 1; at < count; at++) {
        for (let word = 0; word * 32 < at; word++)
          words[4 * untried[first + at] + word] = at - word * 32 >= 32 ? -1 : ~(-1 << at);
      }
      simulator.runAssuming();
      let freed = 0;
      while (freed < count && simulator.get(broken, freed)) freed++;
      first += freed;
      if (freed < count) kept.push(untried[first++]);
    }
    return kept.sort((a, b) => a - b);
  });
}
