// The executor's bookkeeping, against a cluster that is only a list. The second suite runs it on a real Slurm.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Deadline } from "@careset/core";
import { afterAll, expect, test, vi } from "vitest";
import * as client from "./client.ts";
import { runOnSlurm } from "./execute.ts";

vi.mock("./client.ts");
const folder = mkdtempSync(join(tmpdir(), "careset-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** `finishes` says whether a task leaves a result on its nth submission. */
async function runWith(finishes, work = {}, isFull = () => false) {
  vi.resetAllMocks();
  const [arrays, finished, warnings] = [[], new Set(), []];
  client.arrayLimit.mockResolvedValue(2);
  client.queued.mockResolvedValue(new Set());
  client.cancel.mockResolvedValue();
  client.submit.mockImplementation(async (args) => {
    const list = args.find((word) => word.endsWith(".tasks"));
    const tasks = readFileSync(list, "utf8").trim().split("\n");
    if (isFull(tasks)) throw new client.QueueFull();
    arrays.push(tasks);
    for (const task of tasks)
      if (finishes(task, arrays.flat().filter((name) => name === task).length)) finished.add(task);
    return String(arrays.length);
  });
  await runOnSlurm(
    {
      command: ["job"],
      tasks: ["a", "b", "c"],
      folder,
      deadline: new Deadline(),
      warn: (message) => warnings.push(message),
      isFinished: (task) => finished.has(task),
      ...work,
    },
    { retries: 1, pollSeconds: 0, partition: "short; echo" },
  );
  return { arrays, warnings };
}

test("an array is split at the cluster's limit, and an option stays one argument", async () => {
  expect(await runWith(() => true)).toEqual({ arrays: [["a", "b"], ["c"]], warnings: [] });
  expect(client.submit.mock.calls[0][0]).toEqual(expect.arrayContaining(["--array=0-1", "--partition=short; echo"]));
  expect(client.cancel).not.toHaveBeenCalled();
});

test("a lost task is submitted again as often as allowed", async () => {
  const { arrays, warnings } = await runWith((task, attempt) => task === "a" || (task === "b" && attempt === 2));
  expect(arrays).toEqual([["a", "b"], ["c"], ["b", "c"]]);
  expect(warnings.filter((message) => message.endsWith("given up"))).toEqual([expect.stringContaining("task 3_1 ")]);
});

test("an interrupt cancels the jobs of this run by their name", async () => {
  const deadline = new Deadline();
  await runWith(() => deadline.interrupt(), { deadline });
  expect(client.submit).toHaveBeenCalledOnce();
  expect(client.submit.mock.calls[0][0]).toContain(`--job-name=${client.cancel.mock.calls[0][0]}`);
});

test("a run folder that Slurm cannot name is refused", async () => {
  await expect(runWith(() => true, { folder: join(folder, "a\\b") })).rejects.toThrow("backslash");
});

test("at the site's limit the rest wait, in arrays that fit", async () => {
  let calls = 0;
  const { arrays, warnings } = await runWith(
    () => true,
    {},
    (tasks) => tasks.length > 1 || calls++ % 2 === 1,
  );
  expect([arrays, warnings]).toEqual([[["a"], ["b"], ["c"]], [expect.stringContaining("the rest wait")]]);
});
