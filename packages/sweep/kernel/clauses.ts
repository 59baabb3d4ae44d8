// Learned clauses, and propagation through them by two watched literals.
import { allocate, FALSE, item, Node, nodeAt, release, setItem, TRUE, truthOf } from "./memory";
import { assign, fail } from "./trail";

/** Its literals follow it. The first two are watched. */
@unmanaged
export class Clause {
  size!: i32;
  earlier!: usize;
}

/** Pairs follow it: a literal whose truth saves the visit, and a clause. */
@unmanaged
class Watches {
  bytes!: usize;
  room!: usize;
}

const HEADER: usize = 8;
const WATCH_BYTES: usize = 8;

export let lastClause: usize = 0;
export let clauseWords = 0;

export function literalsOf(clause: usize): usize {
  return clause + HEADER;
}

export function sizeOf(clause: usize): i32 {
  return changetype<Clause>(clause).size;
}

function slotOf(literal: i32): usize {
  return changetype<usize>(nodeAt(literal >> 1)) + offsetof<Node>("watchesOfPlain") + 4 * <usize>(literal & 1);
}

function widen(literal: i32, old: usize): usize {
  const bytes: usize = old === 0 ? 0 : changetype<Watches>(old).bytes;
  const room: usize = 2 * bytes + 3 * WATCH_BYTES;
  const list = allocate(HEADER + room);
  memory.copy(list + HEADER, old + HEADER, bytes);
  changetype<Watches>(list).bytes = bytes;
  changetype<Watches>(list).room = room;
  store<usize>(slotOf(literal), list);
  return list;
}

function watch(literal: i32, blocker: i32, clause: usize): void {
  let list = load<usize>(slotOf(literal));
  if (list === 0 || changetype<Watches>(list).bytes === changetype<Watches>(list).room) list = widen(literal, list);
  const end = list + HEADER + changetype<Watches>(list).bytes;
  store<i32>(end, blocker);
  store<usize>(end, clause, 4);
  changetype<Watches>(list).bytes += WATCH_BYTES;
}

/** Adds a clause of two or more literals. Returns the cause to give for its first. */
export function addClause(literals: usize, size: i32): i32 {
  const clause = allocate(HEADER + 4 * <u64>size);
  changetype<Clause>(clause).size = size;
  changetype<Clause>(clause).earlier = lastClause;
  lastClause = clause;
  clauseWords += size + 3;
  memory.copy(literalsOf(clause), literals, 4 * size);
  watch(item(literals, 0), item(literals, 1), clause);
  watch(item(literals, 1), item(literals, 0), clause);
  return ~(<i32>clause);
}

export function dropClauses(): void {
  for (; lastClause !== 0; lastClause = changetype<Clause>(lastClause).earlier) {
    for (let at = 0; at < sizeOf(lastClause); at++) store<usize>(slotOf(item(literalsOf(lastClause), at)), 0);
  }
  clauseWords = 0;
  release();
}

/** Visits the clauses that watch a literal that has become false. Returns false on a conflict. */
export function implyByClauses(falsified: i32): bool {
  const list = load<usize>(slotOf(falsified));
  if (list === 0) return true;
  let end = list + HEADER + changetype<Watches>(list).bytes;
  let holds = true;
  for (let entry = list + HEADER; entry < end; entry += WATCH_BYTES) {
    if (truthOf(load<i32>(entry)) === TRUE) continue;
    const clause = load<usize>(entry, 4);
    const literals = literalsOf(clause);
    const other = item(literals, 0) ^ item(literals, 1) ^ falsified;
    store<i32>(entry, other);
    if (truthOf(other) === TRUE) continue;
    const size = sizeOf(clause);
    let at = 2;
    while (at < size && truthOf(item(literals, at)) === FALSE) at++;
    if (at < size) {
      setItem(literals, 0, other);
      setItem(literals, 1, item(literals, at));
      setItem(literals, at, falsified);
      watch(item(literals, 1), other, clause);
      end -= WATCH_BYTES;
      store<u64>(entry, load<u64>(end));
      entry -= WATCH_BYTES;
    } else if (truthOf(other) === FALSE) {
      holds = fail(~(<i32>clause), 0, 0);
      break;
    } else assign(other, ~(<i32>clause), 0);
  }
  changetype<Watches>(list).bytes = end - list - HEADER;
  return holds;
}
