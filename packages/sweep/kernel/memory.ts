// The layout of the search's memory, in AssemblyScript. A literal is twice a node, plus 1 for its complement.

export const FALSE: u8 = 0;
export const TRUE: u8 = 1;
export const UNSET: u8 = 2;
/** A byte for each literal. The address is fixed, because these are read more than anything else. */
export const VALUES: usize = 1024;
const NODE_BYTES: usize = 64;

/** All that is known of a node, within one cache line. */
@unmanaged
export class Node {
  /** The fanins of a gate. `left` is -1 for an input. */
  left!: i32;
  right!: i32;
  /** Lists of listening gates. An entry is the address of the `left` or `right` by which the gate reads this node. */
  nextOfLeft!: usize;
  nextOfRight!: usize;
  firstListener!: usize;
  level!: i32;
  /** A node, `NO_CAUSE`, or the complement of a clause's address. */
  cause!: i32;
  /** A second node, or 0. */
  secondCause!: i32;
  /** The `Watches` of each of the node's two literals, or 0. */
  watchesOfPlain!: usize;
  watchesOfComplement!: usize;
  activity!: f64;
  /** From 1, or 0 outside the frontier. */
  heapPlace!: i32;
  isListening!: bool;
  isSeen!: bool;
}

/** Throws in the host. */
declare function outOfMemory(): void;

let nodes: usize = 0;
let top: usize = 0;
let lasting: usize = 0;

export function nodeAt(node: i32): Node {
  return changetype<Node>(nodes + <usize>node * NODE_BYTES);
}

export function numberOf(node: usize): i32 {
  return <i32>((node - nodes) / NODE_BYTES);
}

export function truthOf(literal: i32): u8 {
  return load<u8>(literal, VALUES);
}

export function item(list: usize, at: i32): i32 {
  return load<i32>(list + <usize>at * 4);
}

export function setItem(list: usize, at: i32, value: i32): void {
  store<i32>(list + <usize>at * 4, value);
}

export function allocate(bytes: u64): usize {
  const start = top;
  const end = <u64>start + bytes;
  const missing = <i32>((end + 0xffff) >> 16) - memory.size();
  // Addresses must stay positive as 32-bit integers.
  if (end >= 0x7f000000 || (missing > 0 && memory.grow(max(missing, 64)) < 0)) outOfMemory();
  top = <usize>end;
  return start;
}

export function allocateNodes(capacity: i32): void {
  top = VALUES;
  allocate((2 * <u64>capacity + 63) & ~63);
  memory.fill(VALUES, UNSET, 2 * capacity);
  store<u8>(VALUES, FALSE);
  store<u8>(VALUES + 1, TRUE);
  nodes = allocate(<u64>capacity * NODE_BYTES);
}

/** A list that `release` keeps. All of these come before any clause. */
export function allocateList(words: u64): usize {
  const list = allocate(4 * words);
  lasting = top;
  return list;
}

export function release(): void {
  top = lasting;
}
