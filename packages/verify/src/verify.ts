import { InputError } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { type ChainOptions, runChain } from "./chain.ts";
import { failsRegardless } from "./evidence/examine-circuits.ts";
import { SHARD_VERSION } from "./evidence/merge.ts";
import { conclude } from "./evidence/verdict.ts";
import type { CircuitOptions } from "./pairing/circuits.ts";
import { pair } from "./pairing/system.ts";
import { digestOf } from "./problem/digest.ts";
import type { Problem } from "./problem/problem.ts";
import type { Verdict } from "./problem/result.ts";
import { parseShard, takeShare } from "./problem/shard.ts";
import type { Spec } from "./problem/subject.ts";

export interface VerifyOptions extends CircuitOptions, ChainOptions {
  /** `I/N`: check only share I of N, for `mergeShards`. */
  readonly shard?: string;
  /** Goes into a shard's digest. */
  readonly solverName?: string;
}

/** The problem for either kind of specification. */
export async function poseProblem(
  spec: Spec,
  netlist: Netlist,
  options: CircuitOptions & Pick<ChainOptions, "solver">,
): Promise<Problem> {
  const prove = (problem: Problem) => runChain(problem, { solver: options.solver, deadline: options.deadline });
  if (spec.form === "netlist")
    return (await import("./pairing/circuits.ts")).pairCircuits(spec, netlist, options, prove);
  if (options.care)
    throw new InputError("a care set goes with a netlist as the specification; a PLA has don't-cares of its own", {
      file: spec.file,
    });
  return pair(spec, netlist, options);
}

/** Where the only differences rest on registers without a partner, looks for one that the designs really reach. */
async function confirmByTrace(problem: Problem, { solver, deadline }: ChainOptions): Promise<Problem> {
  const { subject, refutations, goals } = problem;
  if (subject.form !== "circuit" || refutations.length === 0) return problem;
  if (refutations.some(({ goal, inputs }) => failsRegardless(subject, goals[goal].check, inputs))) return problem;
  const { findTrace } = await import("./engines/find-trace.ts");
  return { ...problem, subject: { ...subject, trace: findTrace(subject, await solver(), deadline) } };
}

/** Proves that the netlist does what the specification demands wherever it cares, or finds inputs where it does not. */
export async function verify(spec: Spec, netlist: Netlist, options: VerifyOptions): Promise<Verdict> {
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const whole = await poseProblem(spec, netlist, options);
  const problem = await runChain(shard ? takeShare(whole, shard) : whole, { ...options, inPlace: true });
  const verdict = conclude(await confirmByTrace(problem, options));
  if (!shard) return verdict;
  const { method = "auto", match = "auto", solverName } = options;
  const digest = await digestOf(whole, { method, match, solverName });
  // There may be more shards than obligations, and one with none holds nothing against the proof.
  const status = verdict.obligations.total === 0 ? "pass" : verdict.status;
  return {
    ...verdict,
    status,
    partial: true,
    shard: { version: SHARD_VERSION, ...shard, digest, obligations: whole.totals },
  };
}
