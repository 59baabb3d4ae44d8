import { Deadline, formatPlace, isInputError } from "@careset/core";
import type { Net, Netlist } from "@careset/netlist";
import type { Backend } from "@careset/sat";
import { Diagnosis } from "./evidence/diagnosis/diagnosis.ts";
import { describeSuspects, grouped, inquiries, isDiagnosable } from "./evidence/diagnosis/report.ts";
import { Sites } from "./evidence/diagnosis/sites.ts";
import type { Repair, Verdict } from "./problem/result.ts";
import { verify } from "./verify.ts";

export interface RepairOptions {
  readonly backend: Backend;
  readonly deadline?: Deadline;
  /** The design as it will be read from its file. That is what is verified. */
  reread(patched: Netlist): Promise<Netlist>;
  /** Stores the design that was last given to `reread`, and says where. */
  keep(): string;
}

/** By the work clock: for finding a patch, for verifying one, and then for proving further suspects. */
const SECONDS = { search: 40, check: 60, others: 4 };
const MOST_CHECKS = 4;

/** Adds to a failure a small patch that passes, or the reason why there is none, and suspects with more effort behind them. */
export async function repair(verdict: Verdict, options: RepairOptions): Promise<Verdict> {
  if (verdict.status !== "fail") return verdict;
  const { backend, deadline = new Deadline() } = options;
  const inquiry = verdict.suspects && inquiries.get(verdict.suspects);
  if (!inquiry || !isDiagnosable(inquiry)) return { ...verdict, repair: { description: obstacleOf(verdict) } };
  const { problem, refutations, roots } = inquiry;
  const { subject } = problem;
  const sites = new Sites(subject.netlist, roots);
  const diagnosis = new Diagnosis(problem, refutations, sites, {
    backend,
    deadline: deadline.withinWork(SECONDS.search),
  });
  let refusal: string | undefined;
  const passes = async (patched: Netlist): Promise<boolean> => {
    const { inputs, outputs } = verdict.pairing;
    const settings = {
      match: inputs.by === "position" || outputs.by === "position" ? ("position" as const) : ("auto" as const),
      care: subject.form === "circuit" ? subject.care : undefined,
      tie: verdict.ties,
      compare: "registers" as const,
      secondsAfterFailure: 0,
      solver: () => backend,
      deadline: deadline.within(SECONDS.check),
    };
    try {
      return (await verify(subject.spec, await options.reread(patched), settings)).status === "pass";
    } catch (error) {
      // The failure still has to be reported.
      if (!isInputError(error)) throw error;
      refusal = error.message;
      return false;
    }
  };
  let done: (Repair & { net: Net }) | undefined;
  let checks = 0;
  for (const { net, patch } of diagnosis.patches()) {
    if (await passes(sites.patched(net, patch.part, patch.operands))) {
      const [site] = grouped(sites, [{ net }], inquiry.options, 1);
      const description = `${phraseOf(sites, net)} (${formatPlace(site)}) should ${patch.words((operand) => operandPhrase(sites, operand))}`;
      done = { net, description, site, gates: Math.max(1, patch.gates), file: options.keep() };
      diagnosis.markProved(net);
    }
    if (done || refusal || ++checks === MOST_CHECKS) break;
  }
  diagnosis.means = { backend, deadline: deadline.withinWork(done ? SECONDS.others : SECONDS.search / 4) };
  diagnosis.prove();
  diagnosis.means = { backend, deadline: deadline.withinWork(SECONDS.others) };
  const { net, ...found } = done ?? { net: undefined };
  const suspects = describeSuspects(inquiry, sites, diagnosis, net);
  const reason =
    suspects.singleFix === "none"
      ? "no single net is enough"
      : deadline.expired
        ? "the time ran out"
        : "no small patch was found";
  return {
    ...verdict,
    suspects,
    repair: {
      description: `none: ${refusal ? `a patch was found, but its file would not do: ${refusal}` : reason}`,
      ...found,
    },
  };
}

function obstacleOf({ suspects, counterexamples, shard }: Verdict): string {
  if (shard) return "none: a shard has seen only part of the demands";
  if (counterexamples[0]?.trace && suspects?.singleFix !== "unknown")
    return "none: the registers do not pair, and a trace of many cycles gets ranked suspects only";
  return "none: the difference lies in the registers themselves, and no gate can mend it";
}

function phraseOf(sites: Sites, net: Net): string {
  const { label, net: name } = sites.describe(net);
  return label === name && sites.nameOf(sites.sourceOf(net)) === name ? `\`${name}\`` : (label ?? name);
}

function operandPhrase(sites: Sites, net: Net): string {
  const source = sites.sourceOf(net);
  const [name, site] = [sites.nameOf(source), sites.describe(source)];
  if (name) return `\`${name}\``;
  const port = sites.netlist.inputs.find((input) => input.net === source);
  return port ? `\`${port.name}\`` : site.line ? `${site.label} on line ${site.line}` : `\`${site.net}\``;
}
