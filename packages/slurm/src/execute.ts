import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Deadline, InputError, messageOf, type Warn } from "@careset/core";
import { arrayLimit, cancel, QueueFull, queued, submit } from "./client.ts";

export interface SlurmOptions {
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly memory?: string;
  readonly retries: number;
  readonly arraySize?: number;
  readonly pollSeconds?: number;
}

export interface Work {
  readonly command: readonly string[];
  readonly tasks: readonly string[];
  readonly folder: string;
  readonly deadline: Deadline;
  readonly warn: Warn;
  isFinished(task: string): boolean;
}

/** The same text for every run: the list of tasks and the command reach it as arguments. */
const SCRIPT = `#!/bin/sh
task=$(sed -n "$((SLURM_ARRAY_TASK_ID + 1))p" < "$1")
shift
exec "$@" "$task"
`;
/** A shared file system may show a result some time after its job has left the queue. */
const POLLS_UNTIL_LOST = 3;
const MOST_FAILED_POLLS = 10;

/** Submits the tasks as job arrays, and returns when each has a result or is out of retries, or at the deadline. */
export async function runOnSlurm(
  { command, tasks, folder, deadline, warn, isFinished }: Work,
  options: SlurmOptions,
): Promise<void> {
  // Slurm drops backslashes from the path of a log, and has no way to escape one.
  if (folder.includes("\\"))
    throw new InputError("Slurm cannot write logs under a path with a backslash", { file: folder });
  const name = `careset-${randomUUID().slice(0, 13)}`;
  const home = join(folder, "slurm");
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, "task.sh"), SCRIPT);
  let size = Math.min(options.arraySize ?? Number.POSITIVE_INFINITY, await arrayLimit());
  const resources = { partition: options.partition, account: options.account, time: options.time, mem: options.memory };
  const flags = Object.entries(resources).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`));
  const active = new Map<string, { slot: string; absences: number }>();
  const losses = new Map<string, number>();
  let arrays = 0;

  const waiting = [...tasks];
  let hasWaited = false;

  /** Submits what the site will take now. With nothing of ours to wait for, a smaller array may fit. */
  const launch = async (): Promise<void> => {
    while (waiting.length > 0 && !deadline.expired) {
      const part = waiting.slice(0, size);
      const list = join(home, `${name}.${arrays++}.tasks`);
      writeFileSync(list, `${part.join("\n")}\n`);
      // Slurm reads the log's whole path as a pattern, folder included.
      const placing = [
        `--array=0-${part.length - 1}`,
        `--job-name=${name}`,
        "--no-requeue",
        `--chdir=${home}`,
        `--output=${join(home.replaceAll("%", "%%"), "%A_%a.log")}`,
      ];
      const id = await submit([...placing, ...flags, join(home, "task.sh"), list, ...command]).catch(
        (error: unknown) => {
          if (!(error instanceof QueueFull)) throw error;
          if (!hasWaited) warn(`Slurm takes no more jobs for now, so the rest wait: ${error.message}`);
          hasWaited = true;
        },
      );
      if (id === undefined) {
        if (active.size > 0 || part.length === 1) return;
        size = Math.ceil(part.length / 2);
        continue;
      }
      waiting.splice(0, part.length);
      for (const [index, task] of part.entries()) active.set(task, { slot: `${id}_${index}`, absences: 0 });
    }
  };

  let settled = false;
  try {
    await launch();
    for (let [polls, failedPolls] = [0, 0]; active.size + waiting.length > 0 && !deadline.expired; polls++) {
      const pause = deadline.within(options.pollSeconds ?? Math.min(10, 1 + polls / 10));
      while (!pause.expired) await sleep(50);
      const queue = await queued(name).catch((error: unknown) => {
        if (++failedPolls > MOST_FAILED_POLLS) throw error;
      });
      if (queue) failedPolls = 0;
      for (const [task, entry] of active) {
        if (queue) entry.absences = queue.has(entry.slot) ? 0 : entry.absences + 1;
        if (isFinished(task)) active.delete(task);
        else if (entry.absences >= POLLS_UNTIL_LOST) {
          active.delete(task);
          losses.set(task, (losses.get(task) ?? 0) + 1);
          const again = (losses.get(task) as number) <= options.retries;
          warn(`Slurm task ${entry.slot} ended without a result, and is ${again ? "submitted again" : "given up"}`, {
            file: join(home, `${entry.slot}.log`),
          });
          if (again) waiting.push(task);
        }
      }
      await launch();
    }
    settled = !deadline.expired;
  } finally {
    // By name, which also reaches an array whose id we were interrupted before learning.
    if (!settled)
      await cancel(name).catch(
        (error: unknown) => active.size > 0 && warn(`could not cancel the jobs named ${name}: ${messageOf(error)}`),
      );
  }
}
