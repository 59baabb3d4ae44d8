import { Aig } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import type { Solver } from "@careset/sat";
import type { Board } from "../board.ts";
import type { Machine } from "../machine.ts";
import { Blocks, type Fragment } from "./blocks.ts";
import { Choices } from "./choices.ts";

/**
 * The method of Cheremisinova's "Search algorithm for shortest synchronizing sequences using Boolean satisfiability".
 * A signal has one variable, and an unknown signal's literals are struck out of the clauses, which forces each gate
 * that reads it to have a controlling operand. Where that cannot be, a gate of the solver's core is made unknown too.
 * The paper leaves open which one. A second solver chooses, so that no choice is missed or tried twice.
 */
export function searchFragments(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  return workshop.withSolver(new Aig(), ({ solver }) =>
    workshop.withSolver(new Aig(), function* ({ solver: chooser }): Task<undefined> {
      const blocks = new Blocks(machine, solver);
      const choices = new Choices(machine, blocks.network, chooser);
      for (let length = 1; length <= board.maxLength; length++) {
        const wanted = choices.targetsKnownAfter(length);
        for (let isFirst = true; yield* workshop.solve(chooser, wanted); isFirst = false) {
          const { fragments, goal } = blocks.build(length, (cycle, gate) => !isFirst && choices.isDropped(cycle, gate));
          if (yield* workshop.solve(solver, [...goal, ...fragments.map(({ selector }) => selector)]))
            return void board.offer(blocks.sequence(length), "fragment search");
          choices.forbid(yield* smallCore(solver, goal, fragments, workshop), goal.length > 0 ? wanted : []);
        }
      }
      return undefined;
    }),
  );
}

/** The solver's core, or where it gives none, one found by deleting ever smaller runs of fragments. */
function* smallCore(
  solver: Solver,
  goal: readonly number[],
  fragments: readonly Fragment[],
  workshop: Workshop,
): Task<Fragment[]> {
  const selectors = new Set(solver.core());
  let core = fragments.filter(({ selector }) => selectors.has(selector));
  for (
    let size = solver.abilities.cores ? 0 : Math.ceil(core.length / 2);
    size > 0;
    size = size === 1 ? 0 : Math.ceil(size / 2)
  ) {
    for (let at = 0; at < core.length; ) {
      const rest = core.toSpliced(at, size);
      if (yield* workshop.solve(solver, [...goal, ...rest.map(({ selector }) => selector)])) at += size;
      else core = rest;
    }
  }
  return core;
}
