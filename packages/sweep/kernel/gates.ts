// Propagation through gates. A gate starts to listen to its fanins only when it first gets a value, so the work stays
// near the question, and nothing has to be loaded.
import { enterFrontier } from "./frontier";
import { allocateList, FALSE, item, Node, nodeAt, numberOf, setItem, TRUE, truthOf, UNSET } from "./memory";
import { assign, fail } from "./trail";

/** From a listener's entry to the next one of its list. */
const NEXT: usize = 8;

let listeners: usize = 0;
export let listenerCount = 0;

export function startGates(capacity: i32): void {
  listeners = allocateList(capacity);
}

function listen(gate: i32, node: Node): void {
  const left = nodeAt(node.left >> 1);
  const right = nodeAt(node.right >> 1);
  node.isListening = true;
  setItem(listeners, listenerCount++, gate);
  node.nextOfLeft = left.firstListener;
  left.firstListener = changetype<usize>(node);
  node.nextOfRight = right.firstListener;
  right.firstListener = changetype<usize>(node) + 4;
}

function reset(node: Node): void {
  node.isListening = false;
  node.firstListener = 0;
  node.activity = 0;
}

export function dropListeners(): void {
  while (listenerCount > 0) {
    const node = nodeAt(item(listeners, --listenerCount));
    reset(node);
    reset(nodeAt(node.left >> 1));
    reset(nodeAt(node.right >> 1));
  }
}

/** What a gate's new value forces on its fanins. Returns false on a conflict. */
export function implyFanins(literal: i32): bool {
  const gate = literal >> 1;
  const node = nodeAt(gate);
  const left = node.left;
  const right = node.right;
  if (left < 0) return true;
  if (!node.isListening) listen(gate, node);
  const a = truthOf(left);
  const b = truthOf(right);
  if ((literal & 1) === 0) {
    if (a === FALSE || b === FALSE) return fail(gate, (a === FALSE ? left : right) >> 1, 0);
    if (a === UNSET) assign(left, gate, 0);
    if (b === UNSET) assign(right, gate, 0);
  } else if (a !== FALSE && b !== FALSE) {
    if (a === TRUE && b === TRUE) return fail(gate, left >> 1, right >> 1);
    if (a === TRUE) assign(right ^ 1, gate, left >> 1);
    else if (b === TRUE) assign(left ^ 1, gate, right >> 1);
    else enterFrontier(gate);
  }
  return true;
}

/** What a node's new value forces at the gates that listen to it. Returns false on a conflict. */
export function implyListeners(literal: i32): bool {
  const node = literal >> 1;
  for (let entry = nodeAt(node).firstListener; entry !== 0; entry = load<usize>(entry, NEXT)) {
    const gate = numberOf(entry);
    const output = truthOf(2 * gate);
    if (load<i32>(entry) !== literal) {
      if (output === UNSET) assign(2 * gate + 1, node, 0);
      else if (output === TRUE) return fail(gate, node, 0);
      continue;
    }
    const other = load<i32>(entry ^ 4);
    const truth = truthOf(other);
    if (output === FALSE) {
      if (truth === UNSET) assign(other ^ 1, gate, node);
      else if (truth === TRUE) return fail(gate, node, other >> 1);
    } else if (output === UNSET && truth === TRUE) assign(2 * gate, node, other >> 1);
  }
  return true;
}
