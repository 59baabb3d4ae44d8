import { Random } from "@careset/core";
import { Aig, FALSE, imageOf, type Literal } from "@careset/netlist";
import { BinarySimulator, BLOCK_WORDS } from "@careset/simulation";
import { cycleOf, type Invariant } from "./frames.ts";
import { literalsOf, type System, stateOf } from "./system.ts";

/** Marks the nodes that the target depends on over any number of cycles. */
function influenceOf({ aig, inputCount, next, target }: System): Uint8Array {
  const marks = new Uint8Array(aig.count);
  const pending = [target >> 1];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node === 0 || marks[node]) continue;
    marks[node] = 1;
    if (aig.isAnd(node)) pending.push(aig.left[node] >> 1, aig.right[node] >> 1);
    else pending.push((next[aig.right[node] - inputCount] ?? FALSE) >> 1);
  }
  return marks;
}

/** Leaves out the facts that are true of random states, since those tell a solver little and still cost it time. */
function telling(aig: Aig, facts: readonly Literal[]): Literal[] {
  if (facts.length === 0) return [];
  const [simulator, random] = [new BinarySimulator(aig, facts), new Random()];
  for (let at = 0; at < aig.inputs.length * BLOCK_WORDS; at++) simulator.words[at] = random.word();
  simulator.run();
  return facts.filter((fact) => simulator.isEverTrue(fact ^ 1));
}

/** Makes the bits of each table functions of its key, and reads a key that the table lacks as the first row's. */
function applyTables(
  system: System,
  { leaders, tables = [] }: Omit<Invariant, "depth">,
  aig: Aig,
  images: Int32Array,
): void {
  const bits = stateOf(system).map((literal) => leaders?.[literal >> 1] ?? literal);
  const isTaken = new Set([0]);
  for (const { keyWidth, rows } of tables.toSorted(
    (a, b) => b.rows[0].length - b.keyWidth - a.rows[0].length + a.keyWidth,
  )) {
    const state = bits.map((literal) => imageOf(images, literal));
    const matches = rows.map((row) => aig.andAll(literalsOf(row.slice(0, keyWidth), state)));
    matches[0] = aig.orAll(matches.slice(1)) ^ 1;
    for (const [column, literal] of rows[0].entries()) {
      const bit = bits[literal >> 1];
      if (isTaken.has(bit >> 1)) continue;
      isTaken.add(bit >> 1);
      images[bit >> 1] = aig.orAll(matches.filter((_, row) => rows[row][column] & 1)) ^ (bit & 1);
    }
  }
}

/** The system with each node replaced by its leader. What that hides of the invariant becomes facts. */
function merge(system: System, invariant: Omit<Invariant, "depth">): System {
  const { leaders } = invariant;
  const old = system.aig;
  const aig = new Aig();
  const images = new Int32Array(old.count);
  const facts: Literal[] = [];
  let seam: number | undefined;
  for (const input of old.inputs) images[input >> 1] = aig.addInput();
  applyTables(system, invariant, aig, images);
  for (const node of cycleOf(system)) {
    if (node < (system.hints?.seam ?? 0)) seam = aig.count + 1;
    if (old.isAnd(node)) images[node] = aig.and(imageOf(images, old.left[node]), imageOf(images, old.right[node]));
    const wanted = leaders ? imageOf(images, leaders[node]) : images[node];
    if (wanted !== images[node] && old.isAnd(node)) facts.push(aig.xor(images[node], wanted) ^ 1);
    images[node] = wanted;
  }
  const starts = old.copyInto(aig, old.cone(system.start), (input) => aig.inputs[input]);
  return {
    ...system,
    echoes: undefined,
    hints: { ...system.hints, seam },
    aig,
    next: system.next.map((literal) => imageOf(images, literal)),
    start: system.start.map((literal) => imageOf(starts, literal)),
    target: imageOf(images, system.target),
    facts: [...(system.facts ?? []).map((fact) => imageOf(images, fact)), ...telling(aig, facts)],
  };
}

/**
 * A smaller system with the same traces, given an invariant. The state bits keep their numbers: those that the target
 * no longer depends on stay 0.
 */
export function reduce(whole: System, invariant: Omit<Invariant, "depth"> = {}): System {
  const system = merge(whole, invariant);
  const { aig } = system;
  const [marks, state] = [influenceOf(system), stateOf(system)];
  const isLive = (bit: number): boolean => marks[state[bit] >> 1] === 1;
  const readsDead = new Uint8Array(aig.count);
  for (const [bit, literal] of state.entries()) if (!isLive(bit)) readsDead[literal >> 1] = 1;
  for (let node = 1; node < aig.count; node++)
    if (aig.isAnd(node)) readsDead[node] = readsDead[aig.left[node] >> 1] | readsDead[aig.right[node] >> 1];
  const facts = (system.facts ?? []).filter((fact) => !readsDead[fact >> 1]);
  const live = (literals: readonly Literal[]): Literal[] =>
    literals.map((literal, bit) => (isLive(bit) ? literal : FALSE));
  return merge(
    {
      ...system,
      next: live(system.next),
      start: live(system.start),
      facts: [...new Set(facts)].filter((fact) => fact > 1),
    },
    {},
  );
}
