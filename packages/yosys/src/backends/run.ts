import { spawn } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import type { Deadline } from "@careset/core";

/** All that Yosys is given. */
export interface Job {
  readonly script: string;
  readonly files: Readonly<Record<string, string>>;
  /** The file to bring back. */
  readonly result: string;
}

export interface Reply {
  /** Absent if Yosys failed. */
  readonly output?: Uint8Array;
  readonly log: string;
  /** The signal that ended it. */
  readonly signal?: string;
}

/** One build of Yosys. */
export interface Backend {
  readonly name: string;
  readonly version: string;
  readonly hasSlang: boolean;
  run(job: Job, deadline?: Deadline): Promise<Reply>;
}

const POLL_MILLISECONDS = 50;
const IS_POSIX = process.platform !== "win32";
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Calls `end` if this process ends first. A signal that nobody else handles then takes its usual course. */
function untilReleased(end: () => void): () => void {
  const onSignal = (signal: NodeJS.Signals): void => {
    end();
    release();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  const release = (): void => {
    process.off("exit", end);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  process.on("exit", end);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return release;
}

/** Runs a program to its end or to the deadline. The output is what it printed, if it succeeded. */
export function runProgram(
  [program, ...words]: readonly string[],
  { input, cwd, deadline }: { input?: Uint8Array; cwd?: string; deadline?: Deadline },
): Promise<Reply> {
  // In a group of its own, since Yosys starts ABC, and a user's Yosys is often a script.
  const child = spawn(program, words, {
    cwd,
    detached: IS_POSIX,
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
  });
  const end = (): void => {
    try {
      if (child.pid) process.kill(IS_POSIX ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }
  };
  const poll = setInterval(() => deadline?.expired && end(), POLL_MILLISECONDS);
  const release = untilReleased(end);
  const [printed, logged]: Buffer[][] = [[], []];
  child.stdout.on("data", (chunk) => printed.push(chunk));
  child.stderr.on("data", (chunk) => logged.push(chunk));
  child.stdin.on("error", () => {}).end(input);
  return new Promise<Reply>((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      const log = stripVTControlCharacters(Buffer.concat(logged).toString());
      resolve({ output: code === 0 ? Buffer.concat(printed) : undefined, log, signal: signal ?? undefined });
    });
  }).finally(() => {
    clearInterval(poll);
    release();
  });
}
