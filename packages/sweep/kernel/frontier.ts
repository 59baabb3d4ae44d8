// A heap of the gates that were 0 while neither fanin was: the most active first, and then the one nearest the outputs.
import { allocateList, nodeAt } from "./memory";

@unmanaged
class Entry {
  key!: f64;
  gate!: i32;
}

let heap: usize = 0;
export let frontierSize = 0;

export function startFrontier(capacity: i32): void {
  heap = allocateList(4 * (<u64>capacity + 2));
}

function entryAt(place: i32): Entry {
  return changetype<Entry>(heap + <usize>place * 16);
}

function put(place: i32, gate: i32, key: f64): void {
  entryAt(place).gate = gate;
  entryAt(place).key = key;
  nodeAt(gate).heapPlace = place;
}

function precedes(entry: Entry, gate: i32, key: f64): bool {
  return entry.key > key || (entry.key === key && entry.gate > gate);
}

/** A gate that is in the heap already only moves up. */
export function enterFrontier(gate: i32): void {
  const node = nodeAt(gate);
  const key = max(nodeAt(node.left >> 1).activity, nodeAt(node.right >> 1).activity);
  let place = node.heapPlace;
  if (place === 0) place = ++frontierSize;
  else if (entryAt(place).key >= key) return;
  for (; place > 1 && !precedes(entryAt(place >> 1), gate, key); place >>= 1)
    put(place, entryAt(place >> 1).gate, entryAt(place >> 1).key);
  put(place, gate, key);
}

export function popFrontier(): i32 {
  const first = entryAt(1).gate;
  const gate = entryAt(frontierSize).gate;
  const key = entryAt(frontierSize--).key;
  let place = 1;
  for (let child = 2; child <= frontierSize; place = child, child *= 2) {
    if (child < frontierSize && precedes(entryAt(child + 1), entryAt(child).gate, entryAt(child).key)) child++;
    if (!precedes(entryAt(child), gate, key)) break;
    put(place, entryAt(child).gate, entryAt(child).key);
  }
  put(place, gate, key);
  nodeAt(first).heapPlace = 0;
  return first;
}

export function clearFrontier(): void {
  for (; frontierSize > 0; frontierSize--) nodeAt(entryAt(frontierSize).gate).heapPlace = 0;
}
