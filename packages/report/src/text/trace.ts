import { counted, listOf } from "@careset/core";
import type { Counterexample, Verdict } from "@careset/verify";
import { assignments } from "../buses.ts";
import { labelled, type Style, wrapped } from "./style.ts";

const [FIRST_SHOWN, LAST_SHOWN] = [4, 10];

/** The start states that an answer rests on, and what else comparing over time has to say. */
export function startPhrases({ compared, start, depth, unsettled, suggestedReset }: Verdict): string[] {
  const searched = depth === undefined ? [] : [`no output differs in the first ${counted(depth, "cycle")}`];
  if (!start) return compared ? ["any state in which paired registers agree", ...searched] : [];
  const { inputs = {}, cycles = 0, guessed, assumedEqual } = start;
  const reset = `after ${assignments(inputs).join(" ")} for ${counted(cycles, "cycle")}${guessed ? " (guessed; --reset names it)" : ""}`;
  const flags = Object.entries(suggestedReset ?? {}).map(([name, level]) => `--reset ${name}=${level}`);
  return [
    `${start.kind === "reset" ? reset : "the initial values"}${assumedEqual > 0 ? `, with ${counted(assumedEqual, "unsettled register")} equal on both sides` : ""}`,
    ...(flags.length > 0
      ? [`the designs agree after a reset; if one always comes first, give ${flags.join(" ")}`]
      : []),
    ...searched,
    ...(unsettled?.length
      ? [`nothing settles or pairs these registers of the specification: ${listOf(unsettled)}`]
      : []),
  ];
}

export function stepNoun({ stepping }: Counterexample): string {
  return stepping === "events" ? "step" : "cycle";
}

export function traceFacts(found: Counterexample): [label: string, text: string][] {
  const { trace = [], stepping, diverged } = found;
  const how = stepping === "events" ? "; the clocks change only as shown" : "";
  const parted = diverged && `${listOf(diverged.registers)}, in ${stepNoun(found)} ${diverged.step}`;
  return [
    ["reached", `in ${stepNoun(found)} ${trace.length} from power-up${how}`],
    ...(parted ? [["diverged", parted] as [string, string]] : []),
  ];
}

/** The steps in which an input changes, each with what changes. */
export function traceLines(found: Counterexample, style: Style): string[] {
  const { trace, powerUp } = found;
  if (!trace) return [];
  const levels = trace.map((inputs) => assignments(inputs));
  const changes = levels.flatMap((now, step) => {
    const changed = now.filter((assignment, at) => assignment !== levels[step - 1]?.[at]);
    return changed.length > 0 ? [wrapped(`${stepNoun(found)} ${step + 1}`, changed, style, 2)] : [];
  });
  const hidden = changes.length - FIRST_SHOWN - LAST_SHOWN;
  if (hidden > 1)
    changes.splice(FIRST_SHOWN, hidden, [labelled("", `(${hidden} more changes; --vcd and --json give all)`)]);
  return [
    ...traceFacts(found).map(([label, text]) => labelled(label, text)),
    ...(powerUp ? wrapped("power-up", assignments(powerUp), style, 2) : []),
    ...changes.flat(),
  ];
}
