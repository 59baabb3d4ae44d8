import { execFile } from "node:child_process";
import { InputError } from "@careset/core";

const COMMAND_MILLISECONDS = 120_000;
/** Slurm's own default for MaxArraySize. */
const USUAL_ARRAY_SIZE = 1001;

const AT_LIMIT = /(Max|Grp)SubmitJob|temporarily unable to accept job/;

/** The site takes no more jobs until some have ended. */
export class QueueFull extends Error {}

/** Runs one of Slurm's commands, without a shell. The user's defaults for squeue and scancel could hide our jobs, so they are dropped. */
function call(command: string, args: readonly string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_|^SBATCH_WAIT$/.test(name)),
  );
  // Only sbatch heeds SBATCH_CLUSTERS, and scontrol takes one cluster.
  const clusters = command === "sbatch" ? [] : (env.SBATCH_CLUSTERS?.split(",").filter(Boolean) ?? []);
  const where = clusters.length > 0 ? [`--clusters=${command === "scontrol" ? clusters[0] : clusters.join()}`] : [];
  return new Promise((resolve, reject) => {
    execFile(
      command,
      [...where, ...args],
      { env, timeout: COMMAND_MILLISECONDS, maxBuffer: 2 ** 28 },
      (error, stdout, stderr) => {
        if (!error) resolve(stdout);
        else if (error.code === "ENOENT")
          reject(new InputError(`Slurm is not installed here: '${command}' is not on the PATH`));
        else if (AT_LIMIT.test(stderr)) reject(new QueueFull(stderr.trim().split("\n")[0]));
        else reject(new InputError(`Slurm's ${command} failed: ${stderr.trim().split("\n").at(-1) || error.message}`));
      },
    );
  });
}

/** The most tasks in one array. Indices start at 0, and must be less than MaxArraySize. */
export async function arrayLimit(): Promise<number> {
  const config = await call("scontrol", ["show", "config"]).catch(() => "");
  const sizes = Array.from(config.matchAll(/(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)/g), ([, size]) =>
    Number(size),
  );
  if (sizes.includes(0)) throw new InputError("this cluster has job arrays switched off");
  return sizes.length > 0 ? Math.min(...sizes) : USUAL_ARRAY_SIZE;
}

/** Returns the array's job id. `--parsable` prints it, and after a semicolon the cluster's name. */
export async function submit(args: readonly string[]): Promise<string> {
  const output = await call("sbatch", ["--parsable", ...args]);
  const id = /^(\d+)(;.*)?$/m.exec(output)?.[1];
  if (id === undefined) throw new Error(`sbatch gave no job id, but '${output.trim().slice(0, 80)}'`);
  return id;
}

/** The tasks of this name that are pending, running or completing, as `JOB_INDEX`. Asking by id fails once a job is purged. */
export async function queued(name: string): Promise<Set<string>> {
  return new Set(
    (await call("squeue", ["--noheader", "--all", "--array", `--name=${name}`, "--format=%F_%K"])).split(/\s+/),
  );
}

export async function cancel(name: string): Promise<void> {
  await call("scancel", [`--name=${name}`]);
}
