import { availableParallelism } from "node:os";
import { DEFAULT_LIMITS, type Deadline, InputError, type Limits, unknownName } from "@careset/core";
import { documentOf, type PipelineBuilder, type PipelineRun, type RunSettings, runDocument } from "@careset/pipeline";
import type { InferredOptionTypes, Options } from "yargs";
import { nodeHost } from "../host.ts";
import type { Outcome } from "../outcome.ts";
import type { Terminal } from "../terminal.ts";

/** What lasts as long as the process. */
export interface Session {
  readonly terminal: Terminal;
  readonly deadline: Deadline;
}

export interface Command<
  Flags extends Record<string, Options> = Record<string, Options>,
  Operands = Record<string, unknown>,
> {
  /** The name and the operands, in yargs's notation. */
  readonly usage: string;
  readonly summary: string;
  readonly operands: Record<keyof Operands, string>;
  readonly flags: Flags;
  readonly examples: readonly (readonly [command: string, purpose: string])[];
  run(args: InferredOptionTypes<Flags> & Operands, session: Session): Promise<Outcome>;
}

export function defineCommand<Operands>() {
  return <const Flags extends Record<string, Options>>(command: Command<Flags, Operands>): Command =>
    command as unknown as Command;
}

/** A flag with one value. Given twice, the last counts. */
export function text(describe: string) {
  return {
    type: "string",
    describe,
    requiresArg: true,
    coerce: (value: string | string[]): string => [value].flat().at(-1) as string,
  } as const;
}

/** A flag that may be given many times. */
export function list(describe: string) {
  return {
    type: "string",
    describe,
    requiresArg: true,
    coerce: (value: string | string[]): string[] => [value].flat(),
  } as const;
}

export function choice<const Choices extends readonly string[]>(name: string, describe: string, choices: Choices) {
  const coerce = (value: string | string[]): Choices[number] => {
    const word = text("").coerce(value);
    if (!choices.includes(word)) throw new InputError(unknownName(name, word, choices));
    return word;
  };
  return { type: "string", describe: `${describe}: ${choices.join(", ")}`, requiresArg: true, coerce } as const;
}

export function number(flag: string, describe: string, least: number, whole = true) {
  const coerce = (value: string | string[]): number => {
    const word = text("").coerce(value);
    const parsed = word.trim() === "" ? Number.NaN : Number(word);
    if (parsed >= least && (whole ? Number.isSafeInteger(parsed) : Number.isFinite(parsed))) return parsed;
    throw new InputError(
      `--${flag} needs ${whole ? "a whole number" : "a number"} of at least ${least}, not '${word}'`,
    );
  };
  return { type: "string", describe, requiresArg: true, coerce } as const;
}

/** `NAME=VALUE` words as an object. */
export function namedValues(flag: string, words: readonly string[] = [], otherwise?: string): Record<string, string> {
  const entries = words.map((word) => {
    const [, name, value = otherwise] = /^([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name === undefined || value === undefined) throw new InputError(`--${flag} needs NAME=VALUE, not '${word}'`);
    return [name, value];
  });
  return Object.fromEntries(entries);
}

export const pluginFlag = { plugin: list("Load a plugin from a relative path or an npm package") };
export const seedFlag = { seed: number("seed", "Start the random choices elsewhere, for another answer", 0) };
export const limitFlag = { limit: list(`Change a size limit, as NAME=N: ${Object.keys(DEFAULT_LIMITS).join(", ")}`) };

export const workFlags = {
  timeout: number("timeout", "Answer 'unknown' after this many seconds", 0, false),
  ...limitFlag,
};

export function outputFlag(describe: string) {
  return { output: { ...text(describe), alias: "o", demandOption: true } } as const;
}

export const runFlags = {
  solver: text("The SAT solver: cadical (default), minisat, or one from a plugin"),
  jobs: number("jobs", "The most threads to use (default: all cores)", 1),
  ...workFlags,
};

export type RunArguments = Partial<InferredOptionTypes<typeof runFlags & typeof pluginFlag>>;

function limitsFrom(words: readonly string[] | undefined): Partial<Limits> {
  const entries = Object.entries(namedValues("limit", words)).map(([name, value]) => {
    if (!Object.hasOwn(DEFAULT_LIMITS, name))
      throw new InputError(unknownName("limit", name, Object.keys(DEFAULT_LIMITS)));
    return [name, number("limit", "", 1).coerce(value)];
  });
  return Object.fromEntries(entries);
}

export function settingsFrom(args: RunArguments, { terminal, deadline }: Session): RunSettings {
  return {
    solver: args.solver,
    limits: limitsFrom(args.limit),
    deadline: deadline.within(args.timeout),
    jobs: args.jobs ?? availableParallelism(),
    warn: terminal.warn,
    progress: terminal.progress,
  };
}

/** Hands a pipeline that a command built to the same runner that `pipeline run` uses. */
export function runBuilt(
  builder: PipelineBuilder,
  args: RunArguments,
  session: Session,
  extra: RunSettings = {},
): Promise<PipelineRun> {
  const config = builder.build({ plugins: args.plugin });
  return runDocument(documentOf(config, false), nodeHost(), { ...settingsFrom(args, session), ...extra });
}
