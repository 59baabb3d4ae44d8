import { grown, IntList } from "@careset/core";

/** A clause is its size, which is negative once it is deleted, the next clause of its bucket, and its literals. */
const HEADER = 2;

const hashOf = (literals: ArrayLike<number>, start: number, end: number): number => {
  let hash = 0;
  for (let at = start; at < end; at++)
    hash = (hash + (Math.imul(literals[at], 0x9e3779b1) >>> 4) * (literals[at] & 7 || 9)) | 0;
  return hash;
};

/** Clauses under unit propagation. A literal is twice a variable, plus 1 where it is negated. */
export class Clauses {
  isRefuted = false;
  private store: Int32Array = new Int32Array(1 << 16);
  private end = 1;
  private dead = 0;
  private buckets = new Int32Array(1 << 10);
  private count = 0;
  /** For each literal: 1 if it is true, -1 if it is false. */
  private values: Int8Array = new Int8Array(0);
  /** For each literal, pairs of a clause that watches it, or 0 for one of two literals, and another of its literals. */
  private readonly watches: number[][] = [];
  private readonly trail = new IntList();
  private head = 0;

  /** The literals must be distinct. */
  add(literals: readonly number[]): void {
    this.makeRoom(literals);
    const { values } = this;
    if (literals.some((literal) => values[literal] > 0)) return;
    const open = literals.filter((literal) => values[literal] === 0);
    if (open.length > 1) this.keep([...open, ...literals.filter((literal) => values[literal] !== 0)]);
    else if (open.length === 0 || !(this.assign(open[0]) && this.propagate())) this.isRefuted = true;
  }

  /** What a clause has already forced stays, which only makes the clauses harder to satisfy than the proof has them. */
  remove(literals: readonly number[]): void {
    const { store, buckets } = this;
    const slot = hashOf(literals, 0, literals.length) & (buckets.length - 1);
    for (let [clause, before] = [buckets[slot], 0]; clause !== 0; [before, clause] = [clause, store[clause + 1]]) {
      if (store[clause] !== literals.length) continue;
      const own = store.subarray(clause + HEADER, clause + HEADER + literals.length);
      if (!literals.every((literal) => own.includes(literal))) continue;
      if (before === 0) buckets[slot] = store[clause + 1];
      else store[before + 1] = store[clause + 1];
      for (const at of [0, 1]) this.unwatch(own[at], literals.length > 2 ? clause : 0, own[1 - at]);
      store[clause] = -literals.length;
      this.dead += HEADER + literals.length;
      this.count--;
      if (this.dead > (1 << 22) + this.end / 2) this.rebuild();
      return;
    }
  }

  /** Whether unit propagation refutes the clause's negation. */
  implies(literals: readonly number[]): boolean {
    this.makeRoom(literals);
    const { trail, values } = this;
    const root = trail.length;
    const holds = literals.some((literal) => !this.assign(literal ^ 1)) || !this.propagate();
    for (let at = root; at < trail.length; at++) values[trail.items[at]] = values[trail.items[at] ^ 1] = 0;
    trail.length = this.head = root;
    return holds;
  }

  /** Whether every resolvent on the first literal is implied, so that adding the clause keeps a solution if there is one. */
  allows(literals: readonly number[]): boolean {
    const { store } = this;
    if (literals.length === 0 || this.values[literals[0]] < 0) return false;
    for (let clause = 1; clause < this.end; clause += HEADER + Math.abs(store[clause])) {
      const own = store.subarray(clause + HEADER, clause + HEADER + Math.max(0, store[clause]));
      if (
        own.includes(literals[0] ^ 1) &&
        !this.implies([...literals, ...own.filter((other) => other !== (literals[0] ^ 1))])
      )
        return false;
    }
    return true;
  }

  private makeRoom(literals: readonly number[]): void {
    for (const literal of literals) {
      if (literal < this.values.length) continue;
      const values = new Int8Array(2 * (literal | 1) + 2);
      values.set(this.values);
      this.values = values;
    }
  }

  private keep(literals: ArrayLike<number>): void {
    const [clause, { length }] = [this.end, literals];
    this.end += HEADER + length;
    if (this.end > this.store.length) this.store = grown(this.store, 2 * this.end);
    const slot = hashOf(literals, 0, length) & (this.buckets.length - 1);
    this.store[clause] = length;
    this.store[clause + 1] = this.buckets[slot];
    this.store.set(literals, clause + HEADER);
    this.buckets[slot] = clause;
    for (const at of [0, 1]) this.watch(literals[at], length > 2 ? clause : 0, literals[1 - at]);
    if (++this.count > 2 * this.buckets.length) this.rebuild();
  }

  private watch(literal: number, clause: number, other: number): void {
    while (this.watches.length <= literal) this.watches.push([]);
    this.watches[literal].push(clause, other);
  }

  private unwatch(literal: number, clause: number, other: number): void {
    const list = this.watches[literal];
    let at = list.length - 2;
    while (list[at] !== clause || (clause === 0 && list[at + 1] !== other)) at -= 2;
    list.copyWithin(at, list.length - 2).length -= 2;
  }

  /** Frees the room of deleted clauses, and spreads the others over enough buckets. */
  private rebuild(): void {
    const { store, end } = this;
    this.store = new Int32Array(2 * (end - this.dead));
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(4 * this.count + 1024)));
    [this.end, this.dead, this.count] = [1, 0, 0];
    for (const list of this.watches) list.length = 0;
    for (let clause = 1; clause < end; clause += HEADER + Math.abs(store[clause]))
      if (store[clause] > 0) this.keep(store.subarray(clause + HEADER, clause + HEADER + store[clause]));
  }

  private assign(literal: number): boolean {
    const { values } = this;
    if (values[literal] !== 0) return values[literal] > 0;
    values[literal] = 1;
    values[literal ^ 1] = -1;
    this.trail.push(literal);
    return true;
  }

  private propagate(): boolean {
    const { store, values, trail, watches } = this;
    while (this.head < trail.length) {
      const falsified = trail.items[this.head++] ^ 1;
      const list = watches[falsified] ?? [];
      for (let at = 0; at < list.length; at += 2) {
        if (values[list[at + 1]] > 0) continue;
        if (list[at] === 0) {
          if (!this.assign(list[at + 1])) return false;
          continue;
        }
        const first = list[at] + HEADER;
        const end = first + store[list[at]];
        const other = store[first] ^ store[first + 1] ^ falsified;
        list[at + 1] = other;
        if (values[other] > 0) continue;
        let next = first + 2;
        while (next < end && values[store[next]] < 0) next++;
        if (next === end) {
          if (!this.assign(other)) return false;
          continue;
        }
        store[first] = other;
        store[first + 1] = store[next];
        store[next] = falsified;
        this.watch(store[first + 1], list[at], other);
        list[at + 1] = list[list.length - 1];
        list[at] = list[list.length - 2];
        list.pop();
        list.pop();
        at -= 2;
      }
    }
    return true;
  }
}
