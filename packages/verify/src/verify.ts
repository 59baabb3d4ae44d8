import { Deadline, type Folder, InputError } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { folderOfShard, removeCertificate } from "./certify/manifest.ts";
import { type ChainOptions, runChain } from "./chain.ts";
import type { SuspectOptions } from "./evidence/diagnosis/report.ts";
import { SHARD_VERSION } from "./evidence/merge.ts";
import { conclude } from "./evidence/verdict.ts";
import type { Comparing } from "./methods.ts";
import type { OverTimeOptions } from "./over-time.ts";
import type { CircuitOptions } from "./pairing/circuits.ts";
import type { Prove } from "./pairing/match-proof.ts";
import { pair } from "./pairing/system.ts";
import { checkOrder } from "./problem/blocks.ts";
import { digestOf } from "./problem/digest.ts";
import type { Problem } from "./problem/problem.ts";
import type { Verdict } from "./problem/result.ts";
import { parseShard, takeShare } from "./problem/shard.ts";
import type { CircuitSubject, Spec, Subject } from "./problem/subject.ts";
import { checkParameters, checkViews, type ViewOptions } from "./views.ts";

export interface VerifyOptions extends CircuitOptions, OverTimeOptions, ViewOptions, Pick<SuspectOptions, "lineOf"> {
  /** For designs with registers. `auto` compares registers, and outputs over time unless that passes. */
  readonly compare?: Comparing;
  /** `I/N`: check only share I of N, for `mergeShards`. */
  readonly shard?: string;
  /** Goes into a shard's digest. */
  readonly solverName?: string;
  /** Where a pass is to leave a proof that other programs can check. */
  readonly certificate?: Folder;
}

/** The problem for either kind of specification. */
export function poseProblem(
  spec: Spec,
  netlist: Netlist,
  options: CircuitOptions & Pick<ChainOptions, "solver">,
): Promise<Problem> {
  return pose(spec, netlist, options, Number.POSITIVE_INFINITY);
}

async function pose(
  spec: Spec,
  netlist: Netlist,
  options: CircuitOptions & Pick<ChainOptions, "solver">,
  rounds: number,
): Promise<Problem> {
  const { solver, deadline } = options;
  checkOrder(spec, netlist);
  const prove: Prove = (problem, isHasty) =>
    runChain(problem, { solver, deadline, secondsAfterFailure: isHasty ? GLANCE_SECONDS : undefined });
  if (spec.form === "netlist")
    return (await import("./pairing/circuits.ts")).pairCircuits(spec, netlist, options, prove, rounds);
  if (options.care)
    throw new InputError("a care set goes with a netlist as the specification; a PLA has don't-cares of its own", {
      file: spec.file,
    });
  return pair(spec, netlist, options);
}

/** Where every register has a partner and they differ, the search for a proof or a trace gets this long. */
const EFFORT_SECONDS = 40;
/** Where outputs are compared anyway, pairing by proof ends after so many wrong guesses. */
const PAIRING_ROUNDS = 5;
/** The time for further differences between registers, where they only say where to look. */
const GLANCE_SECONDS = 0.1;

function hasRegisters({ spec, netlist }: Subject): boolean {
  return spec.form === "netlist" && spec.registers.length + netlist.registers.length > 0;
}

/** Goes on to compare the outputs over time, unless comparing registers has given the answer. */
async function goOn(problem: Problem, subject: CircuitSubject, options: VerifyOptions): Promise<Verdict> {
  const { compare = "auto", deadline = new Deadline() } = options;
  const byRegisters = conclude(problem, options);
  if (compare === "auto" && ((byRegisters.obligations.open === 0 && byRegisters.status !== "fail") || deadline.expired))
    return byRegisters;
  const started = performance.now();
  const mayFail = compare === "auto" && byRegisters.status === "fail" && subject.unpaired.length === 0;
  const [{ compareOverTime }, { withFinding }] = await Promise.all([
    import("./over-time.ts"),
    import("./evidence/finding.ts"),
  ]);
  const finding = await compareOverTime(problem, subject, {
    ...options,
    deadline: deadline.within(mayFail ? EFFORT_SECONDS : undefined),
  });
  if (!finding) {
    if (compare === "auto") return byRegisters;
    throw new InputError(
      "outputs cannot be compared over time: a latch has no control, or the implicit clock has no one partner",
      { file: subject.netlist.file },
    );
  }
  if (finding.status === "unknown" && mayFail) return { ...byRegisters, depth: finding.depth };
  return withFinding(byRegisters, subject, finding, (performance.now() - started) / 1000, options);
}

async function settle(problem: Problem, options: VerifyOptions): Promise<Verdict> {
  const { subject } = problem;
  const { compare = "auto", reset } = options;
  if (reset && subject.form === "circuit") (await import("./pairing/resets.ts")).namedResets(subject, reset);
  if (subject.form === "system" || !hasRegisters(subject) || compare === "registers")
    return conclude(await runChain(problem, { ...options, inPlace: true }), options);
  if (compare === "outputs") return goOn(problem, subject, options);
  const secondsAfterFailure = options.allOutputs ? undefined : GLANCE_SECONDS;
  return goOn(await runChain(problem, { ...options, inPlace: true, secondsAfterFailure }), subject, options);
}

/** Proves that the netlist does what the specification demands wherever it cares, or finds inputs where it does not. */
export async function verify(spec: Spec, netlist: Netlist, options: VerifyOptions): Promise<Verdict> {
  checkParameters(spec, netlist);
  const share = options.shard === undefined ? undefined : parseShard(options.shard);
  const folder = options.certificate && folderOfShard(options.certificate, share);
  if (folder) removeCertificate(folder);
  let passed: { subject: Subject; view?: "synthesis" } | undefined;
  const verdict = await checkViews(spec, netlist, options, async (view, deadline) => {
    // The registers of a state table are our own, and have no partners.
    const compare = view.form === "netlist" && view.stateTable ? "outputs" : options.compare;
    const [own, subject] = await verifyView(view, netlist, { ...options, compare, deadline });
    if (own.status === "pass") passed = { subject, view: view === spec ? undefined : "synthesis" };
    return own;
  });
  if (!folder || !passed || verdict.status !== "pass") return verdict;
  return (await import("./certify/certify.ts")).certify(verdict, passed.subject, folder, {
    ...options,
    view: passed.view,
    share,
  });
}

async function verifyView(spec: Spec, netlist: Netlist, options: VerifyOptions): Promise<[Verdict, Subject]> {
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const whole = await pose(
    spec,
    netlist,
    options,
    options.compare === "registers" ? Number.POSITIVE_INFINITY : PAIRING_ROUNDS,
  );
  if (!shard) return [await settle(whole, options), whole.subject];
  // A certificate has shares of its own, by output.
  const { problem, totals } =
    whole.subject.form === "circuit" && !options.certificate
      ? (await import("./problem/cofactor.ts")).takeCofactor(whole, shard)
      : { problem: takeShare(whole, shard), totals: whole.totals };
  const verdict = await settle(problem, options);
  const { method = "auto", match = "auto", solverName, reset, resetCycles } = options;
  const digest = await digestOf(whole, {
    method,
    match,
    solverName,
    compare: options.compare === "auto" ? undefined : options.compare,
    reset,
    resetCycles,
    totals: totals === whole.totals ? undefined : totals,
  });
  // There may be more shards than obligations, and one with none holds nothing against the proof.
  const status = verdict.obligations.total === 0 && verdict.compared !== "outputs" ? "pass" : verdict.status;
  const part = { version: SHARD_VERSION, ...shard, digest, obligations: totals };
  return [{ ...verdict, status, partial: true, shard: part }, whole.subject];
}
