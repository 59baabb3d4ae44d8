import { Deadline, InputError, isInputError, stopReasonOf } from "@careset/core";
import type { Caveat, Netlist } from "@careset/netlist";
import type { Verdict } from "./problem/result.ts";
import type { Spec } from "./problem/subject.ts";

export interface ViewOptions {
  /** A pass with a caveat is `unknown`. */
  readonly strict?: boolean;
  readonly shard?: string;
  readonly deadline?: Deadline;
}

type Check = (spec: Spec, deadline: Deadline) => Promise<Verdict>;

/** After a pass of what synthesis reads, the simulator's view gets as long again, but at least this. */
const LEAST_SECONDS = 2;

/** A parameter that is meant for both designs must be in one of them. */
export function checkParameters(spec: Spec, { unusedParameters, parameters, name, file }: Netlist): void {
  const ours = spec.form === "netlist" ? spec : undefined;
  const used = [...(parameters ?? []), ...(ours?.parameters ?? [])];
  const unknown = [...(unusedParameters ?? []), ...(ours?.unusedParameters ?? [])].find((one) => !used.includes(one));
  if (unknown !== undefined)
    throw new InputError(`neither the specification nor '${name}' has a parameter '${unknown}'`, { file });
}

/**
 * The meaning of RTL is a simulator's. A netlist that meets only what synthesis may make of the text passes with a
 * caveat. That view goes first, since it is the one that a netlist is built from.
 */
export async function checkViews(spec: Spec, netlist: Netlist, options: ViewOptions, check: Check): Promise<Verdict> {
  const { deadline = new Deadline(), strict } = options;
  const rtl = spec.form === "netlist" ? spec : undefined;
  const finish = (verdict: Verdict, more: readonly Caveat[] = []): Verdict => {
    const all = [...more, ...(rtl?.caveats ?? []), ...(netlist.caveats ?? [])];
    const caveats = [...new Map(all.map((caveat) => [JSON.stringify(caveat), caveat])).values()];
    if (caveats.length === 0) return verdict;
    return {
      ...verdict,
      caveats,
      ...(strict && verdict.status === "pass" && { status: "unknown", stopped: "caveat" }),
    };
  };
  if (!rtl?.synthesisView || netlist.synthesisView) return finish(await check(spec, deadline));
  const { netlist: obeying, reasons, isLooser } = rtl.synthesisView;
  const started = performance.now();
  const synthesized = await check({ ...obeying, file: rtl.file, reader: rtl.reader, readBy: rtl.readBy }, deadline);
  const because = (finding: string): Caveat[] =>
    reasons.map((reason) => ({ ...reason, message: `${reason.message}, and ${finding}` }));
  // The shards of one proof must all be of one view.
  if (options.shard !== undefined) return finish(synthesized, because("a shard checks only what synthesis reads"));
  if (synthesized.status !== "pass")
    return finish(isLooser || deadline.expired ? synthesized : await check(spec, deadline));
  const seconds = Math.max(LEAST_SECONDS, (performance.now() - started) / 1000);
  const simulated = await check(spec, deadline.within(strict ? undefined : seconds)).catch((error: unknown) => {
    if (stopReasonOf(error) || isInputError(error)) return undefined;
    throw error;
  });
  if (simulated?.status === "pass") return finish(simulated);
  const differs = simulated?.counterexamples.some(({ mayBeUnreachable }) => !mayBeUnreachable);
  return finish(
    synthesized,
    because(
      differs ? "the netlist agrees with synthesis but not with a simulator" : "the pass rests on what synthesis reads",
    ),
  );
}
