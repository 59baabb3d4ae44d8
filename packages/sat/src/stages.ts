import type { SolverPlugin, StageContext } from "@careset/pipeline";
import type { $ZodObject } from "zod/v4/core";
import { type Abilities, type Backend, breachOf } from "./solver.ts";

export interface SolverDefinition<Schema extends $ZodObject> extends SolverPlugin<Backend["create"], Schema> {
  readonly abilities: Abilities;
}

/** Describes a back end for a plugin's `solvers`. Its `load` returns the function that makes one solver. */
export function defineSolver<Schema extends $ZodObject = $ZodObject<Record<never, never>>>(
  definition: SolverDefinition<Schema>,
): SolverPlugin<Backend, Schema> {
  const { name, abilities } = definition;
  return {
    ...definition,
    load: async (options, context) => ({ name, abilities, create: await definition.load(options, context) }),
  };
}

/** The back end that the pipeline chose for this stage. */
export async function solverOf(context: Pick<StageContext, "loadSolver" | "solverUse">): Promise<Backend> {
  const [backend, use] = [(await context.loadSolver()) as Backend | undefined, context.solverUse];
  if (typeof backend?.create !== "function") {
    const rule = "'load' must return a function that makes one solver, and the solver must be made with defineSolver";
    throw breachOf({ name: use?.name ?? "", use }, rule);
  }
  return { name: backend.name, abilities: backend.abilities, create: (workload) => backend.create(workload), use };
}
