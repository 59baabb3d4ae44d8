import { execFile } from "node:child_process";
import { afterEach, expect, test, vi } from "vitest";
import { arrayLimit, cancel, QueueFull, queued, submit } from "./client.ts";

vi.mock("node:child_process");
afterEach(() => vi.unstubAllEnvs());

test("every command asks the clusters that sbatch submits to", async () => {
  vi.stubEnv("SBATCH_CLUSTERS", "east,west");
  execFile.mockImplementation((_command, _args, _options, done) => done(null, "7;west\n", ""));
  await Promise.all([queued("job"), cancel("job"), arrayLimit()]);
  expect(execFile.mock.calls.map(([command, args]) => `${command} ${args[0]}`)).toEqual([
    "squeue --clusters=east,west",
    "scancel --clusters=east,west",
    "scontrol --clusters=east",
  ]);
  expect(await submit([])).toBe("7");
});

test("a site's limit on submitted jobs is told from other refusals", async () => {
  const refuse = (text) =>
    execFile.mockImplementation((_command, _args, _options, done) => done(new Error(), "", text));
  refuse("sbatch: error: QOSMaxSubmitJobPerUserLimit\nsbatch: error: Batch job submission failed");
  await expect(submit([])).rejects.toBeInstanceOf(QueueFull);
  refuse("sbatch: error: invalid partition specified");
  await expect(submit([])).rejects.toThrow("invalid partition");
});
