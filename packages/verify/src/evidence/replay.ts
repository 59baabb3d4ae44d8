import { cubeText } from "@careset/isf";
import { evaluate, X } from "@careset/netlist";
import type { Problem, Refutation } from "../problem/problem.ts";
import type { Counterexample } from "../problem/result.ts";
import type { Examiner } from "./examiner.ts";
import { widen } from "./widen.ts";

/** The value of every net of the netlist at a point. */
export function netsAt({ netlist, inputSources, stateAt }: Examiner, point: Uint8Array): Uint8Array {
  return evaluate(
    netlist,
    inputSources.map((source) => point[source]),
    stateAt(point),
  );
}

/** Checks each refutation on the designs as they were read, widens it to a cube, and puts it in the netlist's names. */
export function replayAll(problem: Problem, examiner: Examiner, refutations: readonly Refutation[]): Counterexample[] {
  const { netlist, inputSources } = examiner;
  const breach = (check: number, point: Uint8Array): { expected: 0 | 1; actual: number } => {
    const probe = examiner.probeOf(check);
    const actual = "net" in probe ? netsAt(examiner, point)[probe.net] : probe.constant;
    const expected = examiner.demands(check, point).find((value) => value !== actual);
    if (expected === undefined) throw new Error(`a counterexample for '${problem.checks[check]}' does not replay`);
    return { expected, actual };
  };
  const breaches = refutations.map(({ goal, inputs }) => breach(problem.goals[goal].check, inputs));
  const cubes = widen(problem, refutations);
  return refutations.map(({ goal, inputs: point }, index) => {
    const { check } = problem.goals[goal];
    const { expected, actual } = breaches[index];
    const cube = cubeText([...cubes[index], ...(problem.goals[goal].cube ?? [])], point.length);
    // The far corner of the cube must fail too.
    if (cube.includes("-"))
      breach(
        check,
        point.map((value, input) => (cube[input] === "-" ? 1 - value : value)),
      );
    return {
      output: problem.checks[check],
      expected,
      actual: actual === X ? "x" : (actual as 0 | 1),
      inputs: Object.fromEntries(netlist.inputs.map(({ name }, input) => [name, point[inputSources[input]] as 0 | 1])),
      cube: inputSources.map((source) => cube[source]).join(""),
      ...examiner.explain(check, point, expected),
    };
  });
}
