import { lowestBit, Random, range } from "@careset/core";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import type { Problem } from "../problem/problem.ts";
import { busesOf } from "./buses.ts";
import { type EngineOptions, runEngine } from "./ledger.ts";

/** Fills one word of a bus with 32 values of one kind: the kinds that make carries run far and comparisons tie. */
function fill(words: Int32Array, word: number, bus: readonly number[], other: readonly number[], random: Random): void {
  const [kind, flip] = [random.below(6), -random.below(2)];
  let passed = 0;
  for (const [bit, input] of bus.entries()) {
    let step = random.word();
    for (let left = bus.length - bit; left > 2; left >>= 1) step &= random.word();
    step &= ~passed;
    passed |= step;
    const copy = words[other[bit % other.length] * BLOCK_WORDS + word];
    words[input * BLOCK_WORDS + word] = flip ^ [random.word(), 0, step, passed, copy, copy ^ step][kind];
  }
}

/** Looks for a difference on corner values of the buses: all ones, one-hot, runs of ones, and near copies of each other. */
export function simulateCorners(problem: Problem, work: number, options: EngineOptions): Problem {
  const { aig, goals, cubes } = problem;
  const result = runEngine(problem, "corners", options, (ledger) => {
    const [last, random] = [cubes.rows - 1, new Random((options.seed ?? 0) + work)];
    let exposed = ledger.open.columnsOf(last);
    const simulator = new BinarySimulator(
      aig,
      exposed.map((goal) => goals[goal].literal),
    );
    const buses = busesOf(problem.inputNames);
    for (
      let left = work;
      left > 0 && exposed.length > 0 && !ledger.shouldStop();
      left -= simulator.andCount + 200 * aig.inputs.length
    ) {
      for (const word of range(BLOCK_WORDS))
        for (const [at, bus] of buses.entries()) fill(simulator.words, word, bus, buses[random.below(at)], random);
      simulator.run();
      exposed = exposed.filter((goal) => {
        const broken = goals[goal].literal ^ 1;
        if (!simulator.isEverTrue(broken)) return true;
        const word = range(BLOCK_WORDS).findIndex((at) => simulator.word(broken, at) !== 0);
        ledger.refute(
          goal,
          last,
          simulator.vector(aig.inputs.length, 32 * word + lowestBit(simulator.word(broken, word))),
        );
        return false;
      });
    }
  });
  return result.refutations.length > problem.refutations.length ? result : problem;
}
