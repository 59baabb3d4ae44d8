import { counted, withCommas } from "@careset/core";
import type { CertificateCheck, Verdict } from "@careset/verify";
import { formatSeconds, labelled, type Passage } from "./style.ts";

export function certificatePhrases({ certificate }: Verdict): string[] {
  if (!certificate) return [];
  const { folder, claims, proofBytes, seconds } = certificate;
  return [
    `${folder}: ${counted(claims, "claim")}, ${withCommas(Math.ceil(proofBytes / 1000))} kB of DRAT (${formatSeconds(seconds)})`,
  ];
}

export function checkPassage({ status, folder, spec, netlist, claims, assumes, flaw }: CertificateCheck): Passage {
  const headline = `${folder} ${flaw ? "does not prove" : "proves"} that ${netlist} meets ${spec}`;
  const lines = [
    ...claims.map((claim) => labelled("proved", claim)),
    ...assumes.map((assumption) => labelled("assumes", assumption)),
    ...(flaw ? [labelled("flaw", flaw)] : []),
  ];
  return { status, headline, lines };
}
