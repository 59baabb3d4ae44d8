// Plants random single-gate faults in sequential circuits, and holds each verdict against ABC's `dsec`.
// Usage: npx tsx tools/trust/plant-sequential.ts COUNT SEED SPEC IMPL [SPEC IMPL ...]
// The designs need initial values, one implicit clock, and ports in the same order.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deadlineIn, loadCadical, readNetlist, verify } from "@careset/cli";
import { Random, sourceOf } from "@careset/core";
import { readBlif, writeNetlist } from "@careset/netlist";
import { ABC, abcVerdict, checkAbc } from "../bench/abc.ts";
import { Tally, withChangedCell } from "./faults.ts";

const SECONDS = 20;

checkAbc();
const [count, seed, ...files] = process.argv.slice(2);
const random = new Random(Number(seed));
const cwd = mkdtempSync(join(tmpdir(), "careset-faults-"));
const tally = new Tally();

for (let fault = 0; fault < Number(count); fault++) {
  const pair = 2 * (fault % (files.length / 2));
  const spec = await readNetlist(files[pair]);
  const netlist = readBlif(
    sourceOf(withChangedCell(random, String(writeNetlist(await readNetlist(files[pair + 1]), "blif")))),
  );
  const ours = await verify(spec, netlist, { match: "position", solver: loadCadical, deadline: deadlineIn(SECONDS) });
  for (const [name, design] of Object.entries({ spec, netlist }))
    writeFileSync(join(cwd, `${name}.aig`), writeNetlist(design, "aig"));
  const { stdout } = spawnSync(ABC, ["-q", "dsec -n spec.aig netlist.aig"], {
    cwd,
    encoding: "utf8",
    timeout: 1000 * SECONDS,
  });
  // A difference that may be unreachable makes no claim about the runs from the initial state.
  const status = ours.counterexamples[0]?.mayBeUnreachable ? "unknown" : ours.status;
  tally.add(`${files[pair + 1]}: fault ${fault}`, status, abcVerdict(stdout));
}
rmSync(cwd, { recursive: true });
tally.finish();
