import type { Step } from "./plan.ts";
import type { PortType, SolverUse, StageRun } from "./plugin.ts";

type Uses = ReadonlyMap<string, SolverUse | undefined>;

/** Adds to an answer the calls of each solver, in its own stage and in those that led to it. */
export function withSolvers(run: StageRun, type: PortType<unknown>, steps: readonly Step[], uses: Uses): StageRun {
  const [ids, solvers] = [new Set([run.id]), new Map<string, number>()];
  for (const id of ids) {
    const { name = "", calls = 0 } = uses.get(id) ?? {};
    if (calls > 0) solvers.set(name, (solvers.get(name) ?? 0) + calls);
    for (const feeder of Object.values(steps.find((step) => step.id === id)?.in ?? {})) ids.add(feeder);
  }
  if (!run.summary.status || (solvers.size === 0 && !type.isAnswer)) return run;
  const summary = "solvers" in run.summary ? run.summary : { ...run.summary, solvers: Object.fromEntries(solvers) };
  return { ...run, summary };
}

/** Unfinished work that no later stage carries on or judges gets its own conclusion: a refutation is never dropped. */
export async function concludeLooseEnds(
  steps: readonly Step[],
  history: readonly StageRun[],
  uses: Uses,
): Promise<StageRun[]> {
  const runs: StageRun[] = [];
  for (const [index, run] of history.entries()) {
    const type = steps[index].stage.output;
    const takers = steps.filter((step) => Object.values(step.in).includes(run.id)).map(({ stage }) => stage.output);
    const isTakenOver = takers.some(({ name, concludes }) => name === run.type || concludes === run.type);
    // Work that is only set up and written out was never meant to be decided.
    const isBegun = history.some(({ id, type: name }) => name === run.type && Object.values(run.in).includes(id));
    const isOnlyWritten = !isBegun && takers.some(({ name }) => name === "file");
    const summary = isTakenOver ? undefined : await type.conclude?.(run.value);
    const isDropped = !summary || (isOnlyWritten && summary.status === "unknown");
    runs.push(isDropped ? run : withSolvers({ ...run, summary }, type, steps, uses));
  }
  return runs;
}
