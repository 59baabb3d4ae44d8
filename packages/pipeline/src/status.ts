import { InputError, listOf } from "@careset/core";
import type { Status, Summary } from "./plugin.ts";

const WORST_FIRST: readonly Status[] = ["error", "fail", "none", "unknown", "pass", "found", "done"];

export function worstStatus(statuses: readonly (Status | undefined)[]): Status {
  if (statuses.some((status) => status !== undefined && !WORST_FIRST.includes(status))) return "error";
  return WORST_FIRST.find((status) => statuses.includes(status)) ?? "done";
}

/** Judges an answer against the one that a pipeline requires. No answer meets no requirement, and breaks none. */
export function asExpected(summary: Summary, expected: unknown): Summary {
  const { status: observed } = summary;
  if (expected === undefined || observed === undefined || observed === "error") return summary;
  const judged = {
    status: observed === "unknown" ? observed : observed === expected ? "pass" : "fail",
    expected,
    observed,
  } as const;
  return { ...summary, ...judged };
}

export function checkStatus(summary: Summary, author: string): void {
  const status = "observed" in summary && "expected" in summary ? summary.observed : summary.status;
  if (status === undefined || WORST_FIRST.includes(status as Status)) return;
  throw new InputError(`${author}: a status must be one of ${listOf(WORST_FIRST, 9)}, not ${JSON.stringify(status)}`);
}
