import { type Folder, InputError } from "@careset/core";
import { designOptions, designPaths, netlistType, readDesign } from "@careset/netlist/stages";
import { defineStage, defineType, option, optional, type StageContext } from "@careset/pipeline";
import type { Decision, System } from "@careset/reach";
import { solverOf } from "@careset/sat/stages";
import type { Parcel, Share } from "../engines/threads.ts";
import { COMPARINGS, METHODS, type Method } from "../methods.ts";
import type { CertificateCheck } from "../problem/result.ts";
import {
  expectation,
  library,
  problemType,
  specType,
  timeout,
  verdictType,
  withEffort,
  withEvidence,
} from "./types.ts";

const SECONDS_AFTER_FAILURE = 5;

const match = () =>
  option.choice("Pair ports by name, by position, or (auto) by name unless one side has none.", [
    "auto",
    "name",
    "position",
  ]);

const tie = () => option.values("Inputs of either side to hold at 0 or 1, such as a scan enable.");

const resetOptions = () => ({
  reset: option.values("The reset inputs, each with its active level: 0, 1 or `auto`. Without this they are guessed."),
  resetCycles: option.optionalCount(
    "For how many cycles the reset is held. By default, until no more registers settle.",
    1,
  ),
});

function folderAt(path: string, { files }: StageContext): Folder {
  if (!files.folderAt) throw new InputError("this host has no folders for a certificate", { file: path });
  return files.folderAt(path);
}

export const readSpecStage = defineStage({
  name: "read-spec",
  summary: "Read a specification: a PLA, or a netlist in any known format.",
  inputs: {},
  output: specType,
  options: designOptions,
  paths: designPaths,
  run: (_, options, context) => readDesign(specType, options, context),
});

export const verifyStage = defineStage({
  name: "verify",
  summary: "Prove that a netlist meets a specification, or find inputs where it does not.",
  inputs: { spec: specType, netlist: netlistType, care: optional(specType) },
  output: verdictType,
  options: () =>
    option.object({
      method: option.choice("The chain of engines. `auto` is the fastest.", METHODS),
      match: match(),
      tie: tie(),
      compare: option.choice(
        "With registers: compare paired registers, or outputs over time, or (auto) the first and then the second.",
        COMPARINGS,
      ),
      ...resetOptions(),
      allOutputs: option.flag(
        `After one output fails, decide all others however long it takes, not for ${SECONDS_AFTER_FAILURE} s only.`,
      ),
      strict: option.flag(
        "Answer `unknown` where a pass would have a caveat, since a simulator and synthesis may differ.",
      ),
      certificate: option.optionalText("A folder in which a pass leaves a proof that other programs can check."),
      shard: option.optionalText("`I/N`: check only share I of N. The result is partial until all N are merged."),
      seed: option.seed(),
      timeout: timeout(),
      expect: expectation(),
    }),
  async run({ spec, netlist, care }, options, context) {
    const { verify } = await import("../verify.ts");
    const effort = withEffort(options, context);
    const { jobs, fork, deadline } = context;
    const settings = {
      method: options.method,
      seed: options.seed,
      secondsAfterFailure: options.allOutputs ? undefined : SECONDS_AFTER_FAILURE,
    };
    const verdict = await verify(spec, netlist, {
      ...effort,
      ...settings,
      care,
      certificate: options.certificate === undefined ? undefined : folderAt(options.certificate, context),
      jobs,
      solverName: context.solverName,
      lineOf: (file, line) => context.files.lineOf?.(file, line),
      solver: () => solverOf(context),
      forkSearch: fork && ((system, limit) => fork({ system }, limit) as Promise<Decision | undefined>),
      fork:
        fork && ((parcel) => fork({ parcel, ...settings }, effort.deadline ?? deadline) as Promise<Parcel | undefined>),
    });
    return withEvidence(verdict, netlist);
  },
  async work(data: { parcel: Parcel; method: Method } | { system: System }, context) {
    if ("system" in data)
      return (await import("../engines/elsewhere.ts")).searchHere(
        data.system,
        await solverOf(context),
        context.deadline,
      );
    const { parcel, ...settings } = data;
    const [{ runShared }, { unpack }] = await Promise.all([import("../chain.ts"), import("../engines/threads.ts")]);
    return runShared(unpack(parcel) as Share, {
      ...settings,
      deadline: context.deadline,
      solver: () => solverOf(context),
    });
  },
});

export const checkCertificateStage = defineStage({
  name: "check-certificate",
  givesWay: true,
  summary: "Write the claims for two designs again, and check a certificate's proofs against them.",
  inputs: { spec: specType, netlist: netlistType, care: optional(specType) },
  output: defineType<CertificateCheck>({ name: "certificate-check", summarize: (check) => check }),
  options: () =>
    option.object({
      folder: option.text("The certificate."),
      match: match(),
      tie: tie(),
      ...resetOptions(),
      expect: expectation(),
    }),
  async run({ spec, netlist, care }, options, context) {
    const { checkCertificate } = await import("../certify/check.ts");
    return checkCertificate(folderAt(options.folder, context), spec, netlist, {
      ...options,
      care,
      deadline: context.deadline,
    });
  },
});

export const pairStage = defineStage({
  name: "pair",
  summary: "Pair the ports of a specification and a netlist, and list the obligations for the engines.",
  inputs: { spec: specType, netlist: netlistType, care: optional(specType) },
  output: problemType,
  options: () => option.object({ match: match(), tie: tie() }),
  run: async ({ spec, netlist, care }, options, context) =>
    (await library()).poseProblem(spec, netlist, {
      ...options,
      care,
      deadline: context.deadline,
      solver: () => solverOf(context),
    }),
});

export const verdictStage = defineStage({
  name: "verdict",
  summary: "Replay the counterexamples that the engines found, rank the suspects, and answer pass, fail or unknown.",
  inputs: { problem: problemType },
  output: verdictType,
  options: () =>
    option.object({
      suspects: option.count("How many gates and blocks to name as suspects.", 5),
      suspectWork: option.count("About how many gates may be evaluated to rank them.", 40_000, 1),
      expect: expectation(),
    }),
  run: async ({ problem }, options, { files }) =>
    withEvidence(
      (await library()).conclude(problem, {
        most: options.suspects,
        work: options.suspectWork,
        lineOf: (file, line) => files.lineOf?.(file, line),
      }),
      problem.subject.netlist,
    ),
});
