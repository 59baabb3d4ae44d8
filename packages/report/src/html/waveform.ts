import { range } from "@careset/core";
import { formatBits, groupBuses } from "../buses.ts";
import { type Content, markup } from "../markup.ts";
import { printable, shortened } from "../text/style.ts";
import type { WaveGroup } from "../waves.ts";
import { scrolling } from "./parts.ts";

export const LABEL = 170;
const ROW = 22;

export interface Signal {
  readonly label: string;
  /** A word beside the label. */
  readonly role: string;
  readonly isBus: boolean;
  readonly values: readonly string[];
}

/** Stretches of equal values, as the value, the first step and the number of steps. */
export function runsOf(values: readonly string[]): [string, number, number][] {
  const starts = range(values.length).filter((step) => values[step] !== values[step - 1]);
  return starts.map((start, at) => [values[start], start, (starts[at + 1] ?? values.length) - start]);
}

export function signalsOf({ names, steps }: WaveGroup, role: string, first: number, cycles: number): Signal[] {
  return groupBuses(names).map(({ label, members }) => ({
    label,
    role,
    isBus: members.length > 1,
    values: range(cycles).map((cycle) => formatBits(members.map((at) => steps[first + cycle][at]).join(""))),
  }));
}

export function drawWaveform(signals: readonly Signal[], first: number, cycles: number): Content {
  const step = Math.max(
    Math.min(80, Math.floor(880 / cycles)),
    14 + 7.3 * Math.max(2, ...signals.flatMap(({ values }) => values.map((value) => Math.min(value.length, 24)))),
  );
  const height = (signals.length + 1) * ROW + 4;
  const grid = range(cycles).map(
    (cycle) =>
      markup`<path class="grid" d="M${LABEL + cycle * step},0v${height}"/><text class="small" x="${LABEL + (cycle + 0.5) * step}" y="13" text-anchor="middle">${first + cycle + 1}</text>`,
  );
  const rows = signals.map(({ label, isBus, values, role }, index) => {
    const spans = runsOf(values).map(([value, start, length]) => {
      const [x, width] = [LABEL + start * step, length * step];
      if (!isBus && /[01]/.test(value))
        return markup`<path class="wave" d="M${x},${values[start - 1] === "0" ? 18 : values[start - 1] === "1" ? 4 : value === "1" ? 4 : 18}V${value === "1" ? 4 : 18}h${width}"/>`;
      const kind = /^(0b)?-+$/.test(value) ? "free-span" : /x/.test(value.replace(/^0x/, "")) ? "unknown-span" : "bus";
      return markup`<rect class="${kind}" x="${x + 1}" y="4" width="${width - 2}" height="14" rx="4"/><text class="small" x="${x + width / 2}" y="15" text-anchor="middle">${shortened(value, 24)}</text>`;
    });
    return markup`<g transform="translate(0,${(index + 1) * ROW})"><text y="15">${shortened(printable(label), 18)}</text><text class="small" x="${LABEL - 6}" y="15" text-anchor="end">${role}</text>${spans}</g>`;
  });
  return scrolling(
    "Waveform",
    markup`<svg role="img" aria-label="Waveform" width="${LABEL + cycles * step + 2}" height="${height}">${grid}${rows}</svg>`,
  );
}
