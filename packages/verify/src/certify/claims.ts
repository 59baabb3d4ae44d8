import {
  type Claim,
  type Group,
  inductionClaims,
  Machine,
  miterClaim,
  shareOf,
  systemClaim,
} from "@careset/certificate";
import { findClocking } from "../pairing/clocking.ts";
import { liveRegisters } from "../pairing/designs.ts";
import { chooseStart, type ResetOptions } from "../pairing/resets.ts";
import type { Start } from "../problem/sequential.ts";
import type { Designs, SystemSubject } from "../problem/subject.ts";
import type { Manifest } from "./manifest.ts";

/** Why there can be no claim. */
export class NoClaim extends Error {}

export function machineOf(
  designs: Designs,
  groups: readonly Group[],
  options: ResetOptions,
): { machine: Machine; start: Start } {
  const live = liveRegisters(designs);
  const clocking = findClocking(designs, live);
  if (!clocking?.isPlain)
    throw new NoClaim(
      "outputs over time are certified only for flip-flops on one clock edge, with no asynchronous control",
    );
  const start = chooseStart(designs, live, clocking, options);
  return { machine: new Machine(designs, start, groups), start };
}

function checkFit(designs: Designs, { groups = [] }: Omit<Manifest, "claims">): void {
  const members = groups.flatMap((group) => group.members);
  const keys = new Set(members.map(({ side, index }) => side + index));
  if (keys.size < members.length || members.some(({ side, index }) => index >= designs[side].registers.length))
    throw new NoClaim("the pairing does not fit the registers of these designs");
}

/** Writes the claims for two designs, with the pairing or the invariant of a certificate. */
export function claimsOf(
  paired: SystemSubject | Designs,
  manifest: Omit<Manifest, "claims">,
  options: ResetOptions,
): Claim[] {
  const { groups = [], invariant, shard } = manifest;
  const whole = (): Claim[] => {
    if ("tied" in paired) return [systemClaim(paired)];
    checkFit(paired, manifest);
    if (!invariant) return [miterClaim(paired, groups)];
    const { machine } = machineOf(paired, groups, options);
    let count = 1 + paired.inputNames.length + machine.owners.length;
    for (const step of invariant.steps) {
      if (step.some((literal) => literal >= 2 * count)) throw new NoClaim("the invariant does not fit these designs");
      if (step.length === 2) count++;
    }
    return inductionClaims(machine, invariant);
  };
  return whole().map((claim) => (shard ? shareOf(claim, shard.index, shard.count) : claim));
}
