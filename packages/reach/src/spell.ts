import { FALSE, imageOf, type Literal, TRUE } from "@careset/netlist";
import type { Decision } from "./decide.ts";
import { cycleOf } from "./frames.ts";
import { literalsOf, stateOf } from "./system.ts";

/**
 * All the invariants of a proof as one circuit, whose nodes from 1 are the inputs and the state bits. A step of two
 * literals adds their AND as a node; one of three says that the first two are equal.
 */
export function spellOut(proofs: NonNullable<Decision["proofs"]>): { depth: number; steps: Literal[][] } {
  const steps: Literal[][] = [];
  const leaves = proofs.length > 0 ? proofs[0][0].inputCount + proofs[0][0].next.length : 0;
  let count = 1 + leaves;
  const and = (a: Literal, b: Literal): Literal => {
    steps.push([a, b]);
    return 2 * count++;
  };
  const all = (literals: readonly Literal[]): Literal => literals.reduce((a, b) => (a === TRUE ? b : and(a, b)), TRUE);
  for (const [system, { leaders, tables = [], excluded = [] }] of proofs) {
    const { aig, next, target } = system;
    const [images, isRead] = [new Int32Array(aig.count), new Uint8Array(aig.count)];
    for (const node of aig.cone([...next, target])) isRead[node] = 1;
    // A bit that nothing reads was set to 0 when the system shrank, which is not true of the design.
    for (const node of cycleOf(system)) {
      const isGate = aig.isAnd(node);
      images[node] = isGate
        ? and(imageOf(images, aig.left[node]), imageOf(images, aig.right[node]))
        : 2 * aig.right[node] + 2;
      if (!leaders || leaders[node] === 2 * node || !(isGate || isRead[node])) continue;
      steps.push([images[node], imageOf(images, leaders[node]), 0]);
      images[node] = imageOf(images, leaders[node]);
    }
    const state = stateOf(system).map((literal) => (isRead[literal >> 1] ? imageOf(images, literal) : FALSE));
    for (const { rows } of tables) steps.push([all(rows.map((row) => all(literalsOf(row, state)) ^ 1)), FALSE, 0]);
    for (const cube of excluded) steps.push([all(literalsOf(cube, state)), FALSE, 0]);
  }
  return { depth: Math.max(1, ...proofs.map(([, { depth }]) => depth)), steps };
}
