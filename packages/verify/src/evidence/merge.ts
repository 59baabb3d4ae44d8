import { InputError } from "@careset/core";
import type { OutputReport, Verdict } from "../problem/result.ts";

/** The format of a shard's result. */
export const SHARD_VERSION = 1;
const DECISIVE_FIRST = ["fail", "pass", "unknown"];

function sumOf<T>(items: readonly T[], count: (item: T) => number): number {
  return items.reduce((sum, item) => sum + count(item), 0);
}

/** Once outputs have been decided over time, a difference between registers or an open share no longer counts. */
function overruled(verdict: Verdict, overTime: Verdict | undefined): Verdict {
  if (!overTime || overTime.status === "unknown" || verdict.status === "pass" || verdict.counterexamples[0]?.trace)
    return verdict;
  const isPass = overTime.status === "pass";
  const outputs = verdict.outputs.map(
    (output): OutputReport => ({
      ...output,
      status: isPass ? "pass" : "unknown",
      open: isPass ? 0 : output.obligations,
    }),
  );
  return { ...verdict, status: isPass ? "pass" : "unknown", counterexamples: [], outputs, stopped: undefined };
}

/** Joins the verdicts of the shards of one proof, each under the name that messages give it. It passes only if all are there, and pass. */
export function mergeShards(given: readonly (readonly [name: string, verdict: Verdict])[]): Verdict {
  const [[firstName, first]] = given;
  const chosen = new Map<number, Verdict>();
  for (const [file, verdict] of given.toSorted(
    ([, a], [, b]) => DECISIVE_FIRST.indexOf(a.status) - DECISIVE_FIRST.indexOf(b.status),
  )) {
    const { shard } = verdict;
    if (!shard) throw new InputError("this is not the result of a shard; make those with --shard I/N --json", { file });
    if (shard.version !== SHARD_VERSION)
      throw new InputError(
        `this result is of format ${shard.version}, and this release reads format ${SHARD_VERSION}`,
        { file },
      );
    if (shard.digest !== first.shard?.digest || shard.count !== first.shard.count) {
      throw new InputError(`this shard is of other inputs, options or another number of shards than ${firstName}`, {
        file,
      });
    }
    if (!chosen.has(shard.index)) chosen.set(shard.index, verdict);
  }
  // A shard that went on to compare outputs speaks of the whole design, and says from which states.
  const overTime = [...chosen.values()].find(({ compared }) => compared === "outputs");
  const { shard, partial: _, ...common } = (overTime ?? first) as Verdict & Required<Pick<Verdict, "shard">>;
  const shards = [...chosen].sort(([a], [b]) => a - b).map(([, verdict]) => overruled(verdict, overTime));
  const missing: number[] = [];
  for (let index = 1; index <= shard.count; index++) if (!chosen.has(index)) missing.push(index);
  const outputs = first.outputs.map(({ name }, at): OutputReport => {
    const parts = shards.map((verdict) => verdict.outputs[at]);
    const obligations = shard.obligations[at];
    const open = obligations - sumOf(parts, (part) => part.obligations - part.open);
    if (parts.some(({ status }) => status === "fail")) return { name, status: "fail", obligations, open: 0 };
    return { name, status: open !== 0 ? "unknown" : obligations > 0 ? "pass" : "free", obligations, open };
  });
  const open = sumOf(outputs, (output) => output.open);
  const failing = shards.filter(({ status }) => status === "fail");
  const allPass = missing.length === 0 && open === 0 && shards.every(({ status }) => status === "pass");
  const distinct = <T>(items: readonly T[], keyOf: (item: T) => string): T[] => [
    ...new Map(items.map((item) => [keyOf(item), item])).values(),
  ];
  const reports = shards.flatMap(({ engines }) => engines);
  const engines = distinct(reports, ({ name }) => name).map(({ name }) => {
    const total = (field: "proved" | "refuted" | "open" | "seconds"): number =>
      sumOf(reports, (report) => (report.name === name ? report[field] : 0));
    return {
      name,
      proved: total("proved"),
      refuted: total("refuted"),
      open: total("open"),
      seconds: total("seconds"),
      statistics: {},
    };
  });
  const solvers = new Map<string, number>();
  for (const [name, calls] of shards.flatMap((verdict) => Object.entries(verdict.solvers ?? {})))
    solvers.set(name, (solvers.get(name) ?? 0) + calls);
  return {
    ...common,
    solvers: common.solvers && Object.fromEntries(solvers),
    status: failing.length > 0 ? "fail" : allPass ? "pass" : "unknown",
    shards: { count: shard.count, missing },
    obligations: { total: sumOf(outputs, (output) => output.obligations), open },
    outputs,
    counterexamples: distinct(
      shards.flatMap(({ counterexamples }) => counterexamples),
      ({ output, kind }) => `${kind} ${output}`,
    ),
    contradictions: distinct(
      shards.flatMap(({ contradictions }) => contradictions),
      ({ output }) => output,
    ),
    suspects: failing[0]?.suspects,
    engines,
    stopped: allPass ? undefined : missing.length > 0 ? "missing" : shards.find(({ stopped }) => stopped)?.stopped,
  };
}
