import {
  DEFAULT_LIMITS,
  Deadline,
  type Files,
  InputError,
  isInputError,
  type Limits,
  messageOf,
  type ProgressUpdate,
  type StopReason,
  stopReasonOf,
  type Warn,
} from "@careset/core";
import { chooseReader } from "./choose-reader.ts";
import { concludeLooseEnds, withSolvers } from "./conclusions.ts";
import { readConfig } from "./config.ts";
import type { JsonDocument } from "./document.ts";
import { planPipeline, type Step } from "./plan.ts";
import { convert, type Plugin, type SolverUse, type StageContext, type StageRun, type Status } from "./plugin.ts";
import { Registry } from "./registry.ts";
import { asExpected, checkStatus, worstStatus } from "./status.ts";

const [TICK_MILLISECONDS, PATIENT_TICKS] = [100, 20];

/** What the runner needs from the platform that it runs on. */
export interface Host {
  /** The plugins that are always there. The first solver among them is the default. */
  readonly plugins: readonly Plugin[];
  /** The folder that the pipeline's paths start from. */
  readonly folder: string;
  openFiles(limits: Limits): Files & { protect(path: string): void };
  importPlugin(specifier: string): Promise<unknown>;
  /** Calls `runErrand` in another thread. Gives nothing if the deadline ended it first. */
  readonly fork?: (errand: Errand, deadline: Deadline) => Promise<unknown>;
}

/** All that another thread needs in order to work for a stage. */
export interface Errand {
  readonly plugins: readonly string[];
  readonly stage: string;
  readonly solver?: { readonly name: string; readonly options: Record<string, unknown> };
  readonly data: unknown;
}

export interface ErrandResult {
  readonly value: unknown;
  readonly solverCalls: number;
}

export interface RunSettings {
  /** Overrides every choice of solver in the pipeline. */
  readonly solver?: string;
  readonly limits?: Partial<Limits>;
  readonly deadline?: Deadline;
  readonly jobs?: number;
  /** Run no further stage once one has failed. */
  readonly stopAtFailure?: boolean;
  readonly warn?: Warn;
  readonly progress?: (update: ProgressUpdate) => void;
}

export interface PipelineRun {
  readonly status: Status;
  readonly stages: readonly StageRun[];
  /** The stage that was stopped before it had a result. Those after it did not run. */
  readonly stopped?: { readonly stage: string; readonly reason: StopReason };
}

export async function loadRegistry(
  document: JsonDocument,
  specifiers: readonly string[],
  host: Host,
): Promise<Registry> {
  const registry = new Registry(host.plugins);
  for (const [index, specifier] of specifiers.entries()) {
    const place = document.placeOf(["plugins", index]);
    const plugin = await host.importPlugin(specifier).catch((error: unknown) => {
      throw new InputError(`cannot load the plugin '${specifier}': ${messageOf(error).split("\n")[0]}`, place);
    });
    registry.add(plugin as Plugin, place);
  }
  return registry;
}

/** The files that a pipeline's stages declare they will write. */
export async function filesWrittenBy(document: JsonDocument, host: Host): Promise<string[]> {
  const config = readConfig(document);
  const steps = planPipeline(document, config, await loadRegistry(document, config.plugins ?? [], host));
  return steps.flatMap(({ stage, options }) => stage.paths?.(options).writes ?? []);
}

/** Checks a pipeline as a whole, and then runs its stages one after another. */
export async function runDocument(
  document: JsonDocument,
  host: Host,
  settings: RunSettings = {},
): Promise<PipelineRun> {
  const config = readConfig(document);
  if (config.matrix || config.shards)
    throw new InputError(
      "a pipeline with a matrix or shards is many jobs; run it with 'pipeline run'",
      document.placeOf([]),
    );
  const registry = await loadRegistry(document, config.plugins ?? [], host);
  const steps = planPipeline(document, config, registry, settings.solver);
  const limits = { ...DEFAULT_LIMITS, ...config.limits, ...settings.limits };
  const files = host.openFiles(limits);
  checkPaths(steps, files);
  const deadline = (settings.deadline ?? new Deadline()).within(config.timeout);
  const history: StageRun[] = [];
  const uses = new Map<string, SolverUse | undefined>();

  const contextOf = ({ id, solver, place, stage }: Step): StageContext => {
    const { fork } = host;
    const solverUse = solver && { name: solver.plugin.name, plugin: registry.ownerOf(solver.plugin), calls: 0 };
    uses.set(id, solverUse);
    const errand = {
      plugins: config.plugins ?? [],
      stage: stage.name,
      solver: solver && { name: solver.plugin.name, options: solver.options },
    };
    const context: StageContext = {
      files,
      limits,
      deadline,
      history,
      jobs: settings.jobs ?? 1,
      warn: settings.warn ?? (() => {}),
      progress: settings.progress ?? (() => {}),
      fork:
        fork &&
        (async (data, limit) => {
          const result = (await fork({ ...errand, data }, limit)) as ErrandResult | undefined;
          if (solverUse) solverUse.calls += result?.solverCalls ?? 0;
          return result?.value;
        }),
      solverUse,
      solverName: solver?.plugin.name,
      async loadSolver() {
        if (!solver) throw new InputError("this stage needs a solver, and no plugin offers one", place);
        return solver.plugin.load(solver.options, { folder: host.folder });
      },
      async read(type, paths, { format, settings = {} } = {}) {
        const sources = paths.map((path) => (typeof path === "string" ? files.read(path) : path));
        const reader = chooseReader([...registry.readers.values()], type, sources, format);
        return convert(await reader.read(sources, context, settings), reader.output, type);
      },
    };
    return context;
  };

  let stopped: PipelineRun["stopped"];
  for (const step of steps) {
    try {
      await deadline.pause();
      const run = await unlessStuck(runStep(step, steps, history, contextOf(step)), deadline);
      checkStatus(run.summary, `stage '${step.stage.name}' of plugin '${registry.ownerOf(step.stage)}'`);
      history.push(withSolvers(run, step.stage.output, steps, uses));
      if (settings.stopAtFailure && history.at(-1)?.summary.status === "fail") break;
    } catch (error) {
      const reason = stopReasonOf(error);
      if (reason) {
        stopped = { stage: step.id, reason };
        break;
      }
      if (!isInputError(error)) {
        const culprit = `stage '${step.id}' (${step.stage.name}, from plugin '${registry.ownerOf(step.stage)}')`;
        throw new Error(`${culprit} failed: ${messageOf(error)}`, { cause: error });
      }
      throw error.place.file === undefined && document.file ? new InputError(error.message, step.place) : error;
    }
  }
  const stages = await concludeLooseEnds(steps.slice(0, history.length), history, uses);
  return {
    status: worstStatus([stopped && "unknown", ...stages.map(({ summary }) => summary.status)]),
    stages,
    stopped,
  };
}

/** A stage that computes keeps the timer from firing, so only one that sits waiting after its deadline is given up. */
function unlessStuck<T>(work: Promise<T>, deadline: Deadline): Promise<T> {
  if (!deadline.isFinite) return work;
  let timer: ReturnType<typeof setInterval>;
  let lateTicks = 0;
  const stuck = new Promise<never>((_, reject) => {
    timer = setInterval(
      () => deadline.expired && ++lateTicks > PATIENT_TICKS && reject(new Error("it never finished")),
      TICK_MILLISECONDS,
    );
  });
  return Promise.race([work, stuck]).finally(() => clearInterval(timer));
}

function checkPaths(steps: readonly Step[], files: ReturnType<Host["openFiles"]>): void {
  const paths = steps.map(({ stage, options }) => stage.paths?.(options) ?? {});
  for (const path of paths.flatMap(({ reads = [] }) => reads)) files.protect(path);
  const written = new Set<string>();
  for (const [index, { writes = [] }] of paths.entries()) {
    for (const path of writes) {
      const key = path.replace(/^(\.\/)+/, "");
      if (written.has(key)) throw new InputError(`two outputs would be written to '${path}'`, steps[index].place);
      written.add(key);
      files.checkWritable(path);
    }
  }
}

async function runStep(
  step: Step,
  steps: readonly Step[],
  history: readonly StageRun[],
  context: StageContext,
): Promise<StageRun> {
  const { id, stage } = step;
  const started = performance.now();
  const inputs = Object.entries(step.in).map(([port, from]) => {
    const feeder = steps.findIndex((other) => other.id === from);
    return [port, convert(history[feeder].value, steps[feeder].stage.output, stage.inputs[port])];
  });
  const value = await stage.run(Object.fromEntries(inputs), step.options, context);
  if (value === undefined) throw new Error("it returned nothing");
  const summary = asExpected((await stage.output.summarize?.(value)) ?? {}, step.options.expect);
  const seconds = (performance.now() - started) / 1000;
  return { id, use: stage.name, in: step.in, type: stage.output.name, seconds, value, summary };
}
