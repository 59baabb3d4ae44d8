import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync, utimes } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Deadline } from "@careset/core";
import { writeAtomically } from "@careset/core/node";
import type { Backend, Job, Reply } from "./run.ts";

const MOST_BYTES = 500_000_000;

/** Removes the entries that were used longest ago, until the rest fit the bound. */
function prune(folder: string): void {
  let room = Number(process.env.CARESET_CACHE_BYTES) || MOST_BYTES;
  const files = readdirSync(folder).flatMap((name) => (/^yosys-[\da-f]{64}\./.test(name) ? join(folder, name) : []));
  const entries = files
    .map((file) => ({ file, status: statSync(file) }))
    .sort((a, b) => b.status.mtimeMs - a.status.mtimeMs);
  for (const { file, status } of entries) {
    room -= status.size;
    if (room < 0) rmSync(file, { force: true });
  }
}

function cacheFile({ name, version, hasSlang }: Backend, job: Job): string {
  const { CARESET_CACHE, XDG_CACHE_HOME } = process.env;
  const digest = createHash("sha256")
    .update(JSON.stringify([name, version, hasSlang, job]))
    .digest("hex");
  return join(CARESET_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "careset"), `yosys-${digest}.gz`);
}

/** Runs a job, or takes the reply to the very same job from the cache. A cache that is damaged or read-only is done without. */
export async function runCached(backend: Backend, job: Job, deadline?: Deadline): Promise<Reply> {
  const file = cacheFile(backend, job);
  try {
    const reply = deserialize(gunzipSync(readFileSync(file)));
    utimes(file, new Date(), new Date(), () => {});
    return reply;
  } catch {
    const reply = await backend.run(job, deadline);
    const isLasting = reply.output !== undefined || (!reply.signal && /^__file.*error: /im.test(reply.log));
    try {
      if (isLasting) writeAtomically(file, gzipSync(serialize(reply), { level: 1 }));
      prune(dirname(file));
    } catch {
      // The next run will start Yosys again.
    }
    return reply;
  }
}
