import { InputError, Stopped } from "@careset/core";
import { type Literal, type Netlist, TRUE } from "@careset/netlist";
import { assembleBlocks } from "../problem/blocks.ts";
import type { Problem } from "../problem/problem.ts";
import type { Designs, Group, Spec } from "../problem/subject.ts";
import { groupComparisons, outputComparisons } from "./comparisons.ts";
import { type Live, liveRegisters, pairDesigns } from "./designs.ts";
import { matchByName } from "./match-names.ts";
import { isBrokenAtRandom, matchByProof, type Prove, unpairedIn } from "./match-proof.ts";
import { buildMiter } from "./miter.ts";
import type { PairOptions } from "./ports.ts";

export interface CircuitOptions extends PairOptions {
  /** A circuit or a PLA over the specification's inputs. Only inputs on which all its outputs are 1 matter. */
  readonly care?: Spec;
}

export function designsOf(spec: Netlist, netlist: Netlist, { match = "auto", care, tie }: CircuitOptions): Designs {
  const circuit =
    care?.form === "system"
      ? assembleBlocks({ file: care.file, blocks: [{ name: "care", system: care, place: { file: care.file } }] })
      : care;
  return pairDesigns(spec, netlist, match, circuit, tie);
}

/**
 * The problem of proving that a netlist is definite and equal to another wherever that one is definite. Registers are
 * paired, and their next states, clocks, asynchronous controls and initial values are compared like outputs.
 */
export async function pairCircuits(
  spec: Netlist,
  netlist: Netlist,
  options: CircuitOptions,
  prove: Prove,
  rounds: number,
): Promise<Problem> {
  const designs = designsOf(spec, netlist, options);
  const live = liveRegisters(designs);
  const groups = spec.stateTable ? [] : await matchRegisters(designs, live, prove, rounds);
  const comparisons = [
    ...outputComparisons(designs),
    ...groups.flatMap((group) => [...groupComparisons(designs, group).values()].flat()),
  ];
  const { problem, demands } = buildMiter(designs, groups, unpairedIn(groups, live), comparisons);
  await checkDemandsSomething(
    problem,
    demands.filter((_, check) => ["output", "output enable", "next state"].includes(comparisons[check].kind)),
    prove,
  );
  return problem;
}

/** Names that a tool made up may have changed places. Where they plainly do not fit, a whole pairing without them wins. */
async function matchRegisters(designs: Designs, live: Live, prove: Prove, rounds: number): Promise<Group[]> {
  const [named, written] = [matchByName(designs), matchByName(designs, false)];
  if (written.length < named.length && isBrokenAtRandom(designs, named, unpairedIn(named, live))) {
    const groups = await matchByProof(designs, written, live, prove, { rounds });
    if (unpairedIn(groups, live).length === 0) return groups;
  }
  return matchByProof(designs, named, live, prove, { rounds });
}

async function checkDemandsSomething(problem: Problem, demands: readonly Literal[], prove: Prove): Promise<void> {
  if (demands.includes(TRUE)) return;
  const literal = problem.aig.orAll(demands) ^ 1;
  if (literal !== TRUE) {
    const open = problem.open.clone();
    open.words.fill(0);
    open.set(0, 0);
    const {
      refutations,
      open: left,
      stopped,
    } = await prove({ ...problem, open, goals: problem.goals.with(0, { literal, check: 0 }) });
    if (refutations.length > 0) return;
    if (left.count() > 0) throw new Stopped(stopped ?? "timeout");
  }
  const cause = problem.goals.length === 0 ? "it has no outputs" : "every output is free on every input";
  throw new InputError(`the specification demands nothing: ${cause}`, { file: problem.subject.spec.file });
}
