import { range } from "@careset/core";
import { Aig, FALSE, type Literal } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import {
  advance,
  checkInvariant,
  exclusiveCubes,
  findLeaders,
  Pdr,
  type Reduced,
  type Run,
  reduce,
  type System,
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
    initial: Uint8Array.from([...runs.flatMap(({ start }) => Array.from(start)), ...flags.map(() => 0)]),
    target: aig.andAll(
      members.map(([a, b], at) => aig.or(flags[at] ?? FALSE, allSettled(machine, aig, states[a], states[b]))),
    ),
    exclusive:
      machine.question.semantics === "ternary" ? range(width / 2).map((at) => [2 * at, 2 * at + 1] as const) : [],
  };
  return { system, offsets };
}

/** The targets that are unsettled in every state of a reduced system. */
function stuckIn(machine: Machine, pairs: readonly Pair[], step: Reduced, offsets: ReadonlyMap<Run, number>): number[] {
  const stateOf = (run: Run): Literal[] =>
    step.state.slice(offsets.get(run), (offsets.get(run) as number) + machine.next.length);
  const ends = machine.question.homing ? [] : pairs.map((pair) => pair.map(stateOf));
  const stuck = machine.targets.filter((position) =>
    ends.some(([a, b]) => isSettled(machine, step.aig, position, a, b) === FALSE),
  );
  return stuck.map((position) => machine.registers[position]);
}

/** The targets that the fixpoint alone proves never to be settled for a pair of runs. */
export function* stuckRegisters(machine: Machine, pair: Pair, workshop: Workshop): Task<number[]> {
  const { system, offsets } = productOf(machine, [pair]);
  const leaders = yield* findLeaders(system, workshop);
  yield* checkInvariant({ ...system, target: FALSE }, leaders, exclusiveCubes(system), workshop);
  return stuckIn(machine, [pair], reduce(system, leaders), offsets);
}

/** Finds a sequence that works for these pairs of runs, or proves that there is none of any length. */
export function* decidePairs(
  machine: Machine,
  pairs: readonly Pair[],
  board: Board,
  workshop: Workshop,
): Task<Sequence | Absence> {
  const { system, offsets } = productOf(machine, pairs);
  const leaders = yield* findLeaders(system, workshop);
  const step = reduce(system, leaders);
  const outcome =
    step.target === FALSE
      ? { unreachable: [] }
      : yield* new Pdr(system, step, workshop).run((steps) => board.exclude(steps));
  if ("sequence" in outcome) return outcome.sequence;
  yield* checkInvariant(system, leaders, [...exclusiveCubes(system), ...outcome.unreachable], workshop);

  const neverKnown = stuckIn(machine, pairs, step, offsets);
  const method = step.target === FALSE ? "a fixpoint" : "property-directed reachability";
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
