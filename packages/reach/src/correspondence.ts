import { FALSE, type Literal } from "@careset/netlist";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import { simulate } from "./simulation.ts";
import {
  CONSTANT,
  exclusiveCubes,
  following,
  type Leaders,
  outside,
  type Reduced,
  reduce,
  type System,
} from "./system.ts";
import type { Task, Workshop } from "./task.ts";

const WARM_UP_CYCLES = 24;

/**
 * The cheap fixpoint: the state bits that stay constant, equal or opposite for ever. It starts by supposing that all
 * do, and splits the classes on every step that shows otherwise, from simulation first and then from the solver.
 */
export function* findLeaders(system: System, workshop: Workshop): Task<Leaders> {
  let leaders: Leaders = new Int32Array(system.next.length).fill(CONSTANT);
  const cycles = simulate(system, workshop.random);
  for (let cycle = 0; cycle < WARM_UP_CYCLES; cycle++) {
    yield;
    leaders = split(system, leaders, cycles.next().value, system.next) ?? leaders;
  }
  for (;;) {
    yield;
    const reduced = reduce(system, leaders);
    const finer =
      splitAround(system, leaders, reduced, workshop) ?? (yield* splitBySolver(system, leaders, reduced, workshop));
    if (!finer) return leaders;
    leaders = finer;
  }
}

/** The classes after a simulated step, or nothing if none of them fell apart. */
function split(
  { initial }: System,
  leaders: Leaders,
  simulator: BinarySimulator,
  next: readonly Literal[],
): Leaders | undefined {
  const newLeaders = new Map<string, number>();
  const finer = leaders.map((leader, bit) => {
    if (leader === bit) return bit;
    const ours = next[bit] ^ initial[bit];
    const theirs = leader === CONSTANT ? FALSE : next[leader] ^ initial[leader];
    let word = 0;
    while (word < BLOCK_WORDS && simulator.word(ours, word) === simulator.word(theirs, word)) word++;
    if (word === BLOCK_WORDS) return leader;
    const key = `${leader} ${simulator.hash(ours)}`;
    if (!newLeaders.has(key)) newLeaders.set(key, bit);
    return newLeaders.get(key) as number;
  });
  return newLeaders.size > 0 ? finer : undefined;
}

/** Steps from random states that obey the classes; given a model, from it and from states near it. */
function splitAround(
  system: System,
  leaders: Leaders,
  { aig, state, next }: Reduced,
  { random }: Workshop,
  model?: Uint8Array,
): Leaders | undefined {
  const simulator = new BinarySimulator(aig, next);
  const { words } = simulator;
  for (let at = 0; at < aig.inputs.length * BLOCK_WORDS; at++) {
    words[at] = model
      ? -model[at >> 5] ^ (random.word() & random.word() & random.word() & random.word() & ~1)
      : random.word();
  }
  for (const pair of system.exclusive) {
    if (pair.some((bit) => state[bit] === FALSE)) continue;
    const [a, b] = pair.map((bit) => aig.right[state[bit] >> 1] * BLOCK_WORDS);
    for (let word = 0; word < BLOCK_WORDS; word++)
      words[(word % 2 ? a : b) + word] &= ~words[(word % 2 ? b : a) + word];
  }
  simulator.run();
  return split(system, leaders, simulator, next);
}

function* splitBySolver(
  system: System,
  leaders: Leaders,
  reduced: Reduced,
  workshop: Workshop,
): Task<Leaders | undefined> {
  const { aig, state, next } = reduced;
  const strays = aig.orAll(next.map((literal, bit) => aig.xor(literal, following(system, leaders, bit, next))));
  if (strays === FALSE) return undefined;
  return yield* workshop.withSolver(aig, function* (sat): Task<Leaders | undefined> {
    for (const cube of exclusiveCubes(system)) sat.require(outside(cube, state));
    if (!(yield* workshop.possible(sat, [strays]))) return undefined;
    const finer = splitAround(system, leaders, reduced, workshop, sat.inputValues());
    if (!finer) throw new Error("a model of the solver does not simulate");
    return finer;
  });
}
