import { range } from "@careset/core";
import { race, type Task, type Workshop } from "@careset/reach";
import type { Absence, Board } from "../board.ts";
import { buildMachine, isSettled, type Machine, type Sequence, type Signals } from "../machine.ts";
import { firstPair, fixedRun, type Pair, Unrolling } from "../unrolling.ts";
import { closedSets } from "./closed-sets.ts";
import { findMiss } from "./miss.ts";
import { decidePairs } from "./pairs.ts";
import { Swarm } from "./swarm.ts";

const PATIENCE = 64;

/** Looks for any sequence that leaves no X, by simulation alone. */
export function* climbTernary(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  const swarm = new Swarm(machine, workshop.random);
  if ((yield* swarm.climb(4 * PATIENCE)) === 0) board.offer(swarm.sequence, "greedy simulation");
}

/**
 * Merges the states of a whole machine: by simulation while that helps, and otherwise two at a time. States that have
 * met stay together, so this ends with a sequence, or with two states that never meet, which proves that there is none.
 */
export function* mergeGreedily(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  const swarm = new Swarm(machine, workshop.random);
  const [anchor] = firstPair(machine, workshop.random);
  const smallestClosedSet = closedSets(machine);
  while (swarm.sequence.length <= board.frames) {
    yield* swarm.climb(PATIENCE);
    const apart = swarm.twoApart();
    if (!apart) {
      const miss = yield* findMiss(machine, swarm.sequence, anchor, workshop);
      if (!miss) return void board.offer([...swarm.sequence], "greedy merging");
      const unrolling = new Unrolling(machine, swarm.sequence);
      swarm.regroup(
        unrolling.stateAfter(miss[0], swarm.sequence.length),
        unrolling.stateAfter(miss[1], swarm.sequence.length),
      );
      continue;
    }
    const [a, b] = apart;
    const differing = range(a.length).filter((position) => a[position] !== b[position]);
    const part = smallestClosedSet(differing);
    const outcome = yield* race<Sequence | Absence>([
      { task: bringCloser(machine, a, b, workshop) },
      { task: decidePart(machine, part, a, b, board, workshop), delay: 5 },
      ...(part.length < a.length
        ? [{ task: decidePart(machine, range(a.length), a, b, board, workshop), delay: 20 }]
        : []),
    ]);
    if (!outcome) break;
    if ("method" in outcome) return void board.refute(outcome);
    for (const vector of outcome) swarm.apply(vector);
  }
  return undefined;
}

function pairOf(machine: Machine, a: Signals, b: Signals): Pair {
  return [fixedRun(machine, a), fixedRun(machine, b, 1)];
}

/** The shortest sequence after which two states differ in fewer registers, and in no new one. */
function bringCloser(machine: Machine, a: Signals, b: Signals, workshop: Workshop): Task<Sequence> {
  const unrolling = new Unrolling(machine);
  const { aig } = unrolling;
  const pair = pairOf(machine, a, b);
  return workshop.withSolver(aig, function* (sat): Task<Sequence> {
    for (let length = 1; ; length++) {
      yield;
      const [ours, theirs] = pair.map((run) => unrolling.stateAfter(run, length));
      const same = range(a.length).map((position) => isSettled(machine, aig, position, ours, theirs));
      const goal = [
        aig.andAll(same.filter((_, at) => a[at] === b[at])),
        aig.orAll(same.filter((_, at) => a[at] !== b[at])),
      ];
      if (yield* workshop.possible(sat, goal)) return unrolling.sequenceIn(sat, length);
    }
  });
}

/** Decides whether two states can be made to agree on a set of registers that depends on no others. */
function* decidePart(
  machine: Machine,
  positions: readonly number[],
  a: Signals,
  b: Signals,
  board: Board,
  workshop: Workshop,
): Task<Sequence | Absence> {
  const part =
    positions.length === a.length
      ? machine
      : buildMachine({ ...machine.question, targets: positions.map((at) => machine.registers[at]) });
  const positionOf = new Map(machine.registers.map((register, position) => [register, position]));
  const [ours, theirs] = [a, b].map((state) =>
    part.registers.map((register) => state[positionOf.get(register) as number]),
  );
  return yield* decidePairs(part, [pairOf(part, ours, theirs)], board, workshop);
}
