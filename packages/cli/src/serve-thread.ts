import { parentPort, workerData } from "node:worker_threads";
import { Deadline, isInputError, messageOf } from "@careset/core";
import { nodeWatchdog } from "@careset/core/node";
import { runErrand } from "@careset/pipeline";
import { nodeHost } from "./host.ts";
import type { Reply } from "./thread.ts";

/** The other side of `runInThread`. */
export async function serveThread(): Promise<void> {
  const { errand, folder, seconds } = workerData;
  const reply = await runErrand(errand, nodeHost({ folder }), new Deadline(seconds, nodeWatchdog)).then(
    (value): Reply => ({ value }),
    (error): Reply => ({ message: messageOf(error), isBadInput: isInputError(error) }),
  );
  parentPort?.postMessage(reply);
}
