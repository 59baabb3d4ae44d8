// Plants random single-gate faults, and holds each verdict against ABC's on a masked miter, or its `cec`.
// Usage: npx tsx tools/trust/plant-faults.ts COUNT SEED SPEC IMPL.blif [SPEC IMPL.blif ...]
// The netlists must be flat, with ports in the specification's order. A fault is one changed cell of one table.
// ABC does not read or prove RTL, so for that it compares with the netlist as it was. There, about half the faults are rare.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { deadlineIn, loadCadical, loadMinisat, readSpec, verify } from "@careset/cli";
import { Random, sourceOf } from "@careset/core";

import { readBlif } from "@careset/netlist";
import { METHODS } from "@careset/verify";
import { ABC, abcVerdict, checkAbc, maskedMiter } from "../bench/abc.ts";
import { launcher } from "../build/layout.ts";
import { Tally, withChangedCell, withRareTurn } from "./faults.ts";

/** Every so many faults go through the built command, with several threads. */
const COMMAND_EVERY = 19;
const SECONDS = 20;

checkAbc();
const [count, seed, ...files] = process.argv.slice(2);
const random = new Random(Number(seed));
const cwd = mkdtempSync(join(tmpdir(), "careset-faults-"));
const tally = new Tally();

for (let fault = 0; fault < Number(count); fault++) {
  const pair = 2 * (fault % (files.length / 2));
  const spec = await readSpec(files[pair]);
  const isRtl = /\.s?v$/.test(files[pair]);
  const change = isRtl && random.below(2) ? withRareTurn : withChangedCell;
  const blif = change(random, readFileSync(files[pair + 1], "utf8"));
  const netlist = readBlif(sourceOf(blif));
  // Only `auto` sweeps, and a plain miter of two netlists seldom ends in time.
  const method = spec.form === "system" ? random.pick(METHODS) : "auto";
  const solver = random.pick(["cadical", "minisat"]);
  let ours: string;
  writeFileSync(join(cwd, "fault.blif"), blif);
  if (fault % COMMAND_EVERY === 0) {
    const flags = [
      "--match",
      "position",
      "--json",
      "--method",
      method,
      "--solver",
      solver,
      "--jobs",
      String(2 + random.below(3)),
      "--timeout",
      String(SECONDS),
    ];
    ours = JSON.parse(
      spawnSync(process.execPath, [launcher, "verify", resolve(files[pair]), "fault.blif", ...flags], {
        cwd,
        encoding: "utf8",
      }).stdout,
    ).status;
  } else {
    const load = solver === "cadical" ? loadCadical : () => loadMinisat();
    ours = (
      await verify(spec, netlist, {
        match: "position",
        method,
        solver: load,
        deadline: deadlineIn(SECONDS),
        secondsAfterFailure: 0,
      })
    ).status;
  }
  const [inputs, outputs] = [netlist.inputs, netlist.outputs].map((ports) => ports.map(({ name }) => name));
  if (spec.form === "system") writeFileSync(join(cwd, "miter.blif"), maskedMiter(spec, blif, { inputs, outputs }));
  const script =
    spec.form === "system"
      ? "read miter.blif; strash; iprove"
      : `cec -n "${resolve(files[pair + Number(isRtl)])}" fault.blif`;
  const theirs = abcVerdict(execFileSync(ABC, ["-q", script], { cwd, encoding: "utf8" }));
  tally.add(`${files[pair + 1]}: fault ${fault}, by ${method} with ${solver},`, ours, theirs);
}
rmSync(cwd, { recursive: true });
tally.finish();
