import { type AigNode, type Literal, TRUE } from "@careset/netlist";
import type { Adder, Adders } from "./cuts.ts";
import { complemented, inline, nodesIn, type Sum, take, weightOf } from "./heap.ts";

export interface Survey {
  readonly adders: Adders;
  readonly levels: Int32Array;
  /** Whether the other design seems to compute a node too, so that a sum may end there. */
  isKnown(node: AigNode): boolean;
}

const MOST_COLUMNS = 1024;
const MOST_IN_COLUMN = 400;
const MOST_NESTED = 24;
/** A shorter chain of carries may be a tree of signs, which all sums of them share. */
const [SHORT_WORD, LONG_WORD] = [3, 12];
const MOST_LACKING = 2;

/** The word whose top bit is a node, as a sum of what its adders start from. */
export function sumUnder(top: AigNode, survey: Survey, depth = 0): Sum {
  const { sum: first, opened } = unwind(top, survey, new Set());
  // What also stands in a column below is the sign of an inner word, and must stay whole.
  const signs = new Set([...nodesIn(first.columns.slice(0, -1))].filter((node) => opened.has(node)));
  const sum = signs.size > 0 ? unwind(top, survey, signs).sum : first;
  const tried = new Set<AigNode>();
  for (let column = 1; column < sum.columns.length - 1 && depth < MOST_NESTED; column++) {
    const isTopOfWord = (node: AigNode): boolean =>
      survey.adders.isOfWord(node) && !isKnownWord(node, survey, SHORT_WORD) && !tried.has(node);
    for (const literal of [...sum.columns[column]]) {
      const node = literal >> 1;
      // Only a top bit has an exclusive or whose carry nothing needs.
      if (!isTopOfWord(node) || survey.adders.bySum.get(node)?.some(({ inputs }) => inputs[2] > TRUE)) continue;
      const inner = sumUnder(node, survey, depth + 1);
      if (!inline(sum, inner, column + 1 - inner.outputs.length)) tried.add(node);
    }
  }
  return sum;
}

/** Goes down the columns. In each, it puts the inputs of an adder in the place of its sum and of its carry above. */
function unwind(top: AigNode, survey: Survey, signs: ReadonlySet<AigNode>): { sum: Sum; opened: Set<AigNode> } {
  const { adders } = survey;
  const [outputs, used] = [[2 * top], [] as AigNode[]];
  const opened = new Set<AigNode>();
  const columns = [operandsOfTop(top, survey, signs, opened)];
  const ones = [0];
  let lean = 0;
  /** In the top column, a bit is its complement plus 1. */
  const takeAbove = (above: Literal[], literal: Literal): boolean => {
    if (take(above, literal)) return true;
    if (above !== columns[0] || !take(above, literal ^ 1)) return false;
    ones[0]++;
    return true;
  };
  const endsWord = (carry: Literal): boolean =>
    survey.isKnown(carry >> 1) && isKnownWord(carry >> 1, survey, 2 * SHORT_WORD);
  while (columns.length < MOST_COLUMNS) {
    const above = columns[columns.length - 1];
    const [carry, last] = lastCarryOf(above, survey) ?? [];
    if (carry === undefined || !last) break;
    const [column, flip] = [[] as Literal[], last.carry ^ carry];
    const pending = last.inputs.map((input) => input ^ flip);
    take(above, carry);
    // Adding a constant 1 needs no gate: it turns the bit, and carries it.
    const isTurned = last.sum >= 0 && takeAbove(above, last.sum ^ flip);
    if (isTurned) pending.push(TRUE);
    outputs.push(last.sum ^ flip ^ Number(isTurned));
    used.push(carry >> 1);
    ones.push(0);
    for (let literal = pending.pop(); literal !== undefined; literal = pending.pop()) {
      const bit = adders.bySum.has(literal >> 1) || adders.byCarry.has(literal >> 1) ? literal : adders.plain(literal);
      const isFull = column.length + pending.length > MOST_IN_COLUMN;
      const adder = isFull
        ? undefined
        : adders.bySum.get(bit >> 1)?.find(({ sum, carry }) => !endsWord(carry) && takeAbove(above, carry ^ sum ^ bit));
      if (bit <= TRUE) [ones[columns.length], lean] = [ones[columns.length] + bit, lean + 2 * bit - 1];
      else if (adder) {
        pending.push(...adder.inputs.map((input) => input ^ adder.sum ^ bit));
        used.push(bit >> 1, adder.carry >> 1);
      } else if (above !== columns[0] && take(above, bit ^ 1)) pending.push(bit ^ 1, TRUE);
      else column.push(bit);
    }
    columns.push(column);
  }
  for (const [at, literal] of columns[0].entries()) {
    if (!columns[1]?.includes(literal ^ 1)) continue;
    columns[0][at] ^= 1;
    ones[0]++;
  }
  const constant = ones.reverse().reduce((all, count, at) => all + BigInt(count) * weightOf(at), 0n);
  const own = new Set(outputs.map((literal) => literal >> 1));
  const sum = {
    columns: columns.reverse(),
    constant,
    outputs: outputs.reverse(),
    adders: used.filter((node) => !own.has(node)),
  };
  // Half adders mostly add 0, so many 1s show that the word was taken upside down.
  return { sum: lean > 0 ? complemented(sum) : sum, opened };
}

/** The carry that ripples, with its adder: among some bits, the one whose adder has the latest input. */
function lastCarryOf(bits: readonly Literal[], { adders, levels }: Survey): [Literal, Adder] | undefined {
  if (!bits.some((bit) => adders.byCarry.has(bit >> 1))) return undefined;
  let [last, deepest]: [[Literal, Adder] | undefined, number] = [undefined, -1];
  for (const bit of bits) {
    const adder = adders.behind(bit >> 1);
    const depth = adder ? Math.max(...adder.inputs.map((input) => levels[input >> 1])) : -1;
    if (adder && depth > deepest) [last, deepest] = [[bit, adder], depth];
  }
  return last;
}

/** Whether the other design has the word under a top bit. That bit alone says little, as a small addend seldom changes it. */
function isKnownWord(top: AigNode, survey: Survey, leastBits: number): boolean {
  let [lacking, all] = [0, 0];
  let link = lastCarryOf(survey.adders.operands.get(top) ?? [2 * top], survey);
  // A carry that is known may be the top of a word of its own, which is only added here.
  if (link && survey.isKnown(link[0] >> 1) && !survey.isKnown(top)) return false;
  for (; link; all++) {
    const [carry, { sum, inputs }] = link;
    lacking = survey.isKnown((sum < 0 ? carry : sum) >> 1) ? 0 : lacking + 1;
    if (lacking > MOST_LACKING) return false;
    link = lastCarryOf(inputs, survey);
  }
  return all >= leastBits;
}

function operandsOfTop(top: AigNode, survey: Survey, signs: ReadonlySet<AigNode>, opened: Set<AigNode>): Literal[] {
  const [column, pending] = [[] as Literal[], [2 * top]];
  for (let literal = pending.pop(); literal !== undefined; literal = pending.pop()) {
    const node = literal >> 1;
    const isOpen =
      (node === top || !(signs.has(node) || isKnownWord(node, survey, LONG_WORD))) &&
      column.length + pending.length < MOST_IN_COLUMN;
    const [first, ...others] = (isOpen && survey.adders.operands.get(node)) || [];
    if (first === undefined) column.push(survey.adders.behind(node) ? literal : survey.adders.plain(literal));
    else pending.push(first ^ (literal & 1), ...others);
    if (first !== undefined) opened.add(node);
  }
  return column;
}
