// Conflict-driven search that decides only to justify a gate that is 0, and stops when all are justified.
import { analyze, learned, learnedLength } from "./analysis";
import { addClause, implyByClauses } from "./clauses";
import { clearFrontier, enterFrontier, frontierSize, popFrontier } from "./frontier";
import { implyFanins, implyListeners } from "./gates";
import { allocateList, FALSE, item, nodeAt, setItem, truthOf, UNSET } from "./memory";
import { assign, head, level, NO_CAUSE, setLevel, takeNext, trailLength, undoTo } from "./trail";

const RESTART_CONFLICTS = 100;
const UNSAT = 0;
const SAT = 1;
const UNKNOWN = 2;
const CONTRADICTION = 3;

/** Hands a clause to the host. */
declare function onLearned(literals: usize, size: i32): void;

let isLogged = false;
export let conflicts = 0;
/** For each level from 1: the lengths of the trail and of `justified` when it began. */
let marks: usize = 0;
/** Gates taken off the frontier. Going back may undo what justified them. */
let justified: usize = 0;
let justifiedLength = 0;

export function startSearch(capacity: i32): void {
  marks = allocateList(2 * (<u64>capacity + 1));
  justified = allocateList(capacity);
}

export function startLogging(): void {
  isLogged = true;
}

function propagate(): bool {
  while (head < trailLength) {
    const literal = takeNext();
    if (!implyFanins(literal) || !implyListeners(literal) || !implyByClauses(literal ^ 1)) return false;
  }
  return true;
}

function openLevel(): void {
  setItem(marks, 2 * level, trailLength);
  setItem(marks, 2 * level + 1, justifiedLength);
  setLevel(level + 1);
}

/** All assumptions share level 1. What holds at level 0 holds on every input, and needs no justification. */
function assume(assumptions: usize, count: i32): bool {
  clearFrontier();
  openLevel();
  for (let at = 0; at < count; at++) {
    const literal = item(assumptions, at);
    if (truthOf(literal) === FALSE) return false;
    if (truthOf(literal) === UNSET) assign(literal, NO_CAUSE, 0);
  }
  return true;
}

function decide(): bool {
  while (frontierSize > 0) {
    const gate = popFrontier();
    if (truthOf(2 * gate) !== FALSE) continue;
    const a = nodeAt(gate).left;
    const b = nodeAt(gate).right;
    const isOpen = truthOf(a) === UNSET && truthOf(b) === UNSET;
    if (isOpen) openLevel();
    setItem(justified, justifiedLength++, gate);
    if (!isOpen) continue;
    assign((nodeAt(a >> 1).activity > nodeAt(b >> 1).activity ? a : b) ^ 1, NO_CAUSE, 0);
    return true;
  }
  return false;
}

export function retreat(target: i32): void {
  if (level <= target) return;
  undoTo(item(marks, 2 * target));
  const kept = item(marks, 2 * target + 1);
  for (let at = kept; target > 0 && at < justifiedLength; at++) {
    if (truthOf(2 * item(justified, at)) === FALSE) enterFrontier(item(justified, at));
  }
  justifiedLength = kept;
  setLevel(target);
}

/** Learns a clause, goes back to where it is unit, and asserts it. */
function learn(): void {
  analyze();
  if (isLogged) onLearned(learned, learnedLength);
  retreat(learnedLength > 1 ? nodeAt(item(learned, 1) >> 1).level : 0);
  assign(item(learned, 0), learnedLength > 1 ? addClause(learned, learnedLength) : NO_CAUSE, 0);
}

/** Sets `conflicts` to the number that this call took. */
export function solve(assumptions: usize, count: i32, mostConflicts: i32): i32 {
  retreat(0);
  conflicts = 0;
  while (true) {
    if (propagate()) {
      if (level > 0 && !decide()) return SAT;
      if (level === 0 && !assume(assumptions, count)) return UNSAT;
      continue;
    }
    if (level <= 1) return level === 0 ? CONTRADICTION : UNSAT;
    if (conflicts >= mostConflicts) return UNKNOWN;
    learn();
    if (++conflicts % RESTART_CONFLICTS === 0) retreat(1);
  }
}
