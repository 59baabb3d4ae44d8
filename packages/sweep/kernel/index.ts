// What `src/local-solver.ts` sees of the kernel.
import { resetActivity, startAnalysis } from "./analysis";
import { dropClauses } from "./clauses";
import { startFrontier } from "./frontier";
import { dropListeners, startGates } from "./gates";
import { allocateList, allocateNodes, item, nodeAt } from "./memory";
import { retreat, startSearch } from "./search";
import { startTrail, undoTo } from "./trail";

export { clauseWords, lastClause } from "./clauses";
export { listenerCount } from "./gates";
export { truthOf } from "./memory";
export { conflicts, retreat, solve, startLogging } from "./search";
export { trail, trailLength } from "./trail";

/** Returns the address of two words a node, through which the host passes fanins and assumptions. */
export function start(capacity: i32): usize {
  allocateNodes(capacity);
  startFrontier(capacity);
  startTrail(capacity);
  startGates(capacity);
  startAnalysis(capacity);
  startSearch(capacity);
  return allocateList(2 * <u64>capacity);
}

/** The list holds all left fanins, and then all right ones. */
export function addNodes(first: i32, count: i32, fanins: usize): void {
  for (let at = 0; at < count; at++) {
    nodeAt(first + at).left = item(fanins, at);
    nodeAt(first + at).right = item(fanins, count + at);
  }
}

/** Drops all values, listeners and clauses. */
export function forget(): void {
  retreat(0);
  undoTo(0);
  dropListeners();
  dropClauses();
  resetActivity();
}
