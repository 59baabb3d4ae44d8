import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { deserialize, serialize } from "node:v8";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Deadline } from "@careset/core";
import { writeAtomically } from "@careset/core/node";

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

function cacheFile({ name, version, hasSlang }: Backend, job: Job): string {
  const { CARESET_CACHE, XDG_CACHE_HOME } = process.env;
  const digest = createHash("sha256")
    .update(JSON.stringify([name, version, hasSlang, job]))
    .digest("hex");
  return join(CARESET_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "careset"), `yosys-${digest}.gz`);
}

/** Runs a job, or takes the reply to the very same job from the cache. A cache that is damaged or read-only is done without. */
export async function runCached(backend: Backend, job: Job, deadline?: Deadline): Promise<Reply> {
  try {
    return deserialize(gunzipSync(readFileSync(cacheFile(backend, job))));
  } catch {
    const reply = await backend.run(job, deadline);
    const isLasting = reply.output !== undefined || (!reply.signal && /^__file.*error: /im.test(reply.log));
    try {
      if (isLasting) writeAtomically(cacheFile(backend, job), gzipSync(serialize(reply), { level: 1 }));
    } catch {
      // The next run will start Yosys again.
    }
    return reply;
  }
}

/** Runs a program to its end or to the deadline. The output is what it printed, if it succeeded. */
export function runProgram(
  [program, ...words]: readonly string[],
  { input, cwd, deadline }: { input?: Uint8Array; cwd?: string; deadline?: Deadline },
): Promise<Reply> {
  const child = spawn(program, words, { cwd, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
  const poll = setInterval(() => deadline?.expired && child.kill("SIGKILL"), POLL_MILLISECONDS);
  const [printed, logged]: Buffer[][] = [[], []];
  child.stdout.on("data", (chunk) => printed.push(chunk));
  child.stderr.on("data", (chunk) => logged.push(chunk));
  child.stdin.on("error", () => {}).end(input);
  return new Promise<Reply>((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      const log = stripVTControlCharacters(Buffer.concat(logged).toString());
      resolve({ output: code === 0 ? Buffer.concat(printed) : undefined, log, signal: signal ?? undefined });
    });
  }).finally(() => clearInterval(poll));
}
