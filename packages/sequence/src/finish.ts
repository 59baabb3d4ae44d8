import { DEFAULT_LIMITS, range } from "@careset/core";
import { type Task, type Workshop, whileTrue } from "@careset/reach";
import { type Absence, Board } from "./board.ts";
import { describeEnd, knownOnly, namesOf } from "./describe.ts";
import { knownValues } from "./known-values.ts";
import { buildMachine, type Machine, type Sequence, withHeld } from "./machine.ts";
import type { Bit, Question } from "./question.ts";
import { endState, relax } from "./relax.ts";
import { replay } from "./replay.ts";
import { tabulateResponses } from "./responses.ts";
import { searchAll } from "./search/portfolio.ts";

/** What only adds to a finished answer gets this long. */
const EXTRA_SECONDS = 0.25;

/** Frees the inputs that do not matter, replays the sequence, and describes where it leads. */
export function finishSequence(machine: Machine, found: Sequence, workshop: Workshop) {
  const { question } = machine;
  const loose = found.map((vector) => vector.slice());
  const state = question.homing ? new Map<number, Bit>() : endState(machine, found, workshop);
  const relaxed =
    workshop.finish(relax({ ...machine, question: { ...question, wanted: state } }, loose, workshop)) === true;
  const sequence = withHeld(question, loose);
  replay(question, sequence, state);
  const description = describeEnd(question, sequence, [state]);
  if (question.homing) return { ...description, relaxed, ...tabulateResponses(machine, sequence, workshop) };
  if (!description.pessimistic?.length) return { ...description, relaxed };
  // Simulation shows X where there is none, so work out what is really known in each cycle.
  workshop.deadline = workshop.deadline.withinWork(EXTRA_SECONDS);
  const known = workshop.finish(
    knownValues(
      machine,
      sequence,
      range(sequence.length).map((cycle) => cycle + 1),
      workshop,
    ),
  );
  return {
    ...(known
      ? describeEnd(
          question,
          sequence,
          known.map((values) => knownOnly(machine.registers, values)),
        )
      : description),
    relaxed,
  };
}

/** Where the proof names no single flip-flop, asks about each by itself for a moment. */
export function describeAbsence(question: Question, { method, neverKnown, blocking }: Absence, workshop: Workshop) {
  const never = new Set(neverKnown);
  function* askEach(): Task<true> {
    for (const register of blocking) {
      const board = new Board(DEFAULT_LIMITS.frames, DEFAULT_LIMITS.frames);
      const task = searchAll(buildMachine({ ...question, targets: [register] }), board, workshop);
      yield* whileTrue(() => !board.best, task);
      if (board.absence) never.add(register);
    }
    return true;
  }
  workshop.deadline = workshop.deadline.withinWork(EXTRA_SECONDS);
  if (never.size === 0 && !question.homing) workshop.finish(askEach());
  return {
    method,
    neverKnown: namesOf(question, [...never]),
    blocking: namesOf(question, never.size > 0 ? [...never] : blocking),
  };
}
