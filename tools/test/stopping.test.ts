import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { folderWith, hopelessPair, launcher, pipeline } from "../testing/command.ts";

/** It starts a child of its own, as a wrapper does, and never ends. */
const HANGS = (cwd) => `sleep 600 &\necho $$ $! > "${cwd}/pids.part"; mv "${cwd}/pids.part" "${cwd}/pids"\nwait\n`;
const RTL = (operator) => `module m(input [3:0] a, output reg [3:0] y); always @* y = a ${operator} 1; endmodule`;

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // Where nothing reaps orphans, an ended process keeps its number.
    return !existsSync("/proc/self") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

const stages = [
  { id: "spec", use: "read-spec", with: { file: "spec.pla" } },
  { id: "netlist", use: "read-netlist", with: { file: "impl.bench" } },
  { id: "check", use: "verify", in: { spec: "spec", netlist: "netlist" }, with: { method: "sat-log" } },
];
const FILES = {
  ...hopelessPair(4),
  "a.v": RTL("+"),
  "p.json": JSON.stringify({ solver: { use: "external", with: { command: "./program" } }, stages }),
  program: `#!/bin/sh\ncase "$1" in -Q) echo "Yosys 1.0"; exit;; esac\n${HANGS("$HERE")}`,
};

describe.each([
  ["an external solver", "run p.json"],
  ["Yosys", "verify a.v a.v --yosys ./program"],
])("%s", (_, words) => {
  test.each(["--timeout", "Ctrl-C"])("ends at %s, with all that it started", async (way) => {
    const cwd = folderWith(FILES);
    chmodSync(join(cwd, "program"), 0o755);
    const flags = way === "--timeout" ? [way, "3"] : [];
    const env = { ...process.env, HERE: cwd };
    const child = spawn(process.execPath, [launcher, ...words.split(" "), ...flags], { cwd, env, stdio: "ignore" });
    const ended = once(child, "close");
    const pids = await vi.waitFor(() => readFileSync(join(cwd, "pids"), "utf8").trim().split(" ").map(Number), 20_000);
    if (way === "Ctrl-C") child.kill("SIGINT");
    expect(await ended).toEqual([3, null]);
    await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), 5000);
  });
});

test("the cache keeps its newest entries within its bound, and leaves other files alone", () => {
  const cwd = folderWith({ "a.v": RTL("+"), "b.v": RTL("-"), "cache/mine.txt": "x".repeat(9999) });
  const cache = join(cwd, "cache");
  const convert = (file, bytes) =>
    pipeline(`convert ${file} -o out.blif`, cwd, { env: { CARESET_CACHE: cache, CARESET_CACHE_BYTES: bytes } });
  convert("a.v", "");
  const [, first] = readdirSync(cache).sort();
  convert("b.v", `${Math.round(1.5 * statSync(join(cache, first)).size)}`);
  expect(readdirSync(cache).sort()).toEqual(["mine.txt", expect.not.stringContaining(first)]);
});
