import type { Deadline, Files, Limits, ProgressUpdate, ReadOptions, Source, Warn } from "@careset/core";
import type { $ZodObject, output } from "zod/v4/core";

/** `done` is for work that checks nothing, so that it never reads as a pass. */
export type Status = "pass" | "found" | "fail" | "none" | "unknown" | "error" | "done";

/** A value as it stands under `stages.<id>` in the JSON output. A `status` in it counts towards the run's. */
export type Summary = { readonly status?: Status } & object;

/** What flows between stages. Types are compared by name, so a plugin may bring its own copy of one. */
export interface PortType<T> {
  readonly name: string;
  /** Set by `optional`. */
  readonly optional?: boolean;
  /** Other types that an input of this type takes, each with its conversion. */
  readonly from?: Readonly<Record<string, (value: never) => T>>;
  summarize?(value: T): Summary | Promise<Summary>;
  /** For unfinished work: replaces the summary where no later stage draws a conclusion from the value. */
  conclude?(value: T): Summary | Promise<Summary>;
  /** The name of the type of unfinished work that a value of this type is the conclusion of. */
  readonly concludes?: string;
  /** An answer says which solvers were asked for it, even if none was. */
  readonly isAnswer?: boolean;
}

/** A zod object, or a function that builds it when a run first needs it. */
export type Options<Schema extends $ZodObject> = Schema | (() => Schema);

export interface SolverUse {
  readonly name: string;
  readonly plugin: string;
  calls: number;
}

/** What the runner lends to a stage. */
export interface StageContext extends ReadOptions {
  readonly files: Files;
  readonly limits: Limits;
  readonly warn: Warn;
  readonly deadline: Deadline;
  /** The most threads that the stage may use. */
  readonly jobs: number;
  readonly progress: (update: ProgressUpdate) => void;
  /** The stages that have finished, for reports. */
  readonly history: readonly StageRun[];
  readonly solverName: string | undefined;
  /** Counts the calls of that solver. */
  readonly solverUse?: SolverUse;
  /** Loads the solver chosen for this stage. `solverOf` gives it its type. */
  loadSolver(): Promise<unknown>;
  /** Runs this stage's `work` on a copy of `data` in another thread. Absent where the host has no threads. */
  readonly fork?: (data: unknown, deadline: Deadline) => Promise<unknown>;
  /** Reads files with whichever registered reader fits them and gives a value of this type. */
  read<T>(type: PortType<T>, paths: readonly (string | Source)[], request?: ReadRequest): Promise<T>;
}

export interface ReadRequest {
  /** A reader's name. Without it the extension decides, and then the content. */
  readonly format?: string;
  /** Passed on to the reader, which takes those that it knows. */
  readonly settings?: object;
}

export interface StageRun {
  readonly id: string;
  readonly use: string;
  readonly in: Readonly<Record<string, string>>;
  /** The name of the output's type. */
  readonly type: string;
  readonly seconds: number;
  readonly value: unknown;
  readonly summary: Summary;
}

export type Ports = Readonly<Record<string, PortType<unknown>>>;
export type ValuesOf<Inputs> = { [Name in keyof Inputs]: Inputs[Name] extends PortType<infer T> ? T : never };

export interface Named {
  readonly name: string;
  /** Another plugin may take the name, or the file extension. So a new built-in breaks no plugin that had it first. */
  readonly givesWay?: true;
}

export interface Stage<Inputs extends Ports = Ports, Output = unknown, Schema extends $ZodObject = $ZodObject>
  extends Named {
  /** One sentence of help. */
  readonly summary: string;
  readonly inputs: Inputs;
  readonly output: PortType<Output>;
  readonly options?: Options<Schema>;
  /** The files that the stage will read and write, so that a bad path is reported before anything runs. */
  paths?(options: output<Schema>): { readonly reads?: readonly string[]; readonly writes?: readonly string[] };
  run(inputs: ValuesOf<Inputs>, options: output<Schema>, context: StageContext): Output | Promise<Output>;
  /** What `fork` runs. It takes and gives data that can be copied between threads. */
  work?(data: never, context: Pick<StageContext, "deadline" | "loadSolver" | "solverUse">): unknown;
}

export interface Reader<T = unknown> extends Named {
  readonly summary: string;
  /** In lower case, with the dot and without `.gz`. */
  readonly extensions: readonly string[];
  readonly output: PortType<T>;
  /** Whether one design may be spread over several files. */
  readonly manyFiles?: boolean;
  /** The reader whose files this one takes where a value of that one's type will not do. */
  readonly standsInFor?: string;
  /** Whether a file that begins with this text is in the format. */
  recognizes?(head: string): boolean;
  read(sources: readonly Source[], context: StageContext, settings: object): T | Promise<T>;
}

export interface SolverPlugin<Backend = unknown, Schema extends $ZodObject = $ZodObject> {
  readonly name: string;
  readonly summary: string;
  readonly abilities: object;
  readonly options?: Options<Schema>;
  load(options: output<Schema>, context: { readonly folder: string }): Backend | Promise<Backend>;
}

/** Jobs to be run, each as a process that stores its own result. */
export interface Work {
  /** A program and its arguments. A task is run by adding its name, which holds only letters and digits. */
  readonly command: readonly string[];
  readonly tasks: readonly string[];
  isFinished(task: string): boolean;
  /** The run folder, where the executor may keep files of its own. */
  readonly folder: string;
  /** The most jobs at a time on this machine. */
  readonly jobs: number;
  /** When it passes, end what is running and return. */
  readonly deadline: Deadline;
  readonly warn: Warn;
}

export interface Executor<Schema extends $ZodObject = $ZodObject> {
  readonly name: string;
  readonly summary: string;
  readonly options?: Options<Schema>;
  /** A task that has no result when this returns counts as unknown. */
  run(work: Work, options: output<Schema>): Promise<void>;
}

/** The default export of a plugin's module. */
export interface Plugin {
  readonly name: string;
  readonly stages?: readonly Stage[];
  readonly readers?: readonly Reader[];
  readonly solvers?: readonly SolverPlugin[];
  readonly executors?: readonly Executor[];
}

export function defineType<T>(type: PortType<T>): PortType<T> {
  return type;
}

/** An input that may be left unwired. */
export function optional<T>(type: PortType<T>): PortType<T | undefined> {
  return { name: type.name, from: type.from, optional: true };
}

export function defineStage<Inputs extends Ports, Output, Schema extends $ZodObject = $ZodObject<Record<never, never>>>(
  stage: Stage<Inputs, Output, Schema>,
): Stage<Inputs, Output, Schema> {
  return stage;
}

export function defineReader<T>(reader: Reader<T>): Reader<T> {
  return reader;
}

export function defineExecutor<Schema extends $ZodObject = $ZodObject<Record<never, never>>>(
  executor: Executor<Schema>,
): Executor<Schema> {
  return executor;
}

export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}

export function accepts(input: PortType<unknown>, given: PortType<unknown>): boolean {
  return input.name === given.name || Object.hasOwn(input.from ?? {}, given.name);
}

export function convert<T>(value: unknown, given: PortType<unknown>, input: PortType<T>): T {
  return input.name === given.name || !input.from ? (value as T) : input.from[given.name](value as never);
}
