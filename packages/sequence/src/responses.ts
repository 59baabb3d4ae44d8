import { range } from "@careset/core";
import { X } from "@careset/netlist";
import type { Task, Workshop } from "@careset/reach";
import { namesOf, textOfVector } from "./describe.ts";
import type { Machine, Sequence } from "./machine.ts";
import { play } from "./replay.ts";
import type { HomingTable } from "./result.ts";
import { Unrolling } from "./unrolling.ts";

const MOST_ROWS = 4096;
const SECONDS = 3;

/** Lists the responses to a homing sequence, each with the state that it means. */
export function tabulateResponses(machine: Machine, loose: Sequence, workshop: Workshop): { homing: HomingTable } {
  const { question } = machine;
  const sequence = loose.map((vector) => vector.map((value) => (value === X ? 0 : value)));
  const unrolling = new Unrolling(machine, sequence);
  const run = unrolling.anyRun(workshop.random);
  const seen = sequence.map((_, cycle) => Array.from(unrolling.frameAfter(run, cycle + 1).watched));
  const end = machine.targets.map((position) => unrolling.stateAfter(run, sequence.length)[position]);
  const rows: { response: string[]; state: string }[] = [];

  /** Noise is no part of the netlist as it was read, so only a run without it can be played again. */
  const check = ({ response, state }: (typeof rows)[number], bits: readonly number[]): void => {
    const start = new Uint8Array(question.netlist.registers.length);
    for (const [position, register] of machine.registers.entries()) start[register] = bits[position];
    const { states, outputs } = play(question, sequence, start);
    const played = question.targets.map((register) => states[sequence.length][register]).join("");
    if (played !== state || outputs.some((values, cycle) => textOfVector(values, "x") !== response[cycle]))
      throw new Error("a response to a homing sequence does not replay");
  };
  workshop.deadline = workshop.deadline.withinWork(SECONDS);
  const complete = workshop.finish(
    workshop.withSolver(unrolling.aig, function* (sat): Task<boolean> {
      sat.encodeAll([...seen.flat(), ...end]);
      while (yield* workshop.possible(sat, [])) {
        if (rows.length === MOST_ROWS) return false;
        const cellOf = (rails: number[], at: number): string =>
          sat.value(rails[2 * at]) ? "1" : sat.value(rails[2 * at + 1]) ? "0" : "x";
        const row = {
          response: seen.map((rails) =>
            range(rails.length / 2)
              .map((at) => cellOf(rails, at))
              .join(""),
          ),
          state: end.map((literal) => sat.value(literal)).join(""),
        };
        if (machine.noiseCount === 0)
          check(
            row,
            Array.from(run.start, (literal) => sat.value(literal)),
          );
        rows.push(row);
        sat.require([...new Set(seen.flat())].map((literal) => literal ^ sat.value(literal)));
      }
      return true;
    }),
  );
  return {
    homing: {
      outputs: question.netlist.outputs.map(({ name }) => name),
      registers: namesOf(question, question.targets),
      rows: rows.sort((a, b) => (a.response.join() < b.response.join() ? -1 : 1)),
      complete: complete === true,
    },
  };
}
