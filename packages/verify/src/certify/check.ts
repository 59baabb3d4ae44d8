import { flawOf } from "@careset/certificate";
import { counted, Deadline, type Folder, InputError, listOf, range, Stopped } from "@careset/core";
import type { Netlist } from "@careset/netlist";
import { type CircuitOptions, designsOf } from "../pairing/circuits.ts";
import type { ResetOptions } from "../pairing/resets.ts";
import { pairSubject } from "../pairing/system.ts";
import type { CertificateCheck } from "../problem/result.ts";
import type { Spec } from "../problem/subject.ts";
import { claimsOf, machineOf, NoClaim } from "./claims.ts";
import { MANIFEST, type Manifest, readManifest } from "./manifest.ts";

type Options = CircuitOptions & ResetOptions;
type Part = readonly [Folder, Manifest];

/** The certificate of a folder, or those of the shards in it. */
function partsIn(folder: Folder): Part[] {
  const names = folder.list();
  const own = names?.includes(MANIFEST)
    ? [folder]
    : names?.filter((name) => /^shard-\d+-of-\d+$/.test(name)).map((name) => folder.within(name));
  const parts = (own ?? []).filter((part) => part.list()?.includes(MANIFEST));
  if (parts.length === 0)
    throw new InputError(names ? `there is no ${MANIFEST} in this folder` : "no such folder", { file: folder.path });
  return parts.map((part) => [part, readManifest(part)]);
}

/** Shares cover everything only if they are all the shares of the same claims. */
function checkCover(parts: readonly Part[]): void {
  const keyOf = ({ view, groups, invariant, shard }: Manifest): string =>
    JSON.stringify([view, groups, invariant, shard?.count]);
  const [[, first]] = parts;
  if (parts.some(([, manifest]) => keyOf(manifest) !== keyOf(first)))
    throw new NoClaim("the shards are of different proofs");
  const have = new Set(parts.map(([, { shard }]) => shard?.index ?? 1));
  const missing = range(Math.min(first.shard?.count ?? 1, have.size + 10)).filter((at) => !have.has(at + 1));
  if (missing.length > 0)
    throw new NoClaim(`shards are missing, among them ${listOf(missing.map((at) => `${at + 1}`))}`);
}

/** Writes the claims again from the designs, and checks the stored proofs against those. */
export function checkCertificate(
  folder: Folder,
  given: Spec,
  netlist: Netlist,
  options: Options = {},
): CertificateCheck {
  const { deadline = new Deadline(), match = "auto", tie } = options;
  const parts = partsIn(folder);
  const [[, { view, groups = [], invariant }]] = parts;
  const spec = view && given.form === "netlist" ? (given.synthesisView?.netlist ?? given) : given;
  const report = { folder: folder.path, spec: given.file, netlist: netlist.file };
  if (spec.form === "system" && options.care)
    throw new InputError("a care set goes with a netlist as the specification", { file: spec.file });
  const paired = spec.form === "system" ? pairSubject(spec, netlist, match, tie) : designsOf(spec, netlist, options);
  const claims = new Set<string>();
  try {
    checkCover(parts);
    for (const [part, manifest] of parts) {
      for (const [at, claim] of claimsOf(paired, manifest, options).entries()) {
        const { proof } = manifest.claims[at] ?? {};
        if (proof === undefined) throw new NoClaim(`there is no proof that ${claim.what}`);
        let outcome: { flaw?: string } | undefined;
        const stopped = deadline.guard(() => {
          outcome = { flaw: flawOf(claim, part.read(proof)) };
        });
        if (!outcome) throw new Stopped(stopped ?? "timeout");
        if (outcome.flaw) throw new NoClaim(`${part.path}/${proof}: ${outcome.flaw}`);
        claims.add(claim.what);
      }
    }
  } catch (error) {
    if (!(error instanceof NoClaim)) throw error;
    return { status: "fail", ...report, claims: [...claims], assumes: [], flaw: error.message };
  }
  const assumes = spec === given ? [] : ["the specification is taken as synthesis reads it"];
  if (invariant && !("tied" in paired)) {
    const { resets, cycles } = machineOf(paired, groups, options).start;
    const levels = [...resets].map(([input, level]) => `${paired.inputNames[input]}=${level}`).join(", ");
    assumes.push(
      cycles > 0 ? `runs start after ${levels} for ${counted(cycles, "cycle")}` : "runs start from the initial values",
    );
    if (groups.length > 0)
      assumes.push("a register that this leaves open starts as its partner in the certificate does");
  } else if (groups.length > 0)
    assumes.push(`runs start where each of ${counted(groups.length, "group")} of registers agrees`);
  return { status: "pass", ...report, claims: [...claims], assumes };
}
