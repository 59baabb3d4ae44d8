import type { Random } from "@careset/core";

/** BLIF with one cell of one table changed. */
export function withChangedCell(random: Random, blif: string): string {
  const lines = blif
    .replace(/\\\n/g, "")
    .replace(/^\.exdc[\s\S]*/m, ".end\n")
    .split("\n");
  const line = random.pick([...lines.keys()].filter((at) => /^[-01]+ [01]$/.test(lines[at])));
  const cell = random.below(lines[line].length - 2);
  // ABC aborts on a table with a row of dashes only.
  const symbols = /[01]/.test(lines[line].slice(0, cell) + lines[line].slice(cell + 1, -2)) ? "01-" : "01";
  return lines
    .with(line, [...lines[line]].with(cell, random.pick(symbols.replace(lines[line][cell], ""))).join(""))
    .join("\n");
}

/** Counts how our verdicts and ABC's compare, and prints those that are not the same answer. */
export class Tally {
  private readonly counts: Record<string, number> = { pass: 0, fail: 0, undecided: 0, disagreements: 0 };

  add(what: string, ours: string, theirs: string): void {
    const outcome = ours === "unknown" || theirs === "unknown" ? "undecided" : ours === theirs ? ours : "disagreements";
    this.counts[outcome]++;
    if (outcome !== ours) console.log(`${what} is ${ours}, and ABC says ${theirs}`);
  }

  finish(): void {
    console.log(this.counts);
    process.exitCode = this.counts.disagreements > 0 ? 1 : 0;
  }
}
