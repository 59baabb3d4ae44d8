import { AigEncoder, GateNetwork } from "@careset/cnf";
import { InputError } from "@careset/core";
import { coverOf, implicitValue, Mark } from "@careset/isf";
import { Gate, netName } from "@careset/netlist";
import type { ClauseSink } from "@careset/sat";
import type { Problem } from "../problem/problem.ts";
import type { SystemSubject } from "../problem/subject.ts";

/** `conventional` is the CNF of the gates as written. `aig` is smaller, and loads only the cones that are asked for. */
export type EncodingKind = "aig" | "conventional";

/** A problem's circuit as clauses. */
export interface Encoding {
  /** The clause literal for literal `2 * i + v` of a cube, or 0 if no clause so far reads that input. */
  cubeLiteral(literal: number): number;
  /** A clause literal that can be true exactly where the goal is false. */
  violation(goal: number): number;
  /** What the variables so far stand for, as far as they have names. */
  names(): [variable: number, name: string][];
}

/** The conventional CNF has no place for x, nor for a second netlist. */
function hasConventionalForm({ subject }: Problem): boolean {
  return subject.form === "system" && !subject.netlist.gates.includes(Gate.Unknown);
}

/** The papers' CNF where the problem has one. */
export function usualEncoding(problem: Problem): EncodingKind {
  return hasConventionalForm(problem) ? "conventional" : "aig";
}

/** With `allInputs`, every input gets a variable at once, the first ones in order. */
export function encodeProblem(problem: Problem, sink: ClauseSink, kind: EncodingKind, allInputs = false): Encoding {
  const { aig, goals, subject, checks } = problem;
  if (kind === "conventional") {
    if (subject.form === "system" && hasConventionalForm(problem)) return conventional(problem, subject, sink);
    throw new InputError("the conventional CNF needs a PLA and a netlist without x; use the encoding 'aig'");
  }
  const encoder = new AigEncoder(aig, sink);
  if (allInputs) for (const input of aig.inputs) encoder.encode(input);
  return {
    cubeLiteral: (literal) => encoder.lookup(aig.inputs[literal >> 1] ^ (~literal & 1)),
    violation: (goal) => -encoder.encode(goals[goal].literal),
    names: () => [
      ...goals.flatMap(({ literal, check }) => named(encoder.lookup(literal), `demand on ${checks[check]}`)),
      ...aig.inputs.flatMap((input, index) => named(encoder.lookup(input), problem.inputNames[index])),
    ],
  };
}

function named(literal: number, name: string): [number, string][] {
  return literal === 0 ? [] : [[Math.abs(literal), literal > 0 ? name : `not ${name}`]];
}

function conventional({ inputNames, checks, totals }: Problem, subject: SystemSubject, sink: ClauseSink): Encoding {
  const { spec, netlist } = subject;
  const inputs = inputNames.map(() => sink.newVariable());
  const nets = subject.checked.map(({ net }) => net);
  const network = new GateNetwork(
    netlist,
    nets.filter((_, check) => totals[check] > 0),
  );
  const imageOf = network.encode(sink, (input) => inputs[subject.sources[input]]);
  const cubeLiteral = (literal: number): number => (literal & 1 ? inputs[literal >> 1] : -inputs[literal >> 1]);
  const violations = new Map<number, number>();

  /** The output has the wrong value, and the input lies outside every cube that would excuse that: one clause a cube. */
  const define = (goal: number): number => {
    const check = Math.floor(goal / 3);
    const isRest = goal % 3 === Mark.Free;
    const demanded = isRest ? implicitValue(spec) : goal % 3;
    const wrong = imageOf(network.literalOf(nets[check])) * (demanded ? -1 : 1);
    const excuses = [
      ...coverOf(spec, check, Mark.Free),
      ...(isRest ? coverOf(spec, check, demanded ? Mark.Off : Mark.On) : []),
    ];
    if (excuses.length === 0) return wrong;
    const violation = sink.newVariable();
    sink.addClause([-violation, wrong]);
    for (const cube of excuses) sink.addClause([-violation, ...cube.map((literal) => -cubeLiteral(literal))]);
    return violation;
  };
  return {
    cubeLiteral,
    violation(goal) {
      if (!violations.has(goal)) violations.set(goal, define(goal));
      return violations.get(goal) as number;
    },
    names() {
      const parts = [...network.nets.view().subarray(1).entries()].map(([at, net]) =>
        named(imageOf(at + 1), `part of ${netName(netlist, net)}`),
      );
      const wholes = [...netlist.order]
        .reverse()
        .map((net) => (network.literalOf(net) ? named(imageOf(network.literalOf(net)), netName(netlist, net)) : []));
      return [
        ...[...violations].flatMap(([goal, literal]) => named(literal, `${checks[Math.floor(goal / 3)]} is wrong`)),
        ...parts.flat(),
        ...wholes.flat(),
        ...inputs.flatMap((variable, index) => named(variable, inputNames[index])),
      ];
    },
  };
}

/** The value of each input in a model. Inputs that are in no clause are 0. */
export function inputsIn(
  { inputNames }: Problem,
  encoding: Encoding,
  model: { value(literal: number): boolean },
): Uint8Array {
  return Uint8Array.from(inputNames, (_, input) => {
    const literal = encoding.cubeLiteral(2 * input + 1);
    return literal !== 0 && model.value(literal) ? 1 : 0;
  });
}
