// From a conflict to the clause at its first unique implication point.
import { literalsOf, sizeOf } from "./clauses";
import { allocateList, item, nodeAt, setItem, truthOf } from "./memory";
import { conflictCause, conflictSecond, conflictThird, level, NO_CAUSE, trail, trailLength } from "./trail";

const ACTIVITY_GROWTH = 1 / 0.95;
/** How far back a literal's causes are followed, to see whether the clause's other literals imply it. */
const MOST_DEPTH = 8;

/** After `analyze`: the literal to assert, then the one of the highest level, and then the rest. */
export let learned: usize = 0;
export let learnedLength = 0;
let marked: usize = 0;
let markedLength = 0;
let pending = 0;
let increment = 1.0;
let nodeCount = 0;

export function startAnalysis(capacity: i32): void {
  learned = allocateList(<u64>capacity + 1);
  marked = allocateList(capacity);
  nodeCount = capacity;
}

export function resetActivity(): void {
  increment = 1;
}

function mark(node: i32): void {
  nodeAt(node).isSeen = true;
  setItem(marked, markedLength++, node);
}

function meet(number: i32): void {
  const node = nodeAt(number);
  if (node.isSeen || node.level === 0) return;
  mark(number);
  node.activity += increment;
  if (node.level === level) pending++;
  else setItem(learned, learnedLength++, 2 * number + <i32>truthOf(2 * number));
}

function meetAll(cause: i32, secondCause: i32): void {
  if (cause >= 0) {
    meet(cause);
    meet(secondCause);
  } else for (let at = 0; at < sizeOf(~cause); at++) meet(item(literalsOf(~cause), at) >> 1);
}

function isCovered(number: i32, depth: i32): bool {
  const node = nodeAt(number);
  if (node.isSeen || node.level === 0) return true;
  if (depth >= MOST_DEPTH || !isImplied(number, depth + 1)) return false;
  mark(number);
  return true;
}

function isImplied(number: i32, depth: i32): bool {
  const cause = nodeAt(number).cause;
  if (cause === NO_CAUSE) return false;
  if (cause >= 0) return isCovered(cause, depth) && isCovered(nodeAt(number).secondCause, depth);
  for (let at = 0; at < sizeOf(~cause); at++) {
    const other = item(literalsOf(~cause), at) >> 1;
    if (other !== number && !isCovered(other, depth)) return false;
  }
  return true;
}

/** Drops literals that the others imply, and puts the one of the highest level second. */
function shorten(): void {
  const length = learnedLength;
  learnedLength = 1;
  for (let at = 1; at < length; at++) {
    const literal = item(learned, at);
    if (isImplied(literal >> 1, 0)) continue;
    const isHighest = learnedLength > 1 && nodeAt(literal >> 1).level > nodeAt(item(learned, 1) >> 1).level;
    setItem(learned, learnedLength++, isHighest ? item(learned, 1) : literal);
    if (isHighest) setItem(learned, 1, literal);
  }
}

export function analyze(): void {
  learnedLength = 1;
  pending = 0;
  meetAll(conflictCause, conflictSecond);
  meet(conflictThird);
  for (let position = trailLength - 1; ; position--) {
    const pivot = nodeAt(item(trail, position) >> 1);
    if (!pivot.isSeen) continue;
    setItem(learned, 0, item(trail, position) ^ 1);
    if (--pending === 0) break;
    meetAll(pivot.cause, pivot.secondCause);
  }
  shorten();
  while (markedLength > 0) nodeAt(item(marked, --markedLength)).isSeen = false;
  increment *= ACTIVITY_GROWTH;
  if (increment < 1e200) return;
  for (let node = 0; node < nodeCount; node++) nodeAt(node).activity /= increment;
  increment = 1;
}
