import { range } from "@careset/core";
import { FALSE, TRUE, X } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import type { Machine, Sequence } from "./machine.ts";
import type { Bit } from "./question.ts";
import { firstPair, Unrolling } from "./unrolling.ts";

/** The values that a fully specified, synchronizing sequence leaves in the targets. */
export function endState(machine: Machine, sequence: Sequence, { random }: Workshop): Map<number, Bit> {
  const state = new Unrolling(machine, sequence).stateAfter(firstPair(machine, random)[0], sequence.length);
  const stride = machine.question.semantics === "ternary" ? 2 : 1;
  return new Map(
    machine.targets.map((position) => [machine.registers[position], state[stride * position + stride - 1] as Bit]),
  );
}

/**
 * Turns into X, in place, every input that may be either value, whatever the other such inputs are, with the same
 * result. The sequence is valid after each change, so this may be stopped at any time.
 */
export function relax(machine: Machine, sequence: Sequence, workshop: Workshop): Task<true> {
  const unrolling = new Unrolling(machine);
  const run = unrolling.anyRun(workshop.random);
  const other = machine.question.homing ? unrolling.anyRun(workshop.random) : run;
  return workshop.withSolver(unrolling.aig, function* (sat): Task<true> {
    for (let length = 1; length <= sequence.length; length++) {
      unrolling.stateAfter(run, length);
      yield;
    }
    const failure = unrolling.goal([run, other], sequence.length) ^ TRUE;
    const cells = sequence.flatMap((vector, cycle) =>
      range(vector.length).map((input) => ({
        vector,
        input,
        literal: unrolling.inputsAt(cycle)[input] ^ vector[input] ^ 1,
      })),
    );
    const specified = (): typeof cells => cells.filter(({ vector, input }) => vector[input] !== X);
    for (const candidate of [undefined, ...specified()]) {
      if (candidate && candidate.vector[candidate.input] === X) continue;
      const kept = specified().filter((cell) => cell !== candidate);
      // Flipping it is the only new case, and far easier to ask than leaving it free.
      const flipped = candidate ? [candidate.literal ^ 1] : [];
      if (yield* workshop.possible(sat, [failure, ...flipped, ...kept.map(({ literal }) => literal)])) {
        if (!candidate) throw new Error("a sequence does not hold when it is checked again");
        continue;
      }
      // With a flip among the assumptions, the core covers the flipped half only.
      const needed = failure === FALSE ? () => false : candidate ? () => true : sat.core();
      for (const { vector, input, literal } of kept) if (!needed(literal)) vector[input] = X;
      if (candidate) candidate.vector[candidate.input] = X;
    }
    return true;
  });
}
