import { IntList, lowestBit, range } from "@careset/core";
import { Aig, imageOf, type Literal, TRUE } from "@careset/netlist";
import { BinarySimulator, BLOCK_LANES, BLOCK_WORDS } from "@careset/simulation";
import { openGoals, type Problem } from "../problem/problem.ts";
import type { Shard } from "../problem/shard.ts";
import { type EngineOptions, type Ledger, runEngine } from "./ledger.ts";

export interface ExhaustOptions extends EngineOptions {
  /** Goals that depend on more inputs stay open. */
  readonly maxInputs?: number;
  /** The most work in all, in gates times blocks of 1,024 vectors. */
  readonly maxWork?: number;
}

interface Group {
  readonly support: Set<number>;
  readonly goals: number[];
}

/** Up to this many inputs fit in one block, so goals may as well share it. */
const FREE_INPUTS = Math.log2(BLOCK_LANES);
const SET_UP_WORK = 300_000;

/** Simulates every combination of the inputs that a goal depends on, where those are few. */
export function simulateExhaustively(problem: Problem, options: ExhaustOptions = {}): Problem {
  return exhaustSlice(problem, { index: 1, count: 1 }, options);
}

/** Simulates one slice of the combinations. What it strikes off is proved only once every slice has struck it off. */
export function exhaustSlice(problem: Problem, slice: Shard, options: ExhaustOptions): Problem {
  return runEngine(problem, "exhaust", options, (ledger) => {
    ledger.statistics.vectors = 0;
    let left = options.maxWork ?? Number.POSITIVE_INFINITY;
    for (const group of groupBySupport(problem, ledger.openGoals, options).reverse()) {
      if (!ledger.shouldStop()) left -= exhaustGroup(ledger, group, slice, left);
    }
  });
}

/** Whether some goal is within reach, and would by itself take at least this much work. */
export function hasLongExhaustion(problem: Problem, leastWork: number, options: ExhaustOptions): boolean {
  const { aig } = problem;
  return groupBySupport(problem, openGoals(problem), options).some(({ support, goals }) => {
    const blocks = 2 ** support.size / BLOCK_LANES;
    if (blocks * aig.count < leastWork) return false;
    const work = blocks * aig.cone(goals.map((goal) => problem.goals[goal].literal)).length;
    return work >= leastWork && work <= (options.maxWork ?? work);
  });
}

/** Finds the inputs that some literals depend on, and gives up early where they are too many. */
function supportFinder(aig: Aig, most: number): (roots: readonly Literal[]) => Set<number> | undefined {
  const visits = new Int32Array(aig.count);
  const pending = new IntList();
  let visit = 0;
  return (roots) => {
    const support = new Set<number>();
    visit++;
    pending.length = 0;
    for (const root of roots) pending.push(root >> 1);
    while (pending.length > 0) {
      const node = pending.pop();
      if (node === 0 || visits[node] === visit) continue;
      visits[node] = visit;
      if (aig.left[node] >= 0) {
        pending.push(aig.right[node] >> 1);
        pending.push(aig.left[node] >> 1);
      } else if (support.add(aig.right[node]).size > most) return undefined;
    }
    return support;
  };
}

function groupBySupport({ aig, goals }: Problem, open: number[], options: ExhaustOptions): Group[] {
  const maxInputs = Math.min(
    options.maxInputs ?? 24,
    Math.log2(options.maxWork ?? Number.POSITIVE_INFINITY) + FREE_INPUTS - 5,
  );
  if (aig.inputs.length <= Math.min(maxInputs, FREE_INPUTS + 4))
    return [{ support: new Set(aig.inputs.keys()), goals: open }];
  const supportOf = supportFinder(aig, maxInputs);
  const singles = open.flatMap((goal) => {
    const support = supportOf([goals[goal].literal]);
    return support ? [{ support, goals: [goal] }] : [];
  });
  const groups: Group[] = [];
  for (const single of singles.sort((a, b) => b.support.size - a.support.size)) {
    const room = Math.min(maxInputs, FREE_INPUTS + 2);
    const home = groups.slice(-32).find(({ support }) => {
      const added = [...single.support].filter((input) => !support.has(input)).length;
      return added === 0 || support.size + added <= room;
    });
    if (!home) groups.push(single);
    for (const input of single.support) home?.support.add(input);
    home?.goals.push(single.goals[0]);
  }
  return groups;
}

/** Returns the work that it took. */
function exhaustGroup(ledger: Ledger, { support, goals }: Group, slice: Shard, maxWork: number): number {
  const { aig, cubes } = ledger.problem;
  const inputs = [...support].sort((a, b) => a - b);
  const blocks = Math.ceil(2 ** inputs.length / BLOCK_LANES);
  // Finding the cone and setting up a simulator count as work too.
  const overhead = aig.count + SET_UP_WORK;
  if (overhead + blocks * inputs.length > maxWork) return 0;
  const cone = aig.cone(goals.map((goal) => ledger.problem.goals[goal].literal));
  if (blocks * cone.length > maxWork) return overhead;

  // A goal is broken where it is false inside one of its open cubes; inputs that it does not read drop out of them.
  const small = new Aig();
  const localInputs = new Map(inputs.map((input) => [input, small.addInput()]));
  const images = aig.copyInto(small, cone, (input) => localInputs.get(input) as Literal);
  const products = new Map<number, Literal>();
  const productOf = (cube: number): Literal => {
    let product = products.get(cube);
    if (product !== undefined) return product;
    product = TRUE;
    for (let at = 0; at < inputs.length && 2 * inputs[at] < cubes.columns; at++) {
      if (cubes.get(cube, 2 * inputs[at])) product = small.and(product, small.inputs[at] ^ 1);
      else if (cubes.get(cube, 2 * inputs[at] + 1)) product = small.and(product, small.inputs[at]);
    }
    products.set(cube, product);
    return product;
  };
  const broken = goals.map((goal) =>
    small.and(
      imageOf(images, ledger.problem.goals[goal].literal) ^ 1,
      small.orAll(ledger.open.rowsOf(goal).map(productOf)),
    ),
  );
  if (blocks * small.count > 2 * maxWork) return overhead;

  const simulator = new BinarySimulator(small, broken);
  const counted = range(inputs.length);
  let watched = [...goals.keys()];
  let firstBroken = simulator.watch(broken);
  const [first, end] = [slice.index - 1, slice.index].map((share) => Math.floor((share * blocks) / slice.count));
  for (let block = first; block < end && watched.length > 0; block++) {
    if (block % 16 === 15 && ledger.shouldStop((block - first) / (end - first))) return maxWork;
    simulator.setCounting(counted, block);
    simulator.run();
    for (let hit = firstBroken(); hit >= 0; hit = firstBroken()) {
      const index = watched[hit];
      const word = range(BLOCK_WORDS).findIndex((at) => simulator.word(broken[index], at) !== 0);
      const values = simulator.vector(inputs.length, word * 32 + lowestBit(simulator.word(broken[index], word)));
      refuteAt(ledger, goals[index], inputs, values);
      watched = watched.filter((other) => other !== index);
      firstBroken = simulator.watch(watched.map((other) => broken[other]));
    }
  }
  for (const index of watched) ledger.open.clearColumn(goals[index]);
  ledger.statistics.vectors = Number(ledger.statistics.vectors) + 2 ** inputs.length;
  return overhead + blocks * small.count;
}

function refuteAt(ledger: Ledger, goal: number, inputs: readonly number[], values: Uint8Array): void {
  const { aig, cubes } = ledger.problem;
  if (ledger.open.nextRow(goal, 0) < 0) return;
  const excludes = (cube: number, input: number, value: number): boolean =>
    2 * input < cubes.columns && cubes.get(cube, 2 * input + 1 - value);
  const cube = ledger.open.rowsOf(goal).find((row) => !inputs.some((input, at) => excludes(row, input, values[at])));
  if (cube === undefined) throw new Error("exhaustive simulation found a vector that lies in no open cube");
  const point = new Uint8Array(aig.inputs.length);
  for (const [at, input] of inputs.entries()) point[input] = values[at];
  ledger.refute(goal, cube, ledger.pointOf(cube, point));
}
