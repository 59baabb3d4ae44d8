import { range } from "@careset/core";
import { Aig, X } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import type { Board } from "../board.ts";
import type { Moves } from "./sets.ts";

/** Tries one length after another, with a variable a cycle for "the machine may be in this state". */
export function searchLengths(moves: Moves, inputCount: number, board: Board, workshop: Workshop): Task<undefined> {
  return workshop.withSolver(
    new Aig(),
    function* ({ solver }): Task<undefined> {
      const fresh = (count: number): number[] => range(count).map(() => solver.newVariable());
      const cycles: { inputs: number[]; rows: number[][] }[] = [];
      let possible = fresh(moves.length);
      for (const variable of possible) solver.addClause([variable]);
      for (let length = 1; length <= board.maxLength && length < (board.best?.sequence.length ?? Infinity); length++) {
        const [inputs, before] = [fresh(inputCount), possible];
        possible = fresh(moves.length);
        const rows = moves.map((own, state) => {
          const taken = fresh(own.length);
          solver.addClause([-before[state], ...taken]);
          for (const [row, { inputs: cube, to }] of own.entries()) {
            const literals = inputs.flatMap((input, at) => (cube[at] === "-" ? [] : cube[at] === "1" ? input : -input));
            for (const literal of [...literals, possible[to]]) solver.addClause([-taken[row], literal]);
          }
          return taken;
        });
        cycles.push({ inputs, rows });
        if (length < board.lowerBound) continue;
        // Each state in turn rules out all later ones.
        const [isOne, ...isPast] = fresh(moves.length + 2);
        for (const [state, variable] of possible.entries()) {
          solver.addClause([-variable, isPast[state + 1]]);
          solver.addClause([-isPast[state], isPast[state + 1]]);
          solver.addClause([-isOne, -isPast[state], -variable]);
        }
        if (!(yield* workshop.solve(solver, [isOne]))) {
          board.exclude(length);
          continue;
        }
        let states = range(moves.length);
        const sequence = cycles.map((cycle) => {
          const taken = states.map((state) => moves[state][cycle.rows[state].findIndex((row) => solver.value(row))]);
          states = [...new Set(taken.map(({ to }) => to))];
          return Uint8Array.from(cycle.inputs, (input, at) =>
            taken.some((row) => row.inputs[at] !== "-") ? Number(solver.value(input)) : X,
          );
        });
        return void board.offer(sequence, "bounded search");
      }
      return undefined;
    },
    "few",
  );
}
