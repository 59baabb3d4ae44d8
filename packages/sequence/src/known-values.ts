import { range } from "@careset/core";
import { type Literal, X } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import type { Machine, Sequence } from "./machine.ts";
import { Unrolling } from "./unrolling.ts";

/**
 * For each of the given lengths: the value that each of the machine's registers has after that many cycles from every
 * start and under every choice of the free inputs, or X where it has no one value.
 */
export function knownValues(
  machine: Machine,
  sequence: Sequence,
  lengths: readonly number[],
  workshop: Workshop,
): Task<Uint8Array[]> {
  const unrolling = new Unrolling(machine, sequence);
  const run = unrolling.anyRun(workshop.random);
  const stride = machine.question.semantics === "ternary" ? 2 : 1;
  return workshop.withSolver(unrolling.aig, function* (sat): Task<Uint8Array[]> {
    const results: Uint8Array[] = [];
    for (const length of lengths) {
      const state = unrolling.stateAfter(run, length);
      const is = (position: number, value: number): Literal =>
        stride === 2 ? state[2 * position + value] : state[position] ^ value ^ 1;
      let claims = range(2 * machine.registers.length).map((claim) => ({ claim, literal: is(claim >> 1, claim & 1) }));
      sat.encodeAll(claims.map(({ literal }) => literal));
      while (yield* workshop.possible(sat, [unrolling.aig.orAll(claims.map(({ literal }) => literal ^ 1))])) {
        claims = claims.filter(({ literal }) => sat.value(literal));
      }
      const values = new Uint8Array(machine.registers.length).fill(X);
      for (const { claim } of claims) values[claim >> 1] = claim & 1;
      results.push(values);
    }
    return results;
  });
}
