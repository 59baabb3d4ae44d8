import { Worker } from "node:worker_threads";
import { type Deadline, InputError } from "@careset/core";
import type { Errand } from "@careset/pipeline";

/** A thread keeps its own time, and gets this long beyond it to answer. */
const GRACE_MILLISECONDS = 500;
const POLL_MILLISECONDS = 50;

export type Reply = { readonly value: unknown } | { readonly message: string; readonly isBadInput: boolean };

/** Runs an errand in a worker that is started from `entry`. Gives nothing if the deadline ended it first. */
export function runInThread(entry: string, errand: Errand, folder: string, deadline: Deadline): Promise<unknown> {
  const worker = new Worker(entry, { workerData: { errand, folder, seconds: deadline.secondsLeft } });
  let lastAlive = performance.now();
  let poll: NodeJS.Timeout;
  return new Promise((resolve, reject) => {
    poll = setInterval(() => {
      if (!deadline.expired) lastAlive = performance.now();
      else if (deadline.reason === "interrupt" || performance.now() - lastAlive > GRACE_MILLISECONDS)
        setTimeout(resolve, POLL_MILLISECONDS);
    }, POLL_MILLISECONDS);
    worker.on("message", (reply: Reply) =>
      "value" in reply ? resolve(reply.value) : reject(new (reply.isBadInput ? InputError : Error)(reply.message)),
    );
    worker
      .on("error", reject)
      .on("exit", (code) => reject(new Error(`a worker thread ended with code ${code} before it answered`)));
  }).finally(() => {
    clearInterval(poll);
    void worker.terminate();
  });
}
