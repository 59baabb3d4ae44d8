import { type BitMatrix, lowestBit, TILE_ROWS, TILE_WORDS } from "@careset/core";
import { BinarySimulator, BLOCK_LANES, BLOCK_WORDS, TernarySimulator } from "@careset/simulation";
import type { Problem } from "../problem/problem.ts";
import { type EngineOptions, type Ledger, runEngine } from "./ledger.ts";
import { simulateVectors } from "./vectors.ts";

/**
 * Simulates all cubes at once. A goal that comes out true is proved, one that comes out false is refuted, and X leaves
 * the obligation open. Where every cube is a single vector, two values do in place of three.
 */
export function simulateCubes(
  problem: Problem,
  options: EngineOptions & { vectors?: "outputs" | "all" } = {},
): Problem {
  return runEngine(problem, "simulate", options, (ledger) => {
    if (options.vectors) ledger.details = simulateVectors(problem, options.vectors);
    const tuples = problem.cubes.columns === 2 * problem.aig.inputs.length && areTuples(problem.cubes, ledger.open);
    ledger.statistics.logic = tuples ? "binary" : "ternary";
    (tuples ? simulateTuples : simulateIntervals)(ledger, ledger.openGoals);
  });
}

function areTuples(cubes: BitMatrix, open: BitMatrix): boolean {
  for (let row = 0; row < cubes.rows; row += 32) {
    let full = -1;
    for (let at = cubes.wordOf(row), end = at + cubes.columns * TILE_WORDS; at < end; at += 2 * TILE_WORDS) {
      full &= cubes.words[at] | cubes.words[at + TILE_WORDS];
    }
    for (let goal = 0; full !== -1 && goal < open.columns; goal++) {
      if ((open.words[open.wordOf(row) + goal * TILE_WORDS] & ~full) !== 0) return false;
    }
  }
  return true;
}

/** Takes the outcome of one goal on the 32 cubes from `row`. */
function settle(ledger: Ledger, goal: number, row: number, isTrue: number, isFalse: number): void {
  const { words } = ledger.open;
  const at = ledger.open.wordOf(row) + goal * TILE_WORDS;
  const broken = words[at] & isFalse;
  if (broken === 0) words[at] &= ~isTrue;
  else ledger.refute(goal, row + lowestBit(broken), ledger.pointOf(row + lowestBit(broken)));
}

function simulateIntervals(ledger: Ledger, goals: readonly number[]): void {
  const { aig, cubes } = ledger.problem;
  const literals = goals.map((goal) => ledger.problem.goals[goal].literal);
  const simulator = new TernarySimulator(aig, literals);
  const rails = literals.map((literal) => simulator.railOf(literal));
  const { words } = simulator;
  for (let tile = 0; tile < cubes.tiles && !ledger.shouldStop(); tile++) {
    simulator.run(cubes.tile(tile));
    for (let index = 0; index < goals.length; index++) {
      for (let word = 0; word < TILE_WORDS; word++) {
        const isTrue = words[rails[index] * TILE_WORDS + word];
        settle(
          ledger,
          goals[index],
          tile * TILE_ROWS + word * 32,
          isTrue,
          words[(rails[index] ^ 1) * TILE_WORDS + word],
        );
      }
    }
  }
}

function simulateTuples(ledger: Ledger, goals: readonly number[]): void {
  const { aig, cubes } = ledger.problem;
  const literals = goals.map((goal) => ledger.problem.goals[goal].literal);
  const simulator = new BinarySimulator(aig, literals);
  for (let first = 0; first < cubes.rows && !ledger.shouldStop(); first += BLOCK_LANES) {
    const count = Math.min(BLOCK_WORDS, Math.ceil((cubes.rows - first) / 32));
    for (let word = 0; word < count; word++) {
      const ones = cubes.wordOf(first + word * 32) + TILE_WORDS;
      for (let input = 0; input < aig.inputs.length; input++) {
        simulator.words[input * BLOCK_WORDS + word] = cubes.words[ones + 2 * input * TILE_WORDS];
      }
    }
    simulator.run();
    for (let index = 0; index < goals.length; index++) {
      for (let word = 0; word < count; word++) {
        const value = simulator.word(literals[index], word);
        settle(ledger, goals[index], first + word * 32, value, ~value);
      }
    }
  }
}
