import { range, workClock } from "@careset/core";
import { X } from "@careset/netlist";
import type { Task } from "@careset/reach";
import type { Board } from "../board.ts";

type States = readonly number[];
/** For each state, the inputs on which it has a next state. */
export type Moves = readonly (readonly { inputs: string; to: number }[])[];

interface Reached {
  readonly states: States;
  readonly cube: string;
  readonly parent?: Reached;
}

const METHOD = "search over sets of states";
const MOST_SETS = 500_000;

function common(a: string, b: string): string | undefined {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at] && a[at] !== "-" && b[at] !== "-") return undefined;
  return Array.from(a, (cell, at) => (cell === "-" ? b[at] : cell)).join("");
}

const bySize = (a: Reached, b: Reached): number => a.states.length - b.states.length;

/** The sets that some states can move to, on inputs that all of them have a transition for; the `most` smallest. */
function* successors(moves: Moves, parent: Reached, most: number): Task<{ sets: Reached[]; isWhole: boolean }> {
  let [sets, isWhole]: [Reached[], boolean] = [[{ states: [], cube: "-".repeat(parent.cube.length) }], true];
  for (const state of parent.states) {
    const longer = new Map<string, Reached>();
    for (const { states, cube } of sets) {
      for (const { inputs, to } of moves[state]) {
        const shared = common(cube, inputs);
        if (shared === undefined) continue;
        const image = states.includes(to) ? states : [...states, to].sort((a, b) => a - b);
        longer.set(`${shared} ${image}`, { states: image, cube: shared, parent });
      }
    }
    workClock.charge(100 * sets.length * moves[state].length + 3000 * longer.size);
    isWhole &&= longer.size <= most;
    sets = [...longer.values()].sort(bySize).slice(0, most);
    yield;
  }
  return { sets, isWhole };
}

function sequenceTo(last: Reached): Uint8Array[] {
  const vectors: Uint8Array[] = [];
  for (let set = last; set.parent; set = set.parent)
    vectors.push(Uint8Array.from(set.cube, (cell) => (cell === "-" ? X : Number(cell))));
  return vectors.reverse();
}

/** Breadth-first search with a beam that widens. As long as the beam has left nothing out, it proves bounds too. */
export function* searchSets(moves: Moves, inputCount: number, board: Board): Task<undefined> {
  for (let most = 16; most < MOST_SETS; most *= 8) {
    let [layer, isExact] = [[{ states: range(moves.length), cube: "-".repeat(inputCount) }] as Reached[], true];
    const seen = new Set<string>();
    for (let length = 1; layer.length > 0 && seen.size < MOST_SETS; length++) {
      if (length >= (board.best?.sequence.length ?? board.frames)) break;
      const next: Reached[] = [];
      for (const parent of layer) {
        const { sets, isWhole } = yield* successors(moves, parent, most);
        isExact &&= isWhole;
        for (const set of sets) if (seen.size < seen.add(`${set.states}`).size) next.push(set);
      }
      layer = next.sort(bySize).slice(0, most);
      if (layer[0]?.states.length === 1) {
        board.offer(sequenceTo(layer[0]), METHOD);
        if (isExact) return undefined;
        break;
      }
      if (isExact) board.exclude(length);
      isExact &&= next.length <= most;
    }
    if (isExact && layer.length === 0) return void board.refute({ method: METHOD, neverKnown: [], blocking: [] });
  }
  return undefined;
}

/** Proves that there is no sequence, if two states can never be brought together. */
export function* findStatesApart(moves: Moves, inputCount: number, board: Board): Task<undefined> {
  const pairs = [...moves.keys()].flatMap((second) => range(second).map((first) => [first, second]));
  const before = new Map<string, string[]>();
  for (const states of pairs) {
    const { sets } = yield* successors(moves, { states, cube: "-".repeat(inputCount) }, Number.POSITIVE_INFINITY);
    for (const set of sets) {
      const key = set.states.length === 1 ? "met" : `${set.states}`;
      if (!before.get(key)?.push(`${states}`)) before.set(key, [`${states}`]);
    }
  }
  const meeting = new Set(["met"]);
  for (const key of meeting) for (const earlier of before.get(key) ?? []) meeting.add(earlier);
  const blocking = pairs.find((pair) => !meeting.has(`${pair}`));
  if (blocking) board.refute({ method: "two states that never meet", neverKnown: [], blocking });
  return undefined;
}
