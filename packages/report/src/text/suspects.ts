import { counted, formatPlace, listOf } from "@careset/core";
import type { Site, Suspects, Verdict } from "@careset/verify";
import { indented, labelled, type Style, shortened, table } from "./style.ts";

export function suspectsHeading({ singleFix, together }: Suspects): string {
  if (singleFix === "proved") return "Suspects: a change at one that is proved can mend every input";
  if (singleFix === "trace") return "Suspects, ranked only, since the failure takes many cycles";
  if (singleFix !== "none") return "Suspects: a change to any one of these alone mends failing vectors";
  return `Suspects: no single net is enough${together ? "; each failure that was tried is mended at one of these" : ""}`;
}

/** What a suspect is called, where it is, how sure that is, and its source line. */
export function suspectRows({ suspects }: Verdict): string[][] {
  if (!suspects) return [];
  const { gates, blocks, together, vectors, singleFix } = suspects;
  const score = (mends: number, breaks = 0): string =>
    singleFix === "trace" ? "" : `mends ${mends} of ${vectors}${breaks > 0 ? `, breaks ${breaks} passing` : ""}`;
  const row = (site: Site, standing: string): string[] => [
    site.instance === undefined && site.nets && site.nets.length > 1 ? listOf(site.nets, 3) : (site.label ?? site.net),
    `${formatPlace(site)}${site.block ? ` in ${site.block}` : ""}`,
    standing,
    site.text ?? "",
  ];
  return [
    ...(together?.map((site) => row(site, "")) ??
      gates.map((gate) => row(gate, gate.proved ? "proved" : score(gate.mends, gate.breaks)))),
    ...(singleFix === "proved" ? [] : blocks).map(({ block, model, file, mends }) => [
      `block ${block || model}`,
      file,
      score(mends),
      "",
    ]),
  ];
}

export function suspectLines(verdict: Verdict, { width }: Style): string[] {
  const { suspects, repair } = verdict;
  const rows = suspectRows(verdict);
  const listed = table(rows.map((row) => row.slice(0, 3))).flatMap((line, at) =>
    rows[at][3] ? [line, `  | ${shortened(rows[at][3], width - 10)}`] : line,
  );
  const more = (suspects?.singleFixes?.length ?? 0) - rows.length;
  if (more > 0) listed.push(`and ${counted(more, "other place")} proved (--json gives all)`);
  return [
    ...(suspects && rows.length > 0 ? ["", suspectsHeading(suspects), ...indented(listed)] : []),
    ...(repair ? ["", labelled("repair", repair.description)] : []),
    ...(repair?.file ? [labelled("", `verified, and written to ${repair.file}`)] : []),
  ];
}
