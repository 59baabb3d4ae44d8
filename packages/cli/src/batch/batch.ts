import { resolve } from "node:path";
import { InputError, range } from "@careset/core";
import { NodeFiles } from "@careset/core/node";
import {
  type Combination,
  chooseExecutor,
  combinationsOf,
  documentOf,
  filesWrittenBy,
  type JsonDocument,
  loadRegistry,
  type PipelineConfig,
  readConfig,
  withCombination,
} from "@careset/pipeline";
import { junitXml } from "@careset/report";
import type { BatchArguments } from "../commands/batch-flags.ts";
import { namedValues, type RunArguments, type Session, settingsFrom } from "../commands/command.ts";
import { launcher, nodeHost, readDocument } from "../host.ts";
import { errorResult } from "./job.ts";
import { type Job, type JobResult, RunFolder } from "./run-folder.ts";
import { joinShards, LOST, type Row, suitesOf } from "./summary.ts";

type Arguments = RunArguments & BatchArguments & { readonly junit?: string };

/** A line of the summary to be: the keys of its job or shards, or why there are none. */
interface Plan {
  readonly name: string;
  readonly jobs: readonly Job[];
  readonly failure?: JobResult;
}

const DEFAULT_FOLDER = ".careset-run";
const PROGRESS_MILLISECONDS = 500;

function labelOf(combination: Combination): string {
  const shown = (value: unknown): string =>
    typeof value === "object" && value !== null
      ? String(Reflect.get(value, "name") ?? Reflect.get(value, "use") ?? Object.values(value)[0])
      : String(value);
  const values = Object.values(combination).map(shown);
  return values.length > 0 ? ` [${values.join(", ")}]` : "";
}

async function checkShardable(document: JsonDocument, config: PipelineConfig): Promise<void> {
  const refuse = (cause: string): InputError => new InputError(cause, document.placeOf(["shards"]));
  if (!config.stages.some(({ use }) => use === "verify"))
    throw refuse("only a pipeline with a 'verify' stage can be run in shards");
  for (const combination of combinationsOf(document, config.matrix)) {
    const [file] = await filesWrittenBy(withCombination(document, combination), nodeHost({ file: document.file }));
    if (file !== undefined)
      throw refuse(
        `each shard would write '${file}' over the others'; use --junit, or run that stage on a failing shard`,
      );
  }
}

async function plansFor(
  pipeline: Job["pipeline"],
  document: JsonDocument,
  args: Arguments,
  settings: Job["settings"],
): Promise<Plan[]> {
  const config = readConfig(document);
  const shards = args.shards ?? config.shards;
  if (shards !== undefined) await checkShardable(document, config);
  return combinationsOf(document, config.matrix).map((combination) => {
    const job = { cwd: process.cwd(), pipeline, combination, settings };
    const jobs =
      shards === undefined ? [job] : range(shards).map((index) => ({ ...job, shard: `${index + 1}/${shards}` }));
    return { name: `${typeof pipeline === "string" ? pipeline : "verify"}${labelOf(combination)}`, jobs };
  });
}

/** Runs pipelines as separate jobs through an executor, and takes from the run folder the results that still hold. */
export async function runBatch(
  pipelines: readonly Job["pipeline"][],
  args: Arguments,
  session: Session,
): Promise<Row[]> {
  const { terminal, deadline } = session;
  const { solver, limits, jobs = 1 } = settingsFrom(args, session);
  const files = new NodeFiles();
  const documents: JsonDocument[] = [];
  const plans: Plan[] = [];
  for (const pipeline of pipelines) {
    try {
      if (typeof pipeline === "string") files.protect(pipeline);
      const document = typeof pipeline === "string" ? readDocument(pipeline) : documentOf(pipeline, false);
      plans.push(...(await plansFor(pipeline, document, args, { solver, limits, timeout: args.timeout })));
      documents.push(document);
    } catch (error) {
      if (pipelines.length === 1) throw error;
      plans.push({ name: String(pipeline), jobs: [], failure: errorResult(error) });
    }
  }
  const executor = await executorFor(documents, args);
  const folder = new RunFolder(resolve(args["run-folder"] ?? DEFAULT_FOLDER));
  for (const path of [resolve(folder.path, "jobs/new"), ...(args.junit ? [args.junit] : [])]) files.checkWritable(path);
  const keys = plans.map((plan) => plan.jobs.map((job) => folder.add(job)));
  const tasks = [...new Set(keys.flat())].filter((key) => args.fresh || !folder.isCurrent(key));
  for (const key of tasks) folder.forget(key);

  const entry = launcher();
  if (!entry) throw new Error("jobs can be started only from the built command");
  const isFinished = (key: string): boolean => folder.hasResult(key);
  const ticker = setInterval(
    () =>
      terminal.progress({
        label: `jobs on ${executor.plugin.name}`,
        done: tasks.filter(isFinished).length,
        total: tasks.length,
      }),
    PROGRESS_MILLISECONDS,
  );
  const work = {
    command: [process.execPath, entry, "job", folder.path],
    tasks,
    isFinished,
    folder: folder.path,
    jobs,
    deadline,
    warn: terminal.warn,
  };
  await Promise.resolve(tasks.length > 0 && executor.plugin.run(work, executor.options)).finally(() =>
    clearInterval(ticker),
  );

  const ran = new Set(tasks);
  const rows = plans.map(({ name, jobs: own, failure }, index): Row => {
    const results = keys[index].map((key) => folder.result(key) ?? LOST);
    const result = failure ?? (own[0].shard ? joinShards(results) : results[0]);
    return { ...result, name, reused: !failure && keys[index].every((key) => !ran.has(key)) };
  });
  for (const { message, ...place } of new Map(
    rows.flatMap(({ warnings }) => warnings).map((warning) => [JSON.stringify(warning), warning]),
  ).values())
    terminal.warn(message, place);
  for (const file of rows.flatMap(({ inputs }) => Object.keys(inputs))) files.protect(file);
  if (args.junit) files.write(args.junit, junitXml(suitesOf(rows)));
  return rows;
}

/** All jobs of a run go to one executor: the flag's, with the options that the first file to name it gives. */
async function executorFor(documents: readonly JsonDocument[], args: Arguments) {
  const choiceIn = ({ value }: JsonDocument) => {
    const { executor } = value as PipelineConfig;
    return typeof executor === "string" ? { use: executor } : executor;
  };
  const naming = documents.filter(
    (document) => choiceIn(document) && (args.executor ?? choiceIn(document)?.use) === choiceIn(document)?.use,
  );
  const other = naming.find((document) => JSON.stringify(choiceIn(document)) !== JSON.stringify(choiceIn(naming[0])));
  if (other)
    throw new InputError(
      `the executor differs from that of ${naming[0].file}; run the two files apart`,
      other.placeOf(["executor"]),
    );
  const [document = documentOf({}, false)] = [...naming, ...(args.executor ? documents : [])];
  const registry = await loadRegistry(
    document,
    (document.value as PipelineConfig).plugins ?? [],
    nodeHost({ file: document.file }),
  );
  const configured = naming.length > 0 ? choiceIn(document) : undefined;
  const flagged = Object.entries(namedValues("executor-option", args["executor-option"]));
  return chooseExecutor(
    document,
    registry,
    { use: args.executor ?? configured?.use ?? "local", with: configured?.with },
    flagged,
  );
}
