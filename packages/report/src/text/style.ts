import { withCommas } from "@careset/core";

/** How to set text for a terminal. */
export interface Style {
  readonly colour: boolean;
  readonly width: number;
}

export const PLAIN: Style = { colour: false, width: 100 };

const COLOURS: Record<string, number> = { pass: 32, found: 32, done: 32, fail: 31, none: 31, error: 31, unknown: 33 };

/** Spells out characters that a terminal would act on or that reorder text, so that a name stays text. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to find
  return text.replace(/[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, (character) => {
    const code = character.charCodeAt(0);
    return code < 256 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
  });
}

/** A report as plain lines under a headline. Every line passes through `printable` when it is set. */
export interface Passage {
  readonly status?: string;
  readonly headline: string;
  readonly lines: readonly string[];
}

export function setPassage({ status, headline, lines }: Passage, style: Style): string {
  const word = printable(status?.toUpperCase() ?? "");
  const badge = style.colour && status ? `\x1b[1;${COLOURS[status] ?? 39}m${word}\x1b[0m` : word;
  const body = lines.map((line) => (line === "" ? "" : `  ${printable(line).trimEnd()}`));
  return `${[`${badge}${status ? "  " : ""}${printable(headline)}`, ...body].join("\n")}\n`;
}

const LABEL_WIDTH = 10;

export function labelled(label: string, text: string): string {
  return `${label.padEnd(LABEL_WIDTH - 1)} ${text}`;
}

/** Words under one label, wrapped to the width and cut with a count after some lines. */
export function wrapped(label: string, words: readonly string[], { width }: Style, mostLines = 6): string[] {
  const lines: string[] = [];
  for (const [index, word] of words.entries()) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width - LABEL_WIDTH - 5) lines[last] += ` ${word}`;
    else if (lines.push(lines.length < mostLines ? word : `and ${withCommas(words.length - index)} more`) > mostLines)
      break;
  }
  return lines.map((line, at) => labelled(at === 0 ? label : "", line));
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

export function table(rows: readonly (readonly string[])[]): string[] {
  const widths =
    rows[0]?.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0)) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

export function shortened(text: string, most = 72): string {
  return text.length > most ? `${text.slice(0, most - 3)}...` : text;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  return seconds < 120 ? `${seconds.toFixed(1)} s` : `${Math.round(seconds / 60)} min`;
}

export const STOP_PHRASES = {
  timeout: "the time ran out",
  interrupt: "the run was interrupted",
  memory: "memory ran out",
  unpaired: "some registers have no partner",
  unsettled: "a difference rests on registers that nothing settles",
  oscillation: "a loop of latches may never settle",
  caveat: "a simulator and synthesis may read the RTL differently",
  missing: "shards are missing",
  limit: "the chosen method or limits allow no more",
};
