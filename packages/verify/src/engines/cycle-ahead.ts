import { range } from "@careset/core";
import { Aig, FALSE, imageOf, type Literal } from "@careset/netlist";
import { chosen, type System } from "@careset/reach";

/** Gives the literals that it cannot prove false on every input of their graph. */
export type Unproved = (aig: Aig, literals: readonly Literal[], seam?: number) => Promise<Literal[]>;

const MOST_RESETS = 2;
/** Induction copes with less logic. */
const FEWEST_NODES = 1000;

/**
 * Leaves out the terms that are false after any step and in every start state. Where registers have moved across a sum,
 * the two designs add the same bits one cycle apart, and only the combinational engines can follow that.
 */
export async function unprovedAhead(system: System, terms: readonly Literal[], unproved: Unproved): Promise<Literal[]> {
  if (terms.length === 0 || system.aig.cone([...terms, ...system.next]).length < FEWEST_NODES) return [...terms];
  const resets = (system.hints?.resting ?? []).slice(0, MOST_RESETS);
  // One design may gate the sum with a reset and the other its bits, so each level is a case of its own.
  const cases = range(2 ** resets.length).map(
    (flips) => (rest: readonly Literal[]) =>
      afterStep(system, rest, new Map(resets.map(([input, level], at) => [input, level ^ ((flips >> at) & 1)]))),
  );
  let proved = terms;
  for (const build of [...cases, (rest: readonly Literal[]) => atStart(system, rest)]) {
    if (proved.length === 0) break;
    const { aig, literals, seam } = build(proved);
    const open = new Set(await unproved(aig, literals, seam));
    proved = proved.filter((_, at) => !open.has(literals[at]));
  }
  const isProved = new Set(proved);
  return terms.filter((term) => !isProved.has(term));
}

interface Question {
  readonly aig: Aig;
  readonly literals: Literal[];
  readonly seam?: number;
}

/** The terms one cycle after any state, with some inputs of that cycle at given levels. */
function afterStep(system: System, terms: readonly Literal[], levels: ReadonlyMap<number, Literal>): Question {
  const { aig: source, inputCount, next } = system;
  const aig = new Aig();
  const before = source.inputs.map((_, input) => levels.get(input) ?? aig.addInput());
  const inputs = range(inputCount).map(() => aig.addInput());
  const copy = (end: number): Int32Array => {
    const below = (roots: readonly Literal[]): Int32Array => source.cone(roots).filter((node) => node < end);
    const first = source.copyInto(aig, below(next), (input) => before[input]);
    const state = next.map((literal) => (literal >> 1 < end ? imageOf(first, literal) : FALSE));
    const after = [...inputs, ...state, ...before.slice(inputCount + next.length)];
    return source.copyInto(aig, below(terms), (input) => after[input]);
  };
  // The first design's nodes of both cycles go first.
  copy(system.hints?.seam ?? 0);
  const seam = aig.count;
  const images = copy(source.count);
  return { aig, literals: terms.map((term) => imageOf(images, term)), seam };
}

function atStart(system: System, terms: readonly Literal[]): Question {
  const { aig: source, inputCount, next, start } = system;
  const aig = new Aig();
  const free = source.inputs.map(() => aig.addInput());
  const choices = free.slice(inputCount + next.length);
  const given = [...free.slice(0, inputCount), ...chosen(system, start, aig, choices), ...choices];
  const images = source.copyInto(aig, source.cone(terms), (input) => given[input]);
  return { aig, literals: terms.map((term) => imageOf(images, term)) };
}
