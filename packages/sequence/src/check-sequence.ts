import { checkLimit, counted, DEFAULT_LIMITS, Deadline, InputError, listOf } from "@careset/core";
import { type Netlist, X } from "@careset/netlist";
import { Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { describeEnd, describeQuestion, knownOnly, namesOf } from "./describe.ts";
import { knownValues } from "./known-values.ts";
import { buildMachine, type Sequence } from "./machine.ts";
import { poseQuestion, type Question } from "./question.ts";
import { replay } from "./replay.ts";
import type { SequenceCheck } from "./result.ts";
import type { SearchOptions } from "./synchronize.ts";

function parseSequence(question: Question, cycles: readonly string[]): Sequence {
  const { inputs } = describeQuestion(question);
  if (cycles.length === 0) throw new InputError("the sequence has no cycles");
  return cycles.map((text, cycle) => {
    const refuse = (cause: string): InputError =>
      new InputError(`cycle ${cycle + 1} of the sequence, '${text}', ${cause}`);
    if (/[^01-]/.test(text)) throw refuse("may hold only 0, 1 and -");
    if (text.length !== inputs.length) {
      throw refuse(
        `has ${counted(text.length, "value")}, but the circuit has ${counted(inputs.length, "input")} besides any clock: ${listOf(inputs, 12)}`,
      );
    }
    return Uint8Array.from(text, (cell, column) => {
      const held = question.held.get(question.inputs[column]);
      if (held !== undefined && cell === String(1 - held))
        throw refuse(`changes '${inputs[column]}', which is held at ${held}`);
      return held ?? (cell === "-" ? X : Number(cell));
    });
  });
}

/** Tells what a given sequence leaves known and unknown. A `-` in it stands for both values. */
export function checkSequence(
  netlist: Netlist,
  cycles: readonly string[],
  backend: Backend,
  options: SearchOptions = {},
): SequenceCheck {
  const question = poseQuestion(netlist, options);
  checkLimit(options.limits ?? DEFAULT_LIMITS, "frames", cycles.length, {});
  const sequence = parseSequence(question, cycles);
  const workshop = new Workshop(backend, options.deadline ?? new Deadline());
  const knownUnder = (semantics: Question["semantics"]) => {
    const machine = buildMachine({ ...question, semantics });
    const values = workshop.finish(knownValues(machine, sequence, [sequence.length], workshop));
    return values && knownOnly(machine.registers, values[0]);
  };
  const common = { kind: "check", ...describeQuestion(question), length: cycles.length, sequence: cycles } as const;
  const known = knownUnder(question.semantics);
  if (!known) return { status: "unknown", ...common, stopped: workshop.stopped };
  replay({ ...question, wanted: new Map() }, sequence, known);
  const unknown = question.targets.filter((register) => !known.has(register));
  const wrong = [...question.wanted]
    .filter(([register, value]) => known.get(register) === 1 - value)
    .map(([register]) => register);
  const end = describeEnd(question, sequence, [known]);
  const exact = question.semantics === "ternary" && unknown.length > 0 ? knownUnder("exact") : undefined;
  return {
    status: unknown.length + wrong.length > 0 ? "fail" : "pass",
    ...common,
    ...end,
    pessimistic:
      question.semantics === "exact"
        ? end.pessimistic
        : namesOf(
            question,
            unknown.filter((register) => exact?.has(register)),
          ),
    unknown: namesOf(question, unknown),
    wrong: namesOf(question, wrong),
  };
}
