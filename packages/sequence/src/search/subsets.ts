import { BitMatrix, lowestBit, range, TILE_WORDS, workClock } from "@careset/core";
import { race, type Task } from "@careset/reach";
import type { Board } from "../board.ts";
import type { Machine } from "../machine.ts";
import { type Letter, tabulate } from "./state-table.ts";

/** A set of states, with the letter that links it to the set that it was derived from. */
interface Entry {
  readonly states: readonly number[];
  readonly letter?: Letter;
  readonly parent?: Entry;
}

const MOST_STORED_STATES = 2e7;
const METHOD = "search over sets of states";

/** Sets of states, stored so that 32 of them at a time can be asked whether they hold a given set. */
class Family {
  readonly entries: Entry[] = [];
  private readonly members: BitMatrix;

  constructor(stateCount: number) {
    this.members = new BitMatrix(0, stateCount);
  }

  add(entry: Entry): void {
    const row = this.members.addRow();
    for (const state of entry.states) this.members.set(row, state);
    this.entries.push(entry);
  }

  supersetOf(states: readonly number[]): Entry | undefined {
    const { members } = this;
    workClock.charge(500 + members.rows);
    for (let row = 0; row < members.rows; row += 32) {
      const word = members.wordOf(row);
      let holding = -1;
      for (let at = 0; holding !== 0 && at < states.length; at++)
        holding &= members.words[word + states[at] * TILE_WORDS];
      if (holding !== 0) return this.entries[row + lowestBit(holding)];
    }
    return undefined;
  }
}

/**
 * Breadth-first search in one direction. Forwards, a set holds the states that the machine can no longer be in;
 * backwards, those from which the rest of the sequence works. Either way more is better, so a set inside one that was
 * seen before is dropped.
 */
class Frontier {
  layer: Entry[];
  depth = 0;
  stored = 0;
  readonly seen: Family;

  constructor(
    private readonly all: readonly number[],
    first: Entry[],
    private readonly forwards: boolean,
  ) {
    this.layer = first;
    this.seen = new Family(all.length);
    for (const entry of first) this.seen.add(entry);
  }

  /** Keeps the `width` largest sets of the next layer. */
  *expand(letters: readonly Letter[], width = Number.POSITIVE_INFINITY): Task {
    const candidates = new Map<string, Entry>();
    const [inParent, reached] = [new Uint8Array(this.all.length), new Uint8Array(this.all.length)];
    for (const parent of this.layer) {
      inParent.fill(0);
      for (const state of parent.states) inParent[state] = 1;
      for (const letter of letters) {
        const { successors } = letter;
        reached.fill(0);
        if (this.forwards) for (const state of this.all) if (!inParent[state]) reached[successors[state]] = 1;
        const states = this.all.filter((state) => (this.forwards ? !reached[state] : inParent[successors[state]]));
        const key = String.fromCharCode(...states);
        if (states.length > 0 && !candidates.has(key)) candidates.set(key, { states, letter, parent });
      }
      workClock.charge(letters.length * (500 + 40 * this.all.length));
      this.stored = Math.max(this.stored, (candidates.size + this.seen.entries.length) * this.all.length);
      if (this.stored > MOST_STORED_STATES) return;
      yield;
    }
    this.layer = [];
    for (const [index, entry] of [...candidates.values()].sort((a, b) => b.states.length - a.states.length).entries()) {
      if (index % 64 === 0) yield;
      if (this.seen.supersetOf(entry.states)) continue;
      this.seen.add(entry);
      if (this.layer.push(entry) >= width) break;
    }
    this.depth++;
  }
}

function lettersTo(entry: Entry): Uint8Array[] {
  const vectors: Uint8Array[] = [];
  for (let link: Entry | undefined = entry; link?.letter; link = link.parent) vectors.push(link.letter.vector);
  return vectors;
}

/** The classes of states that agree on the targets, and have the wanted values. */
function finalSets({ targets, registers, question }: Machine, all: readonly number[]): Entry[] {
  const mask = targets.reduce((bits, position) => bits | (1 << position), 0);
  const isWanted = (state: number): boolean =>
    targets.every((position) => question.wanted.get(registers[position]) !== 1 - ((state >> position) & 1));
  const ends = all.filter((state) => (state & ~mask) === 0 && isWanted(state));
  return ends.map((end) => ({ states: all.filter((state) => (state & mask) === end) }));
}

/** For a machine of few states: searches from both ends for the shortest sequence, and by a beam for a short one. */
export function* searchSubsets(machine: Machine, board: Board): Task<undefined> {
  const letters = yield* tabulate(machine);
  if (!letters) return undefined;
  const all = range(2 ** machine.next.length);
  const backwards = (): Frontier => new Frontier(all, finalSets(machine, all), false);

  function* fromBothEnds(): Task<undefined> {
    const [front, back] = [new Frontier(all, [{ states: [] }], true), backwards()];
    while (front.layer.length > 0 && back.layer.length > 0) {
      for (const [index, head] of front.layer.entries()) {
        if (index % 64 === 0) yield;
        const excluded = new Set(head.states);
        const tail = back.seen.supersetOf(all.filter((state) => !excluded.has(state)));
        if (tail) return void board.offer([...lettersTo(head).reverse(), ...lettersTo(tail)], METHOD);
      }
      board.exclude(front.depth + back.depth);
      yield* (front.layer.length <= back.layer.length ? front : back).expand(letters as Letter[]);
      if (Math.max(front.stored, back.stored) > MOST_STORED_STATES) return undefined;
    }
    return void board.refute({ method: METHOD, neverKnown: [], blocking: machine.question.targets });
  }

  function* byBeam(): Task<undefined> {
    for (let width = 16; width * all.length < MOST_STORED_STATES / 64; width *= 4) {
      const back = backwards();
      while (back.layer.length > 0 && back.depth + 1 < (board.best?.sequence.length ?? board.frames)) {
        yield* back.expand(letters as Letter[], width);
        if (back.stored > MOST_STORED_STATES) return undefined;
        if (back.layer[0]?.states.length === all.length) board.offer(lettersTo(back.layer[0]), METHOD);
      }
    }
    return undefined;
  }

  return yield* race<undefined>([{ task: fromBothEnds(), share: 2 }, { task: byBeam() }]);
}
