import { range } from "@careset/core";
import { Aig, binary, FALSE, influenceOf, type Literal, lower, type Rails, TRUE } from "@careset/netlist";
import type { Sequence, Signals, Transition } from "@careset/reach";
import type { Question } from "./question.ts";

export type { Sequence, Signals };

/**
 * One clock cycle of the part of a circuit that a question depends on. The graph's inputs are the question's inputs,
 * the state bits, and the noise. Under exact semantics a register is one bit, and where the gates give it an x it
 * stores a bit of noise, which the sequence does not control. Under ternary semantics a register is two bits, "is 0"
 * and "is 1", and the machine starts with all of them false.
 */
export interface Machine extends Transition {
  readonly question: Question;
  /** Indices into the netlist's registers: the targets, and all that they depend on. */
  readonly registers: readonly number[];
  /** Positions in `registers`. */
  readonly targets: readonly number[];
  readonly noiseCount: number;
  /** Only for homing. Their rails are what is watched. */
  readonly outputs: readonly Rails[];
}

export function buildMachine(question: Question): Machine {
  const { netlist, inputs, held } = question;
  const observed = question.homing ? netlist.outputs.map(({ net }) => net) : [];
  const marks = influenceOf(netlist, [...question.targets.map((index) => netlist.registers[index].state), ...observed]);
  const registers = range(netlist.registers.length).filter((index) => marks[netlist.registers[index].state]);
  const positions = new Map(registers.map((register, position) => [register, position]));
  const ternary = question.semantics === "ternary";
  const aig = new Aig();
  const sources = new Map(inputs.map((input) => [input, aig.addInput()]));
  const state = registers.map(
    (): Rails => (ternary ? { zero: aig.addInput(), one: aig.addInput() } : binary(aig.addInput())),
  );
  const nextNets = registers.map((register) => netlist.registers[register].next);
  const railsOf = lower(netlist, aig, [...nextNets, ...observed], {
    input: (index) => binary(held.get(index) ?? sources.get(index) ?? FALSE),
    register: (index) => state[positions.get(index) as number],
  });
  const withoutNoise = aig.inputs.length;
  const next = nextNets.map(railsOf).flatMap(({ one, zero }) => {
    if (ternary) return [zero, one];
    return zero !== (one ^ 1) ? aig.or(one, aig.and(zero ^ 1, aig.addInput())) : one;
  });
  const outputs = observed.map(railsOf);
  const watched = outputs.flatMap(({ one, zero }) => [one, zero]);
  return {
    question,
    aig,
    cone: aig.cone([...next, ...watched]),
    watched,
    registers,
    targets: question.targets.map((register) => positions.get(register) as number),
    inputCount: inputs.length,
    noiseCount: aig.inputs.length - withoutNoise,
    next,
    outputs,
  };
}

/** Whether two runs are seen to differ in a cycle. An x tells nothing. */
export function outputsDiffer(aig: Aig, a: Signals, b: Signals): Literal {
  return aig.orAll(Array.from(a, (rail, at) => aig.and(rail, b[at ^ 1])));
}

/** Whether a register is settled in the end states of two runs: the same in both, known, and as wanted. */
export function isSettled(
  { question, registers }: Machine,
  aig: Aig,
  position: number,
  a: Signals,
  b: Signals,
): Literal {
  const wanted = question.wanted.get(registers[position]);
  if (question.semantics === "ternary") {
    return wanted === undefined ? aig.or(a[2 * position], a[2 * position + 1]) : a[2 * position + wanted];
  }
  return wanted === undefined
    ? aig.xor(a[position], b[position]) ^ 1
    : aig.and(a[position] ^ wanted ^ 1, b[position] ^ wanted ^ 1);
}

export function allSettled(machine: Machine, aig: Aig, a: Signals, b: Signals): Literal {
  return machine.targets.reduce((all, position) => aig.and(all, isSettled(machine, aig, position, a, b)), TRUE);
}

/** A machine ignores the columns of held inputs, so their values are put in afterwards. */
export function withHeld({ inputs, held }: Question, sequence: Sequence): Sequence {
  return sequence.map((vector) => vector.map((value, column) => held.get(inputs[column]) ?? value));
}
