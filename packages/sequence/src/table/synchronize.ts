import { DEFAULT_LIMITS, Deadline, InputError, range } from "@careset/core";
import { evaluate, type Netlist, type StateTable, X } from "@careset/netlist";
import { Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { Board } from "../board.ts";
import { textOfVector } from "../describe.ts";
import type { Sequence } from "../machine.ts";
import type { SequenceResult } from "../result.ts";
import { untilDecided } from "../search/portfolio.ts";
import type { SynchronizeOptions } from "../synchronize.ts";
import { searchLengths } from "./lengths.ts";
import { findStatesApart, searchSets } from "./sets.ts";

/** The shortest sequence that brings all states of a table together, and uses only the transitions that it specifies. */
export function synchronizeTable(
  netlist: Netlist,
  { states, rows }: StateTable,
  backend: Backend,
  options: SynchronizeOptions,
): SequenceResult {
  const { deadline = new Deadline(), limits = DEFAULT_LIMITS, semantics, engine, only, hold, state } = options;
  const [{ file }, inputs] = [netlist, netlist.inputs.map(({ name }) => name)];
  if (semantics === "ternary" || engine === "paper" || only?.length || Object.keys({ ...hold, ...state }).length > 0)
    throw new InputError("a state table has no gates or flip-flops, so only the length can be limited", { file });
  const moves = states.map((_, at) =>
    rows.flatMap(({ from = at, to, inputs }) => (from === at && to !== undefined ? { inputs, to } : [])),
  );
  const [board, workshop] = [
    new Board(options.maxLength ?? limits.frames, limits.frames),
    new Workshop(backend, deadline, options.seed),
  ];
  workshop.finish(
    untilDecided(board, [
      { task: searchSets(moves, inputs.length, board) },
      { task: searchLengths(moves, inputs.length, board, workshop), delay: 20 },
      { task: findStatesApart(moves, inputs.length, board), delay: 20 },
    ]),
  );
  const { absence, best, lowerBound, isDecided } = board;
  const facts = {
    kind: "synchronizing",
    file,
    semantics: "exact",
    inputs,
    held: {},
    targets: 0,
    flipFlops: 0,
    states: states.length,
    stopped: isDecided ? undefined : (workshop.stopped ?? "limit"),
  } as const;
  if (absence)
    return { status: "none", ...facts, method: absence.method, blocking: absence.blocking.map((one) => states[one]) };
  if (!best) return { status: "unknown", ...facts, lowerBound };
  return {
    status: "found",
    ...facts,
    method: best.method,
    length: best.sequence.length,
    lowerBound,
    shortest: isDecided,
    sequence: best.sequence.map((vector) => textOfVector(vector, "-")),
    state: {},
    endState: states[replayedEnd(netlist, states.length, best.sequence)],
  };
}

/** Runs the table's circuit from every state, with each `-` as 0 and as 1. Its last register says that it left the table. */
function replayedEnd(netlist: Netlist, count: number, sequence: Sequence): number {
  const ends = range(2 * count).map((run) => {
    const last = sequence.reduce(
      (state, vector) => {
        const values = evaluate(
          netlist,
          vector.map((value) => (value === X ? run & 1 : value)),
          state,
        );
        return netlist.registers.map(({ next }) => values[next]);
      },
      netlist.registers.map((_, bit) => (run >> (bit + 1)) & 1),
    );
    return last.reduceRight((number, bit) => 2 * number + bit, 0);
  });
  if (ends.some((end) => end !== ends[0] || end >= count))
    throw new Error("a sequence for a state table does not replay");
  return ends[0];
}
