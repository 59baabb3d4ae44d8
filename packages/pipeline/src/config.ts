import { DEFAULT_LIMITS, type Limits } from "@careset/core";
import * as z from "zod/mini";
import type { JsonDocument } from "./document.ts";
import { option } from "./option.ts";
import { Faults, schemaOf } from "./validate.ts";

/** The newest format of pipeline files that this release reads. */
const FORMAT_VERSION = 1;

export type SolverChoice = string | { readonly use: string; readonly with?: object };

export interface StageConfig {
  readonly id: string;
  readonly use: string;
  /** For each input, the id of the stage that feeds it. */
  readonly in?: Readonly<Record<string, string>>;
  readonly with?: object;
  readonly solver?: SolverChoice;
}

export interface PipelineConfig {
  readonly version?: number;
  readonly plugins?: readonly string[];
  readonly solver?: SolverChoice;
  readonly timeout?: number;
  readonly limits?: Partial<Limits>;
  readonly matrix?: Readonly<Record<string, readonly unknown[]>>;
  readonly shards?: number;
  readonly executor?: SolverChoice;
  readonly stages: readonly StageConfig[];
}

const anyObject = () => z.optional(z.record(z.string(), z.unknown()));
const solverChoice = () => z.optional(z.union([z.string(), z.strictObject({ use: z.string(), with: anyObject() })]));

export const limitsSchema = () =>
  z.strictObject(
    Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, z.optional(z.int().check(z.gte(1)))])),
  );

export const topSchema = () =>
  z.strictObject({
    $schema: option.optionalText("The JSON Schema that editors check this file against."),
    version: z.optional(z.int().check(z.gte(1), z.lte(FORMAT_VERSION))),
    description: option.anyText("What this pipeline is for."),
    plugins: option.texts("Plugins to load: relative paths or names of npm packages."),
    solver: solverChoice(),
    timeout: option.seconds("Seconds after which the whole run stops and answers 'unknown'."),
    limits: anyObject(),
    matrix: z.optional(z.record(z.string(), z.array(z.unknown()).check(z.minLength(1)))),
    shards: option.optionalCount("Split each `verify` stage into this many jobs.", 1),
    executor: solverChoice(),
    stages: z.array(z.unknown()).check(z.minLength(1)),
  });

const stageSchema = () =>
  z.strictObject({
    id: z.string().check(z.minLength(1)),
    use: z.string(),
    in: z.optional(z.record(z.string(), z.string())),
    with: anyObject(),
    solver: solverChoice(),
  });

/** Checks the form of a pipeline: all that can be checked before its plugins are loaded. */
export function readConfig(document: JsonDocument): PipelineConfig {
  const faults = new Faults(document);
  const top = faults.parse(schemaOf(topSchema), document.value, [], "field") as PipelineConfig | undefined;
  if (top?.limits) faults.parse(schemaOf(limitsSchema), top.limits, ["limits"], "limit");
  for (const [index, stage] of top?.stages.entries() ?? []) {
    faults.parse(
      schemaOf(stageSchema),
      stage,
      ["stages", index],
      "field",
      (key) => `a stage's options go under 'with', as in "with": { "${key}": ... }`,
    );
  }
  faults.throwIfAny();
  return document.value as PipelineConfig;
}
