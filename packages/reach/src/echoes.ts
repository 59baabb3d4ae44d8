import { FALSE, imageOf, type Literal } from "@careset/netlist";
import { Candidates } from "./candidates.ts";
import { cycleOf } from "./frames.ts";
import { type System, stateOf } from "./system.ts";
import type { Task, Workshop } from "./task.ts";

const PATIENCE = 16;
const STEPS_AHEAD = 3;
const NONE = -1;

/**
 * Adds the signals that moving registers across gates would make, so that a retimed design has something to equal even
 * where resynthesis has removed it: the last value of each gate whose fanins are stored in the state, and the next
 * value of each gate that reads only the state.
 */
export function* withEchoes(system: System, { random }: Workshop): Task<System> {
  const { aig, next } = system;
  const cone = cycleOf(system);
  const candidates = new Candidates({ ...system, hints: { resting: system.hints?.resting } }, cone, random);
  yield* candidates.warmUp(false, PATIENCE);
  const { leaders } = candidates;
  const stored = new Int32Array(aig.count).fill(NONE);
  const leaderOf = (literal: Literal): Literal => (leaders[literal >> 1] > 1 ? imageOf(leaders, literal) : literal);
  const store = (literal: Literal, echo: Literal): void => {
    const leader = leaderOf(literal);
    if (leader > 1 && stored[leader >> 1] === NONE) stored[leader >> 1] = echo ^ (leader & 1);
  };
  const echoOf = (literal: Literal): Literal => {
    const leader = leaderOf(literal);
    return stored[leader >> 1] === NONE ? NONE : stored[leader >> 1] ^ (leader & 1);
  };
  for (const [bit, literal] of stateOf(system).entries()) store(next[bit], literal);
  const echoes: Literal[] = [];
  for (const node of cone) {
    if (!aig.isAnd(node)) continue;
    const [a, b] = [echoOf(aig.left[node]), echoOf(aig.right[node])];
    if (a === NONE || b === NONE) continue;
    echoes.push(aig.and(a, b));
    store(2 * node, echoes[echoes.length - 1]);
  }
  for (let [step, nodes] = [0, cone]; step < STEPS_AHEAD; step++) {
    const ahead = new Int32Array(aig.count).fill(NONE);
    const first = echoes.length;
    for (const [bit, literal] of stateOf(system).entries()) ahead[literal >> 1] = next[bit];
    for (const node of nodes) {
      if (!aig.isAnd(node) || ahead[aig.left[node] >> 1] === NONE || ahead[aig.right[node] >> 1] === NONE) continue;
      ahead[node] = aig.and(imageOf(ahead, aig.left[node]), imageOf(ahead, aig.right[node]));
      echoes.push(ahead[node]);
    }
    nodes = aig.cone(echoes.slice(first));
  }
  return { ...system, echoes: echoes.filter((echo) => echo !== FALSE) };
}
