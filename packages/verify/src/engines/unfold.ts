import { lowestBit } from "@careset/core";
import { BinarySimulator, BLOCK_WORDS, countingWord } from "@careset/simulation";
import type { Problem } from "../problem/problem.ts";
import { type EngineOptions, type Ledger, runEngine } from "./ledger.ts";

export interface UnfoldOptions extends EngineOptions {
  /** A cube of more tuples stays open. */
  readonly maxTuples?: number;
}

/** One word of the simulator: 32 tuples of a cube, or all of a smaller one several times over. */
interface Slot {
  readonly cube: number;
  readonly goals: readonly number[];
  readonly isLast: boolean;
}

/** Unfolds each cube into its tuples, and simulates those in binary. They are made 1,024 at a time, and never stored. */
export function unfoldCubes(problem: Problem, options: UnfoldOptions = {}): Problem {
  const { maxTuples = 2 ** 20 } = options;
  return runEngine(problem, "unfold", options, (ledger) => {
    const { aig, cubes, goals } = problem;
    const simulator = new BinarySimulator(
      aig,
      ledger.openGoals.map((goal) => goals[goal].literal),
    );
    const slots: Slot[] = [];
    let tuples = 0;
    for (let cube = 0; cube < cubes.rows; cube++) {
      const open = ledger.open.columnsOf(cube);
      const fixed = new Map(cubes.columnsOf(cube).map((literal) => [literal >> 1, literal & 1]));
      const size = 2 ** (aig.inputs.length - fixed.size);
      if (open.length === 0 || size > maxTuples) continue;
      for (let word = 0; word * 32 < size; word++) {
        for (let input = 0, bit = 0; input < aig.inputs.length; input++) {
          const value = fixed.get(input);
          simulator.words[input * BLOCK_WORDS + slots.length] =
            value === undefined ? countingWord(bit++, word) : -value;
        }
        if (slots.push({ cube, goals: open, isLast: (word + 1) * 32 >= size }) < BLOCK_WORDS) continue;
        judge(ledger, simulator, slots.splice(0));
        if (ledger.shouldStop()) return;
      }
      tuples += size;
      ledger.statistics.tuples = tuples;
    }
    judge(ledger, simulator, slots);
  });
}

function judge(ledger: Ledger, simulator: BinarySimulator, slots: readonly Slot[]): void {
  const { aig, goals: all } = ledger.problem;
  simulator.run();
  for (const [word, { cube, goals, isLast }] of slots.entries()) {
    for (const goal of goals) {
      const broken = ~simulator.word(all[goal].literal, word);
      if (broken !== 0) ledger.refute(goal, cube, simulator.vector(aig.inputs.length, word * 32 + lowestBit(broken)));
      else if (isLast) ledger.open.clear(cube, goal);
    }
  }
}
