import { writeClaim } from "@careset/certificate";
import { Deadline, type Folder, Stopped, stopReasonOf } from "@careset/core";
import { Workshop } from "@careset/reach";
import type { ChainOptions } from "../chain.ts";
import type { ResetOptions } from "../pairing/resets.ts";
import type { Verdict } from "../problem/result.ts";
import type { Subject } from "../problem/subject.ts";
import { claimsOf, machineOf, NoClaim } from "./claims.ts";
import { findInvariant } from "./invariant.ts";
import { MANIFEST, type Manifest, VERSION } from "./manifest.ts";
import { prove } from "./prove.ts";

type Options = ChainOptions & ResetOptions & Pick<Manifest, "view"> & { readonly share?: Manifest["shard"] };

/** Proves a pass again, from claims that the engines had no part in. One that gets no certificate becomes `unknown`. */
export async function certify(verdict: Verdict, subject: Subject, folder: Folder, options: Options): Promise<Verdict> {
  const started = performance.now();
  try {
    const written = await write(subject, verdict.compared === "outputs", folder, options);
    return {
      ...verdict,
      certificate: { folder: folder.path, ...written, seconds: (performance.now() - started) / 1000 },
    };
  } catch (error) {
    const stopped = stopReasonOf(error);
    if (!stopped && !(error instanceof NoClaim)) throw error;
    const uncertified = error instanceof NoClaim ? error.message : "the proof was not finished";
    return { ...verdict, status: "unknown", stopped: stopped ?? "limit", uncertified };
  } finally {
    folder.discard();
  }
}

async function write(
  subject: Subject,
  isOverTime: boolean,
  folder: Folder,
  options: Options,
): Promise<{ claims: number; proofBytes: number }> {
  const { deadline = new Deadline(), view, share: shard } = options;
  const groups =
    subject.form === "circuit"
      ? subject.groups.map(({ members, by }) => ({ members, isConstant: by === "constant" }))
      : [];
  let manifest: Omit<Manifest, "claims"> = { version: VERSION, view, shard, groups };
  if (isOverTime && subject.form === "circuit") {
    const { machine, start } = machineOf(subject, groups, options);
    const invariant = await findInvariant(machine, start.resets, new Workshop(await options.solver(), deadline));
    if (!invariant) throw new NoClaim("the pass rests on partners at the start that only simulation suggested");
    manifest = { ...manifest, invariant };
  }
  const claims = claimsOf(subject, manifest, options);
  let proofBytes = 0;
  for (const claim of claims) {
    const [cnf, proof] = [folder.begin(`${claim.name}.cnf`), folder.begin(`${claim.name}.drat`)];
    const counted = (bytes: Uint8Array): void => {
      proofBytes += bytes.length;
      proof(bytes);
    };
    let holds: boolean | undefined;
    await deadline.pause();
    const stopped = deadline.guard(() => {
      writeClaim(claim, cnf);
      holds = prove(claim, counted, deadline);
    });
    if (holds === undefined) throw new Stopped(stopped ?? "timeout");
    if (!holds && (shard || isOverTime)) throw new NoClaim(`it could not be shown that ${claim.what}`);
    if (!holds) throw new Error(`the engines passed the designs, but it is not true that ${claim.what}`);
  }
  const listed = claims.map(({ name, what }) => ({ what, cnf: `${name}.cnf`, proof: `${name}.drat` }));
  const { version, ...rest } = manifest;
  folder.begin(MANIFEST)(new TextEncoder().encode(`${JSON.stringify({ version, claims: listed, ...rest })}\n`));
  folder.keep();
  return { claims: claims.length, proofBytes };
}
