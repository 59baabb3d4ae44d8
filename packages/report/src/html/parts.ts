import { counted } from "@careset/core";
import { type Content, type Markup, markup } from "../markup.ts";

export function section(title: string, ...body: Content[]): Markup {
  return markup`<section><h2>${title}</h2>${body}</section>\n`;
}

export function facts(rows: readonly (readonly [string, Content])[]): Markup {
  return markup`<dl>${rows.map(([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
}

export function note(text: Content): Markup {
  return markup`<p class="note">${text}</p>`;
}

export function chips(words: readonly string[], most = 600): Markup {
  const rest = words.length > most && `and ${counted(words.length - most, "other")}`;
  return markup`<div class="chips" tabindex="0">${words.slice(0, most).map((word) => markup`<code>${word}</code>`)}${rest}</div>`;
}

/** A region that scrolls by itself, and by keyboard, so that the page never scrolls sideways. */
export function scrolling(label: string, content: Content, kind = ""): Markup {
  return markup`<div class="scroll ${kind}" tabindex="0" role="region" aria-label="${label}">${content}</div>`;
}

/** A long table gets a filter, and is cut with a count. */
export function table<Row>(
  label: string,
  head: readonly Content[],
  rows: readonly Row[],
  cells: (row: Row) => readonly Content[],
  { most = 2000, kind = "" } = {},
): Markup {
  const body = rows.slice(0, most).map((row) => markup`<tr>${cells(row).map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  return markup`${rows.length > 8 && markup`<input type="search" placeholder="Filter" aria-label="Filter ${label}">`}${scrolling(
    label,
    markup`<table class="${kind}"><thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead><tbody>${body}</tbody></table>`,
  )}${rows.length > most && note(`${counted(rows.length - most, "further row is", "further rows are")} left out; the JSON output has all.`)}`;
}
