import { DEFAULT_LIMITS, Deadline } from "@careset/core";
import { type Netlist, X } from "@careset/netlist";
import { forAWhile, type Task, Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { Board } from "./board.ts";
import { describeQuestion } from "./describe.ts";
import { buildMachine, isSettled, withHeld } from "./machine.ts";
import { poseQuestion, type Question, type Semantics } from "./question.ts";
import { endState } from "./relax.ts";
import { playFromUnknown, replay } from "./replay.ts";
import type { Earliest, EarliestResult } from "./result.ts";
import { stuckRegisters } from "./search/pairs.ts";
import { searchAll } from "./search/portfolio.ts";
import type { SearchOptions } from "./synchronize.ts";
import { firstPair, Unrolling } from "./unrolling.ts";

type Answers = Record<Semantics, Map<number, Earliest>>;

const FIRST_SLICE_MILLISECONDS = 100;

/** For each flip-flop by itself, the fewest cycles after which it can be known, under both semantics. */
export function findEarliest(
  netlist: Netlist,
  backend: Backend,
  options: Omit<SearchOptions, "state"> = {},
): EarliestResult {
  const question = poseQuestion(netlist, options);
  const { frames } = options.limits ?? DEFAULT_LIMITS;
  const maxLength = options.maxLength ?? frames;
  const workshop = new Workshop(backend, options.deadline ?? new Deadline(), options.seed);
  const answers: Answers = { exact: new Map(), ternary: new Map() };
  const report = (): void =>
    options.progress?.({
      label: "flip-flops",
      done: answers.exact.size + answers.ternary.size,
      total: 2 * question.targets.length,
    });

  function* askAll(): Task<true> {
    yield* sweepTernary({ ...question, semantics: "ternary" }, maxLength, answers.ternary, workshop);
    for (const [register, cycles] of answers.ternary) if (cycles === 1) answers.exact.set(register, 1);
    let open = (["ternary", "exact"] as const).flatMap((semantics) =>
      question.targets.map((register) => ({ semantics, register })),
    );
    // Slices of growing length, so that one hard flip-flop does not starve the easy ones.
    for (let slice = FIRST_SLICE_MILLISECONDS; open.length > 0; slice *= 4) {
      for (const { semantics, register } of open) {
        if (answers[semantics].has(register)) continue;
        report();
        const answer = yield* askOne(
          { ...question, semantics, targets: [register] },
          new Board(maxLength, frames),
          slice,
          workshop,
        );
        if (answer !== undefined) answers[semantics].set(register, answer);
      }
      open = open.filter(({ semantics, register }) => !answers[semantics].has(register));
    }
    return true;
  }
  workshop.finish(askAll());

  const registers = question.targets.map((register) => {
    const [exact, ternary] = [answers.exact, answers.ternary].map((known) => known.get(register) ?? "unknown");
    return {
      name: netlist.registers[register].name,
      exact,
      ternary,
      pessimistic: typeof exact === "number" && ternary === "never",
    };
  });
  const some = (answer: Earliest): boolean => registers.some((entry) => entry[question.semantics] === answer);
  const incomplete = registers.some(({ exact, ternary }) => exact === "unknown" || ternary === "unknown");
  return {
    status: some("never") ? "none" : some("unknown") ? "unknown" : "found",
    kind: "earliest",
    ...describeQuestion(question),
    registers,
    stopped: incomplete ? (workshop.stopped ?? "limit") : undefined,
  };
}

function* askOne(
  question: Question,
  board: Board,
  milliseconds: number,
  workshop: Workshop,
): Task<Earliest | undefined> {
  const machine = buildMachine(question);
  if (!(yield* forAWhile(milliseconds, searchAll(machine, board, workshop)))) return undefined;
  if (board.absence) return "never";
  if (!board.best || !board.isDecided) return "unknown";
  replay(question, withHeld(question, board.best.sequence), endState(machine, board.best.sequence, workshop));
  return board.best.sequence.length;
}

/** Answers most flip-flops in one unrolling: it goes on while each cycle makes some further one known. */
function* sweepTernary(
  question: Question,
  maxLength: number,
  answers: Map<number, Earliest>,
  workshop: Workshop,
): Task {
  const machine = buildMachine(question);
  const unrolling = new Unrolling(machine);
  const [run] = firstPair(machine, workshop.random);
  let open = machine.targets;
  yield* workshop.withSolver(unrolling.aig, function* (sat): Task {
    for (let [length, gained] = [1, true]; gained && length <= maxLength; length++) {
      const state = unrolling.stateAfter(run, length);
      const anyKnown = (): number =>
        unrolling.aig.orAll(open.map((position) => isSettled(machine, unrolling.aig, position, state, state)));
      for (gained = false; yield* workshop.possible(sat, [anyKnown()]); gained = true) {
        const end = playFromUnknown(question, withHeld(question, unrolling.sequenceIn(sat, length))).states[length];
        const known = open.filter((position) => end[machine.registers[position]] !== X);
        if (known.length === 0) throw new Error("a sequence does not replay");
        for (const position of known) answers.set(machine.registers[position], length);
        open = open.filter((position) => !answers.has(machine.registers[position]));
      }
    }
  });
  if (open.length > 0)
    for (const register of yield* stuckRegisters(machine, [run, run], workshop)) answers.set(register, "never");
}
