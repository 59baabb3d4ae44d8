import { counted, listOf, withCommas } from "@careset/core";
import type { EarliestResult, HomingTable, SequenceCheck, SequenceResult } from "@careset/sequence";
import { assignments, formatBits, groupBuses } from "../buses.ts";
import { labelled, type Passage, STOP_PHRASES, type Style, shortened, table, wrapped } from "./style.ts";

const MOST_ROWS = 40;

function subjectOf({ targets, flipFlops, states, file }: SequenceResult | SequenceCheck | EarliestResult): string {
  if (states) return `the ${counted(states, "state")} of ${file}`;
  return `${targets < flipFlops ? `${withCommas(targets)} of ` : ""}the ${flipFlops === 1 ? "flip-flop" : counted(flipFlops, "flip-flop")} of ${file}`;
}

export function sequenceHeadline(result: SequenceResult | SequenceCheck): string {
  const cycles = counted(result.length ?? 0, "cycle");
  const stop = STOP_PHRASES[result.stopped ?? "limit"];
  if (result.kind === "check") {
    if (result.status === "unknown") return `${stop} before the sequence was checked`;
    if (result.status === "pass") return `this sequence of ${cycles} synchronizes ${subjectOf(result)}`;
    return `this sequence of ${cycles} does not synchronize ${subjectOf(result)} as asked`;
  }
  if (result.status === "none") return `there is no ${result.kind} sequence of any length for ${subjectOf(result)}`;
  if (result.obstacle === "method")
    return `the paper's method finds no sequence for ${subjectOf(result)}, since X never clears in it; --engine auto decides whether there is one`;
  if (result.obstacle)
    return `the paper's method finds no sequence within the limit of ${counted(result.maxLength ?? 0, "cycle")}; --max-length raises it`;
  if (result.status === "unknown")
    return `${stop}; no ${result.kind} sequence is shorter than ${counted(result.lowerBound ?? 1, "cycle")}`;
  const doubt =
    result.stopped === "limit" && result.method === "fragment search" ? "the paper's method proves no bound" : stop;
  const quality = result.shortest ? "none is shorter" : `${doubt}, and none is shorter than ${result.lowerBound}`;
  return `a ${result.kind} sequence of ${cycles} for ${subjectOf(result)}; ${quality}`;
}

/** Facts about the answer, each under a label. */
export function sequenceFacts(result: SequenceResult | SequenceCheck): [label: string, text: string][] {
  const names = (label: string, list: readonly string[] = [], text = ""): [string, string][] =>
    list.length > 0 ? [[label, `${listOf(list, 12)}${text}`]] : [];
  const common = [
    ...names("semantics", [result.semantics]),
    ...names("clock", result.clock ? [result.clock] : []),
    ...names("held", assignments(result.held)),
    ...names("pessimism", result.pessimistic, ": known, though a gate-level simulator shows X"),
  ];
  if (result.kind === "check") return [...common, ...names("unknown", result.unknown), ...names("wrong", result.wrong)];
  return [
    ...common,
    ...names(result.status === "none" ? "proved by" : "found by", result.method ? [result.method] : []),
    ...names("end state", result.endState ? [result.endState] : []),
    ...names("never set", result.neverKnown),
    ...names("blocked", result.neverKnown?.length ? [] : result.blocking, ": no sequence settles these all at once"),
  ];
}

function cut(rows: string[], what: string): string[] {
  return rows.length > MOST_ROWS + 1
    ? [
        ...rows.slice(0, MOST_ROWS + 1),
        `and ${counted(rows.length - MOST_ROWS - 1, `more ${what}`)} (--json gives all)`,
      ]
    : rows;
}

/** A column for each bus that is ever specified, where those fit; otherwise the plain strings. */
function sequenceLines(inputs: readonly string[], sequence: readonly string[], style: Style): string[] {
  const columns = groupBuses(inputs).map(({ label, members }) => [
    label,
    ...sequence.map((vector) => formatBits(members.map((at) => vector[at]).join(""))),
  ]);
  const specified = columns.filter(([, ...cells]) => cells.some((cell) => /[^-]/.test(cell.replace(/^0[xb]/, ""))));
  const rows = table(
    ["cycle", ...sequence.map((_, cycle) => String(cycle + 1))].map((first, row) => [
      first,
      ...specified.map((column) => column[row]),
    ]),
  );
  const others =
    specified.length < columns.length
      ? [specified.length > 0 ? "other inputs may have any value" : "the inputs may have any value"]
      : [];
  if (rows.every((row) => row.length < style.width - 2)) return [...cut(rows, "cycle"), ...others];
  return [
    ...wrapped("inputs", inputs, style),
    ...cut(
      ["", ...sequence.map((vector, cycle) => labelled(`cycle ${cycle + 1}`, shortened(vector, 400)))],
      "cycle",
    ).slice(1),
  ];
}

export function homingRows({ registers, rows }: HomingTable): string[][] {
  return rows.map(({ response, state }) => [
    response.join(" "),
    assignments(Object.fromEntries(registers.map((name, at) => [name, state[at]]))).join(" "),
  ]);
}

export function homingNote({ outputs, complete }: HomingTable): string {
  const cut = complete ? "" : "; there are more responses than are listed";
  return `a response is ${listOf(outputs, 12) || "nothing"} in each cycle, with free inputs at 0${cut}`;
}

function homingLines(homing: HomingTable, { width }: Style): string[] {
  const rows = homingRows(homing).map((row) => row.map((cell) => shortened(cell, 2 * width)));
  return [...cut(table([["response", "end state"], ...rows]), "response"), homingNote(homing)];
}

export function sequencePassage(result: SequenceResult | SequenceCheck, style: Style): Passage {
  const lines = [
    ...sequenceFacts(result).map(([label, text]) => labelled(label, text)),
    ...(result.sequence ? ["", ...sequenceLines(result.inputs, result.sequence, style)] : []),
    ...(result.state && Object.keys(result.state).length > 0
      ? ["", ...wrapped("end state", assignments(result.state), style)]
      : []),
    ...(result.kind !== "check" && result.homing ? ["", ...homingLines(result.homing, style)] : []),
  ];
  return { status: result.status, headline: sequenceHeadline(result), lines };
}

export function earliestPassage(result: EarliestResult): Passage {
  const rank = (cycles: number | string): number =>
    typeof cycles === "number" ? cycles : cycles === "never" ? 2e9 : 1e9;
  const sorted = result.registers.toSorted(
    (a, b) => rank(b.exact) - rank(a.exact) || rank(b.ternary) - rank(a.ternary),
  );
  const rows = sorted.map(({ name, exact, ternary, pessimistic }) => [
    name,
    String(exact),
    String(ternary),
    pessimistic ? "X only through pessimism" : "",
  ]);
  const known = result.registers.filter((entry) => typeof entry[result.semantics] === "number").length;
  const headline = `${withCommas(known)} of ${subjectOf(result)} can each be made known${result.stopped ? `; ${STOP_PHRASES[result.stopped]}` : ""}`;
  return {
    status: result.status,
    headline,
    lines: cut(table([["flip-flop", "exact", "ternary", ""], ...rows]), "flip-flop"),
  };
}
