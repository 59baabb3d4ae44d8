// Times certifying and checking against a plain run, beside Debian's CaDiCaL on the same claim.
// Usage: npx tsx tools/bench/certificates.ts SECONDS SPEC IMPL [SPEC IMPL...], with ports in the same order.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { launcher } from "../build/layout.ts";

const [limit, ...files] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "careset-bench-"));

/** Nothing unless it ends with the code that is wanted. */
function secondsOf(wanted: number, ...words: string[]): number | undefined {
  const started = performance.now();
  return spawnSync("timeout", [limit, ...words]).status === wanted ? (performance.now() - started) / 1000 : undefined;
}

const ratios: number[][] = [[], []];
console.log("| Pair | Plain | Certify | Check | Proof | CaDiCaL |\n|--|--:|--:|--:|--:|--:|");
for (let at = 0; at + 1 < files.length; at += 2) {
  const pair = [files[at], files[at + 1], "--match", "position"];
  const run = (...words: string[]): number | undefined => secondsOf(0, process.execPath, launcher, ...words);
  const [plain = Number.NaN, certify] = [run("verify", ...pair), run("verify", ...pair, "--certificate", folder)];
  const isThere = existsSync(join(folder, "certificate.json"));
  const check = isThere ? run("check-certificate", folder, ...pair) : undefined;
  const peer = isThere ? secondsOf(20, "cadical", "-q", join(folder, "outputs.cnf")) : undefined;
  const size = isThere ? `${(statSync(join(folder, "outputs.drat")).size / 1e6).toFixed(1)} MB` : "none";
  const shown = (seconds?: number): string =>
    `${seconds ? "" : "over "}${((seconds ?? Number(limit)) / plain).toFixed(1)}×`;
  for (const [column, seconds] of [certify, check].entries()) ratios[column].push((seconds ?? Number(limit)) / plain);
  console.log(
    `| ${basename(files[at])} | ${plain.toFixed(2)} s | ${shown(certify)} | ${shown(check)} | ${size} | ${shown(peer)} |`,
  );
}
const means = ratios.map((all) =>
  Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length).toFixed(1),
);
console.log(`Geometric means, with a stopped run counted at its limit: certify ${means[0]}×, check ${means[1]}×`);
rmSync(folder, { recursive: true });
