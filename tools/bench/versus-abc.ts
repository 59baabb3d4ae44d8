// Times whole processes of `pipeline verify` beside ABC's fastest engine, and prints ratios and peak memory.
// Usage: npx tsx tools/bench/versus-abc.ts [FOLDER] [SECONDS]
// A pair is NAME.pla(.gz) with NAME.blif, or NAME.aig with NAME.opt.aig, NAME.opt.blif or NAME.retimed.aig, with ports in the same order.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { readNetlist, readSpec } from "@careset/cli";
import { launcher } from "../build/layout.ts";
import { ABCS, abcScripts, abcVerdict, checkAbc } from "./abc.ts";

const GNU_TIME = "/usr/bin/time";
/** A run this long is timed once, and once more with one thread. */
const LONG_SECONDS = 2;
const scratch = mkdtempSync(join(tmpdir(), "careset-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

function measure(words: readonly string[], limit: number): { output: string; seconds: number; memory: string } {
  const [command, ...args] = [
    ...(existsSync(GNU_TIME) ? [GNU_TIME, "-f", "peak %M"] : []),
    "timeout",
    String(limit),
    ...words,
  ];
  const started = performance.now();
  const { stdout, stderr } = spawnSync(command, args, { cwd: scratch, encoding: "utf8" });
  const kilobytes = /peak (\d+)/.exec(stderr)?.[1];
  return {
    output: stdout,
    seconds: (performance.now() - started) / 1000,
    memory: kilobytes ? `${Math.round(Number(kilobytes) / 1024)} MB` : "?",
  };
}

function pairsIn(folder: string): [string, string][] {
  const partnersOf = (file: string): string[] =>
    [".opt.aig", ".opt.blif", ".retimed.aig"].map((ending) =>
      file.replace(/\.pla(\.gz)?$/, ".blif").replace(/\.aig$/, ending),
    );
  const files = readdirSync(folder)
    .sort()
    .map((name) => resolve(folder, name));
  return files.flatMap((file) => {
    const partner = partnersOf(file).find((other) => other !== file && existsSync(other));
    return partner ? [[file, partner] as [string, string]] : [];
  });
}

function generated(): [string, string][] {
  for (const cubes of ["1000", "8000", "32000"]) {
    execFileSync(process.execPath, [
      launcher,
      "generate",
      "--inputs",
      "64",
      "--outputs",
      "32",
      "--cubes",
      cubes,
      "-o",
      join(scratch, `random-${cubes}`),
    ]);
  }
  return pairsIn(scratch);
}

checkAbc();
const [folder, limit = "60"] = process.argv.slice(2);
const given = folder && existsSync(folder) ? pairsIn(folder) : [];
if (given.length === 0) console.log("No folder of pairs was given, so generated ones are used.\n");
const ratios: number[] = [];
console.log("| Pair | Careset | Peak | ABC | Peak | Speed-up | Gain from threads |\n|---|--:|--:|--:|--:|--:|--:|");
for (const [spec, impl] of given.length > 0 ? given : generated()) {
  const words = [process.execPath, launcher, "verify", spec, impl, "--match", "position"];
  const runs = [measure(words, Number(limit))];
  if (runs[0].seconds < LONG_SECONDS) runs.push(measure(words, Number(limit)), measure(words, Number(limit)));
  if (!runs.every(({ output }) => output.startsWith("PASS")))
    throw new Error(`${impl} does not pass within ${limit} s`);
  const ours = runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  const alone = ours.seconds < LONG_SECONDS ? undefined : measure([...words, "--jobs", "1"], Number(limit));
  let peer: ReturnType<typeof measure> | undefined;
  const scripts = abcScripts(await readSpec(spec), await readNetlist(impl), scratch);
  for (const words of scripts.flatMap((script) => ABCS.map((program) => [program, "-q", script]))) {
    const run = measure(words, peer?.seconds ?? Number(limit));
    if (abcVerdict(run.output) === "pass" && run.seconds < (peer?.seconds ?? Number.POSITIVE_INFINITY)) peer = run;
  }
  const [bound, seconds] = peer ? ["", peer.seconds] : [">", Number(limit)];
  ratios.push(seconds / ours.seconds);
  const cells = [
    basename(spec),
    `${ours.seconds.toFixed(2)} s`,
    ours.memory,
    `${bound}${seconds.toFixed(2)} s`,
    peer?.memory ?? "",
    `${bound}${(seconds / ours.seconds).toFixed(1)}`,
    alone ? (alone.seconds / ours.seconds).toFixed(1) : "",
  ];
  console.log(`| ${cells.join(" | ")} |`);
}
console.log(
  `\nGeometric mean speed-up: ${Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(1)}`,
);
