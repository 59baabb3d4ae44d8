import type { Deadline } from "@careset/core";
import { documentOf } from "./document.ts";
import { type Errand, type ErrandResult, type Host, loadRegistry } from "./runner.ts";

/** Runs a stage's `work` in this thread, with the plugins and the solver that the stage itself has. */
export async function runErrand(
  { plugins, stage, solver, data }: Errand,
  host: Host,
  deadline: Deadline,
): Promise<ErrandResult> {
  const registry = await loadRegistry(documentOf({}, false), plugins, host);
  const plugin = solver && registry.solvers.get(solver.name);
  const solverUse = plugin && { name: plugin.name, plugin: registry.ownerOf(plugin), calls: 0 };
  const loadSolver = async (): Promise<unknown> => solver && plugin?.load(solver.options, host);
  const work = registry.stages.get(stage)?.work;
  if (!work) throw new Error(`stage '${stage}' has no work for other threads`);
  return { value: await work(data as never, { deadline, loadSolver, solverUse }), solverCalls: solverUse?.calls ?? 0 };
}
