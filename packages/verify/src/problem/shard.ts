import { InputError, lowestBit, TILE_WORDS } from "@careset/core";
import type { Problem } from "./problem.ts";

/** Share number `index`, from 1, of `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= count)) throw new InputError(`a shard is I/N with I from 1 to N, not '${text}'`);
  return { index, count };
}

/**
 * The problem with only one share of its open obligations. They are dealt out in turn, goal after goal, so shares
 * differ in size by one at most, and each gets its part of every hard goal.
 */
export function takeShare(problem: Problem, { index, count }: Shard): Problem {
  const open = problem.open.clone();
  const totals = problem.totals.map(() => 0);
  let turn = 0;
  for (const [goal, { check }] of problem.goals.entries()) {
    for (let row = 0; row < open.rows; row += 32) {
      const at = open.wordOf(row) + goal * TILE_WORDS;
      for (let bits = open.words[at]; bits !== 0; bits &= bits - 1) {
        if (turn === index - 1) totals[check]++;
        else open.words[at] &= ~(1 << lowestBit(bits));
        turn = turn + 1 === count ? 0 : turn + 1;
      }
    }
  }
  return { ...problem, open, totals };
}
