import type { Group, Invariant } from "@careset/certificate";
import { decode, type Folder, InputError, messageOf } from "@careset/core";
import type { Shard } from "../problem/shard.ts";

export const MANIFEST = "certificate.json";
export const VERSION = 1;
const STEMS = ["start", "step", "outputs"];

/** `certificate.json`. Nothing in it is trusted: it only says which claims to write. */
export interface Manifest {
  readonly version: number;
  readonly claims: readonly { readonly what: string; readonly cnf: string; readonly proof: string }[];
  /** The specification is taken as synthesis reads it. */
  readonly view?: "synthesis";
  readonly groups?: readonly Group[];
  readonly invariant?: Invariant;
  readonly shard?: Shard;
}

export function folderOfShard(folder: Folder, shard: Shard | undefined): Folder {
  return shard ? folder.within(`shard-${shard.index}-of-${shard.count}`) : folder;
}

/** An earlier certificate must not be taken for this run's. */
export function removeCertificate(folder: Folder): void {
  if (!folder.list()?.includes(MANIFEST)) return;
  for (const name of [MANIFEST, ...STEMS.flatMap((stem) => [`${stem}.cnf`, `${stem}.drat`])]) folder.remove(name);
}

const isCount = (value: unknown, least = 0): boolean => Number.isSafeInteger(value) && (value as number) >= least;
const isList = <T>(value: readonly T[] | undefined, holds: (item: T) => unknown): boolean =>
  Array.isArray(value) && value.every((item) => item !== null && holds(item));

export function readManifest(folder: Folder): Manifest {
  const place = { file: `${folder.path}/${MANIFEST}` };
  const text = Array.from(folder.read(MANIFEST), (chunk) => decode(chunk)).join("");
  let manifest: Manifest;
  try {
    manifest = JSON.parse(text) ?? {};
  } catch (error) {
    throw new InputError(`this is not JSON: ${messageOf(error)}`, place);
  }
  const { version, claims, groups = [], invariant, shard } = manifest;
  if (version !== VERSION) throw new InputError(`only certificates of version ${VERSION} can be read`, place);
  const faults = {
    claims: !isList(claims, ({ proof }) => typeof proof === "string" && /^\w[\w.-]*$/.test(proof)),
    groups: !isList(groups, ({ members }) =>
      isList(
        members,
        ({ side, index, flip }) => ["spec", "netlist"].includes(side) && isCount(index) && [0, 1].includes(flip),
      ),
    ),
    invariant:
      invariant !== undefined &&
      !(
        isCount(invariant?.depth, 1) &&
        invariant.depth <= 64 &&
        isList(invariant.steps, (step) => isList(step, (literal) => isCount(literal)) && step.length >= 2)
      ),
    shard: shard !== undefined && !(isCount(shard?.index, 1) && isCount(shard.count, shard.index)),
  };
  const [field] = Object.entries(faults).find(([, isWrong]) => isWrong) ?? [];
  if (field) throw new InputError(`the field '${field}' is malformed`, { ...place, path: field });
  return manifest;
}
