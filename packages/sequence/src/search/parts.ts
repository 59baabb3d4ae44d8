import { range } from "@careset/core";
import type { Task, Workshop } from "@careset/reach";
import { Board } from "../board.ts";
import { buildMachine, type Machine } from "../machine.ts";
import { closedSets } from "./closed-sets.ts";
import { mergeGreedily } from "./greedy.ts";

/** A larger share of the registers is no easier than all of them. */
const LARGEST_SHARE = 0.25;

/**
 * Merges the states of each small closed set of registers by itself, the smallest first. That meets its farthest states
 * long before the merging of the whole machine would, and what a part cannot do in some cycles the whole cannot either.
 */
export function* boundByParts(machine: Machine, board: Board, workshop: Workshop): Task<undefined> {
  const smallestClosedSet = closedSets(machine);
  for (const left = new Set(range(machine.next.length)); left.size > 0; ) {
    yield;
    const positions = smallestClosedSet([...left]);
    if (positions.length > LARGEST_SHARE * machine.next.length) break;
    const partFor = (targets: readonly number[]): Machine => buildMachine({ ...machine.question, targets });
    // The gates may read registers that make no difference, and merging takes all of a machine's for targets.
    const part = partFor(partFor(positions.map((at) => machine.registers[at])).registers);
    const own = new Board(board.maxLength, board.frames);
    for (const _ of mergeGreedily(part, own, workshop)) {
      board.exclude(own.lowerBound - 1);
      yield;
    }
    board.exclude(own.lowerBound - 1);
    if (own.absence) return void board.refute(own.absence);
    for (const position of positions) left.delete(position);
  }
  return undefined;
}
