import { Deadline } from "@careset/core";
import { checkConsistency } from "@careset/isf";
import { gateCount, type Netlist, type Port } from "@careset/netlist";
import type { Problem, Refutation } from "../problem/problem.ts";
import type {
  Counterexample,
  DesignReport,
  OutputReport,
  PairingReport,
  RegisterReport,
  Verdict,
} from "../problem/result.ts";
import {
  type CircuitSubject,
  type PortPairing,
  registerOf,
  type Side,
  type Spec,
  type Subject,
} from "../problem/subject.ts";
import { findSuspects, type SuspectOptions } from "./diagnosis/report.ts";
import { examineCircuits, failsRegardless } from "./examine-circuits.ts";
import { examineSystem } from "./examiner.ts";
import { replayAll } from "./replay.ts";

/** Looking for contradictions only explains a failure that is already certain, so it may not take long. */
const EXPLAIN_SECONDS = 0.5;

function describeDesign(design: Spec | Netlist): DesignReport {
  const common = { file: design.file, inputs: design.inputs.length, outputs: design.outputs.length };
  return design.form === "system"
    ? { ...common, type: design.type, rows: design.cubes.rows }
    : {
        ...common,
        name: design.name,
        gates: gateCount(design),
        registers: design.registers.length,
        states: design.stateTable?.states.length,
        reader: design.reader,
        readBy: design.readBy,
        dropped: design.dropped,
      };
}

function describeAssumptions(subject: Subject): Pick<Verdict, "ties" | "powerPorts" | "blackBoxes"> {
  const { spec, netlist } = subject;
  const ofSpec: Omit<Port, "net">[] =
    subject.form === "system"
      ? [...subject.tied].map(([input, held]) => ({ name: subject.spec.inputs[input], held }))
      : [...subject.spec.inputs];
  const levels = (isPower: boolean) => {
    const ports = [...ofSpec, ...netlist.inputs].filter(
      ({ held, supply }) => held !== undefined && (supply === held) === isPower,
    );
    return ports.length > 0 ? Object.fromEntries(ports.map(({ name, held }) => [name, held as 0 | 1])) : undefined;
  };
  const ours = spec.form === "netlist" ? (spec.boxes ?? []) : [];
  const blackBoxes = netlist.boxes?.map((box) => ({
    ...box,
    parameters: { ...ours.find(({ instance }) => instance === box.instance)?.parameters, ...box.parameters },
  }));
  return { ties: levels(false), powerPorts: levels(true), blackBoxes };
}

/** No gate reads a tied input, so an engine leaves it at any value. */
function withTies(found: Counterexample, { inputs }: Netlist): Counterexample {
  const tied = Object.fromEntries(inputs.flatMap(({ name, held }) => (held === undefined ? [] : [[name, held]])));
  if (Object.keys(tied).length === 0) return found;
  return {
    ...found,
    inputs: { ...found.inputs, ...tied },
    cube: inputs.map(({ held }, at) => held ?? found.cube[at]).join(""),
  };
}

function describePairing({ partners, ...pairing }: PortPairing): PairingReport {
  return { ...pairing, paired: partners.filter((partner) => partner >= 0).length };
}

export function describeRegisters(subject: CircuitSubject): RegisterReport | undefined {
  const { groups, unpaired, spec, netlist } = subject;
  if (spec.registers.length + netlist.registers.length === 0) return undefined;
  const namesBy = (by: string): string[][] =>
    groups
      .filter((group) => group.by === by)
      .map(({ members }) => members.map((member) => registerOf(subject, member).name));
  const lonely = (side: Side): string[] =>
    unpaired.filter((member) => member.side === side).map((member) => registerOf(subject, member).name);
  const [byName, byProof] = [namesBy("name"), namesBy("proof")];
  const merged = [...byName, ...byProof].filter((names) => names.length > 2).map((names) => [...new Set(names)]);
  return {
    byName: byName.length,
    byProof: byProof.length,
    merged,
    constant: namesBy("constant").flat(),
    onlyInSpec: lonely("spec"),
    onlyInNetlist: lonely("netlist"),
  };
}

/** Draws the conclusion from what the engines left. It throws if a counterexample does not replay. */
export function conclude(problem: Problem, options: SuspectOptions = {}): Verdict {
  const { subject, goals, checks, totals, engines } = problem;
  const checkOf = ({ goal }: Refutation): number => goals[goal].check;
  const circuits = subject.form === "circuit" ? subject : undefined;
  const examiner = subject.form === "system" ? examineSystem(subject) : examineCircuits(subject);
  const isSure = (refutation: Refutation): boolean =>
    !circuits || failsRegardless(circuits, checkOf(refutation), refutation.inputs);
  const refutations = problem.refutations.filter(isSure).sort((a, b) => checkOf(a) - checkOf(b));
  const failed = new Set(refutations.map(checkOf));
  const doubted = problem.refutations.map(checkOf).filter((check) => !failed.has(check));
  const openCounts = checks.map(() => 0);
  for (const [goal, { check }] of goals.entries()) openCounts[check] += problem.open.countColumn(goal);
  for (const check of doubted) openCounts[check] = totals[check];
  const outputs = checks.map((name, check): OutputReport => {
    const [obligations, open] = [totals[check], openCounts[check]];
    return {
      name,
      status: failed.has(check) ? "fail" : open > 0 ? "unknown" : obligations > 0 ? "pass" : "free",
      obligations,
      open,
    };
  });
  const [total, open] = [totals, openCounts].map((counts) => counts.reduce((sum, count) => sum + count, 0));
  // No circuit meets a contradiction, so only outputs that failed need be searched.
  const consistency =
    subject.form === "system"
      ? checkConsistency(subject.spec, { outputs: [...failed], most: 1, deadline: new Deadline(EXPLAIN_SECONDS) })
      : undefined;
  return {
    status: failed.size > 0 ? "fail" : open > 0 || total === 0 ? "unknown" : "pass",
    spec: describeDesign(subject.spec),
    netlist: describeDesign(subject.netlist),
    compared:
      circuits && circuits.spec.registers.length + circuits.netlist.registers.length > 0 ? "registers" : undefined,
    care: circuits?.care?.file,
    ...describeAssumptions(subject),
    inputs: subject.netlist.inputs.map(({ name }) => name),
    pairing: {
      inputs: describePairing(subject.inputs),
      outputs: describePairing(subject.outputs),
      registers: circuits && describeRegisters(circuits),
    },
    obligations: { total, open },
    outputs,
    counterexamples: replayAll(problem, examiner, refutations).map((found) => withTies(found, subject.netlist)),
    contradictions: consistency?.contradictions ?? [],
    suspects: refutations.length > 0 ? findSuspects(problem, examiner, refutations, options) : undefined,
    engines,
    stopped: open > 0 ? (problem.stopped ?? (doubted.length > 0 ? "unpaired" : "limit")) : undefined,
  };
}
