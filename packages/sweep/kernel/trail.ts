// The literals that are true, in the order in which they became so, and why.
import { allocateList, item, nodeAt, setItem, UNSET, VALUES } from "./memory";

export const NO_CAUSE = -1;

export let trail: usize = 0;
export let trailLength = 0;
/** The literals before this have been propagated. */
export let head = 0;
export let level = 0;

/** After a failed propagation: a clause as its cause, or else three nodes, whose values cannot all hold. */
export let conflictCause = 0;
export let conflictSecond = 0;
export let conflictThird = 0;

export function startTrail(capacity: i32): void {
  trail = allocateList(capacity);
}

export function setLevel(value: i32): void {
  level = value;
}

export function assign(literal: i32, cause: i32, secondCause: i32): void {
  const node = nodeAt(literal >> 1);
  store<u16>(literal & ~1, <u16>(1 + 255 * (literal & 1)), VALUES);
  node.level = level;
  node.cause = cause;
  node.secondCause = secondCause;
  setItem(trail, trailLength++, literal);
}

export function takeNext(): i32 {
  return item(trail, head++);
}

export function undoTo(length: i32): void {
  for (let at = length; at < trailLength; at++) store<u16>(item(trail, at) & ~1, 0x101 * <u16>UNSET, VALUES);
  trailLength = length;
  head = min(head, length);
}

export function fail(cause: i32, second: i32, third: i32): bool {
  conflictCause = cause;
  conflictSecond = second;
  conflictThird = third;
  return false;
}
