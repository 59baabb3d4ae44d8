import type { Random } from "@careset/core";

/** Random simulation does not meet one value of so many inputs. */
const RARE_INPUTS = 26;

const linesOf = (blif: string): string[] =>
  blif
    .replace(/\\\n/g, "")
    .replace(/^\.exdc[\s\S]*/m, ".end\n")
    .split("\n");

/** BLIF with one cell of one table changed. */
export function withChangedCell(random: Random, blif: string): string {
  const lines = linesOf(blif);
  const line = random.pick([...lines.keys()].filter((at) => /^[-01]+ [01]$/.test(lines[at])));
  const cell = random.below(lines[line].length - 2);
  // ABC aborts on a table with a row of dashes only.
  const symbols = /[01]/.test(lines[line].slice(0, cell) + lines[line].slice(cell + 1, -2)) ? "01-" : "01";
  return lines
    .with(line, [...lines[line]].with(cell, random.pick(symbols.replace(lines[line][cell], ""))).join(""))
    .join("\n");
}

/** BLIF with one table's output turned for one value of many inputs, so that the provers must find the fault. */
export function withRareTurn(random: Random, blif: string): string {
  const lines = linesOf(blif);
  const all = lines.filter((line) => line.startsWith(".inputs")).flatMap((line) => line.trim().split(/\s+/).slice(1));
  const inputs = random.shuffled(all).slice(0, RARE_INPUTS);
  const line = random.pick([...lines.keys()].filter((at) => /^\.names( +\S+){2}/.test(lines[at])));
  const words = lines[line].trim().split(/\s+/);
  const tables = [
    `.names ${inputs.join(" ")} fault_hit\n${inputs.map(() => random.below(2)).join("")} 1`,
    `.names fault_hit fault_site ${words.at(-1)}\n01 1\n10 1`,
    words.with(-1, "fault_site").join(" "),
  ];
  return lines.with(line, tables.join("\n")).join("\n");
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
