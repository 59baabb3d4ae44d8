import { type Bit, CONSTANTS, not, sumOf } from "./bits.ts";
import { hashOf } from "./signatures.ts";
import type { Way } from "./ways.ts";

/** Carries into a column, in one or more forms. The first is the likeliest; the column itself tells which one fits. */
export type Choice = readonly Way[];

/** A bit of the column, or the sum of some that an adder would give if it were placed. */
export interface Slot {
  readonly bit: Bit;
  readonly word: number;
  readonly hash: number;
  /** The bits that it stands for: itself, unless it has `parts`. */
  leaves: readonly Slot[];
  isTaken: boolean;
  readonly parts?: readonly Slot[];
  /** For a full adder that the guide has: the part to which 1 is added first, or -1. */
  readonly turned?: number;
  /** For a half adder: 1 if it seems to add a 1 as well. */
  readonly one?: number;
  /** For a carry that exists in some ways of a choice only, which are the bits of the mask. */
  readonly form?: { readonly choice: Choice; readonly ways: number };
  /** For the sum of a group. */
  group?: Group;
}

/** Bits that are added up in a way that only their carries can show. */
export interface Group {
  readonly bits: readonly Bit[];
  ones: number;
}

export function slotOf(bit: Bit, more?: Pick<Slot, "parts" | "turned" | "one" | "form">): Slot {
  const { parts, turned, one, form } = more ?? {};
  const slot: Slot = {
    bit,
    word: bit.signature[0],
    hash: hashOf(bit.signature),
    leaves: [],
    isTaken: false,
    parts,
    turned,
    one,
    form,
    group: undefined,
  };
  slot.leaves = parts ? parts.flatMap(({ leaves }) => leaves) : [slot];
  return slot;
}

export function sumSlotOf(parts: readonly Slot[], turned?: number, one = 0): Slot {
  const inputs = [...parts.map(({ bit }, at) => (at === turned ? not(bit) : bit)), CONSTANTS[one]];
  return slotOf(sumOf(inputs.slice(0, 3)), { parts, turned, one });
}

export function fitTogether(a: Slot, b: Slot): boolean {
  if (a.hash === b.hash) return false;
  for (const x of a.leaves) {
    for (const y of b.leaves)
      if (x === y || (x.form && x.form.choice === y.form?.choice && (x.form.ways & y.form.ways) === 0)) return false;
  }
  return true;
}
