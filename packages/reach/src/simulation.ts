import { Random, range, workClock } from "@careset/core";
import type { Literal } from "@careset/netlist";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import { choicesOf, type System, type Trace } from "./system.ts";
import type { Task } from "./task.ts";

/** Inputs keep their leaning for this many cycles. */
const SPELL = 64;
const EVEN_WORDS = 8;
/** A leaning of n makes an input 1 with a chance of 2^-(n+1), and one of -n makes it 0 as seldom. */
const LEANINGS = [0, 0, 0, 2, -2, 5, -5];
const RESTING = 7;

/** One seed gives the same runs each time. All runs begin as `prefix` does. */
export interface Stimulus {
  readonly seed?: number;
  readonly prefix?: Trace;
}

function leaningWord(leaning: number, random: Random): number {
  let word = random.word();
  for (let left = Math.abs(leaning); left > 0; left--) word &= random.word();
  return leaning < 0 ? ~word : word;
}

/** Makes 1,024 random runs at once. In each cycle the inputs, the state, `next` and `watched` can be read. */
export function* simulate(
  system: Omit<System, "target">,
  watched: ArrayLike<Literal>,
  { seed, prefix }: Stimulus = {},
): Generator<BinarySimulator, never> {
  const { aig, inputCount, next, start, hints } = system;
  const random = new Random(seed);
  const [firstState, firstChoice] = [inputCount * BLOCK_WORDS, (inputCount + next.length) * BLOCK_WORDS];
  const state = new Int32Array(next.length * BLOCK_WORDS);
  const load = (from: BinarySimulator, literals: readonly Literal[]): void => {
    for (let bit = 0; bit < literals.length; bit++) from.copyBlock(literals[bit], state, bit * BLOCK_WORDS);
  };
  const simulator = new BinarySimulator(aig, [...next, ...Array.from(watched)]);
  const { words } = simulator;
  const choices = new Int32Array(aig.inputs.length * BLOCK_WORDS - firstChoice).map((_, at) =>
    prefix ? -prefix.choices[at >> 5] : random.word(),
  );
  const starter = start.some((literal) => literal > 1) ? new BinarySimulator(aig, start) : simulator;
  for (const each of new Set([simulator, starter])) each.words.set(choices, firstChoice);
  if (starter !== simulator) starter.run();
  load(starter, start);
  const leanings = new Int8Array(firstState);
  for (let cycle = 0; ; cycle++) {
    if (cycle % SPELL === 0) {
      for (let at = 0; at < firstState; at++) leanings[at] = (at & 31) < EVEN_WORDS ? 0 : random.pick(LEANINGS);
    }
    for (let at = 0; at < firstState; at++) words[at] = leaningWord(leanings[at], random);
    for (const [input, level] of hints?.resting ?? [])
      for (let word = 1; word < BLOCK_WORDS; word++)
        words[input * BLOCK_WORDS + word] = -level ^ (word % 4 ? 0 : leaningWord(RESTING, random));
    for (const [input, value] of prefix?.inputs[cycle]?.entries() ?? [])
      words.fill(-value, input * BLOCK_WORDS, (input + 1) * BLOCK_WORDS);
    words.set(state, firstState);
    simulator.run();
    load(simulator, next);
    workClock.charge(20 * firstState + 3 * state.length);
    yield simulator;
  }
}

/** Looks for the target in random runs, for as long as `goOn`, which sees each cycle, says so. */
export function* searchRandomly(
  system: System,
  goOn: (simulator: BinarySimulator, cycle: number) => boolean,
  watched: readonly Literal[] = [],
  stimulus: Stimulus = {},
): Task<Trace | undefined> {
  const { target, inputCount, aig } = system;
  const cycles = simulate(system, [target, ...watched], stimulus);
  for (let cycle = 0; ; cycle++) {
    const simulator = cycles.next().value;
    const word = range(BLOCK_WORDS).find((at) => simulator.word(target, at) !== 0);
    if (word === undefined) {
      if (!goOn(simulator, cycle)) return undefined;
      yield;
      continue;
    }
    // The same runs are made again, which saves keeping the inputs of all of them.
    const lane = 32 * word + 31 - Math.clz32(simulator.word(target, word));
    const again = simulate(system, [], stimulus);
    const choices = simulator.vector(aig.inputs.length, lane).slice(aig.inputs.length - choicesOf(system).length);
    return { choices, inputs: range(cycle + 1).map(() => again.next().value.vector(inputCount, lane)) };
  }
}
