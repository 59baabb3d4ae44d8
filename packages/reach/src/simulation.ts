import type { Random } from "@careset/core";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import type { System } from "./system.ts";

/** Runs 1,024 copies of a system on random inputs. After each cycle, the next state can be read from what it yields. */
export function* simulate(
  system: Omit<System, "target" | "exclusive">,
  random: Random,
): Generator<BinarySimulator, never> {
  const simulator = new BinarySimulator(system.aig, system.next);
  const firstState = system.inputCount * BLOCK_WORDS;
  const state = new Int32Array(system.next.length * BLOCK_WORDS).map((_, at) => -system.initial[at >> 5]);
  for (;;) {
    for (let at = 0; at < firstState; at++) simulator.words[at] = random.word();
    simulator.words.set(state, firstState);
    simulator.run();
    for (let at = 0; at < state.length; at++) state[at] = simulator.word(system.next[at >> 5], at & 31);
    yield simulator;
  }
}
