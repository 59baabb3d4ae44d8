import { range } from "@careset/core";
import { Aig, FALSE, type Literal } from "@careset/netlist";
import {
  advance,
  checkInvariant,
  findCorrespondence,
  type Invariant,
  Pdr,
  type Run,
  reduce,
  type System,
  stateOf,
  type Task,
  type Workshop,
} from "@careset/reach";
import type { Absence, Board } from "../board.ts";
import { allSettled, isSettled, type Machine, outputsDiffer, type Sequence } from "../machine.ts";
import { firstPair, type Pair } from "../unrolling.ts";
import { findMiss } from "./miss.ts";

/** A copy of the machine for each run, on shared inputs. For homing, a further bit a pair records that it was told apart. */
function productOf(machine: Machine, pairs: readonly Pair[]): { system: System; offsets: Map<Run, number> } {
  const aig = new Aig();
  const width = machine.next.length;
  const runs = [...new Set(pairs.flat())];
  const offsets = new Map(runs.map((run, index) => [run, index * width]));
  const inputs = range(machine.inputCount).map(() => aig.addInput());
  const states = runs.map(() => machine.next.map(() => aig.addInput()));
  const flags = machine.question.homing ? pairs.map(() => aig.addInput()) : [];
  // Any one choice of noise will do: a sequence must work under all.
  const steps = runs.map((run, index) =>
    advance(machine, aig, inputs, states[index], run.noise(Number.POSITIVE_INFINITY)),
  );
  const members = pairs.map((pair) => pair.map((run) => runs.indexOf(run)));
  const nextFlags = flags.map((flag, at) =>
    aig.or(flag, outputsDiffer(aig, steps[members[at][0]].watched, steps[members[at][1]].watched)),
  );
  const system = {
    aig,
    inputCount: machine.inputCount,
    next: [...steps.flatMap(({ state }) => Array.from(state)), ...nextFlags],
    start: [...runs.flatMap(({ start }) => Array.from(start)), ...flags.map(() => FALSE)],
    target: aig.andAll(
      members.map(([a, b], at) => aig.or(flags[at] ?? FALSE, allSettled(machine, aig, states[a], states[b]))),
    ),
  };
  return { system, offsets };
}

/** The state bits that stay constant, equal or opposite for ever. */
function* fixpointOf(machine: Machine, bare: System, workshop: Workshop): Task<[System, Invariant]> {
  const state = stateOf(bare);
  const facts = bothRails(machine).map(([a, b]) => bare.aig.and(state[a >> 1], state[b >> 1]) ^ 1);
  const system = { ...bare, facts };
  return [system, yield* findCorrespondence(system, workshop, { bitsOnly: true, patience: 12 })];
}

/** The states in which a three-valued register is both 0 and 1. */
function bothRails({ question, next }: Machine): number[][] {
  return question.semantics === "ternary" ? range(next.length / 2).map((at) => [4 * at + 1, 4 * at + 3]) : [];
}

function checkFixpoint(machine: Machine, system: System, fixpoint: Invariant, workshop: Workshop): Task {
  return checkInvariant({ ...system, facts: [] }, { ...fixpoint, excluded: bothRails(machine) }, false, workshop);
}

/** The targets that are unsettled in every state that the fixpoint allows. */
function stuckIn(
  machine: Machine,
  pairs: readonly Pair[],
  system: System,
  { leaders }: Invariant,
  offsets: ReadonlyMap<Run, number>,
): number[] {
  const state = stateOf(system).map((literal) => leaders?.[literal >> 1] ?? literal);
  const bitsOf = (run: Run): Literal[] =>
    state.slice(offsets.get(run), (offsets.get(run) as number) + machine.next.length);
  const ends = machine.question.homing ? [] : pairs.map((pair) => pair.map(bitsOf));
  const stuck = machine.targets.filter((position) =>
    ends.some(([a, b]) => isSettled(machine, system.aig, position, a, b) === FALSE),
  );
  return stuck.map((position) => machine.registers[position]);
}

/** The targets that the fixpoint alone proves never to be settled for a pair of runs. */
export function* stuckRegisters(machine: Machine, pair: Pair, workshop: Workshop): Task<number[]> {
  const product = productOf(machine, [pair]);
  const [system, fixpoint] = yield* fixpointOf(machine, product.system, workshop);
  yield* checkFixpoint(machine, system, fixpoint, workshop);
  return stuckIn(machine, [pair], system, fixpoint, product.offsets);
}

/** Finds a sequence that works for these pairs of runs, or proves that there is none of any length. */
export function* decidePairs(
  machine: Machine,
  pairs: readonly Pair[],
  board: Board,
  workshop: Workshop,
): Task<Sequence | Absence> {
  const product = productOf(machine, pairs);
  const [system, fixpoint] = yield* fixpointOf(machine, product.system, workshop);
  const rest = reduce(system, fixpoint);
  if (rest.target !== FALSE) {
    // The target lies in the state, so it is seen one cycle after the inputs that lead to it.
    const outcome = yield* new Pdr(rest, workshop).run((cycles) => board.exclude(cycles - 1));
    if ("trace" in outcome) return outcome.trace.inputs.slice(0, -1);
    yield* checkInvariant(rest, { depth: 1, ...outcome }, true, workshop);
  }
  yield* checkFixpoint(machine, system, fixpoint, workshop);
  const neverKnown = stuckIn(machine, pairs, system, fixpoint, product.offsets);
  const method = rest.target === FALSE ? "a fixpoint" : "property-directed reachability";
  return { method, neverKnown, blocking: neverKnown.length > 0 ? neverKnown : machine.question.targets };
}

/** Decides any question: it solves a sample of pairs, and adds to it a pair that the solution misses. */
export function* decideBySample(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  const sample = [firstPair(machine, workshop.random)];
  for (;;) {
    const outcome = yield* decidePairs(machine, sample, board, workshop);
    if ("method" in outcome) return void board.refute(outcome);
    const miss = yield* findMiss(machine, outcome, sample[0][0], workshop);
    if (!miss) return void board.offer(outcome, "property-directed reachability");
    sample.push(miss);
  }
}
