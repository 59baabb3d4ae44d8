import { counted, range } from "@careset/core";
import type { EarliestResult, SequenceCheck, SequenceResult, Trace } from "@careset/sequence";
import { assignments } from "../buses.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { homingNote, homingRows, sequenceFacts } from "../text/sequence.ts";
import { shortened } from "../text/style.ts";
import { sequenceWaves, type WaveGroup } from "../waves.ts";
import { chips, facts, note, section, table } from "./parts.ts";
import { drawWaveform, runsOf, signalsOf } from "./waveform.ts";

const [MOST_SIGNALS, MOST_STEPS, MOST_CELLS] = [48, 200, 40_000];

function waveform([inputs, , outputs]: readonly WaveGroup[]): Content {
  const cycles = Math.min(MOST_STEPS, inputs.steps.length - 1);
  const [driven, seen] = [signalsOf(inputs, "in", 0, cycles), signalsOf(outputs, "out", 0, cycles)];
  const specified = driven.filter(({ values }) => values.some((value) => !/^(0b)?-+$/.test(value)));
  const signals = [...specified.slice(0, MOST_SIGNALS), ...seen.slice(0, MOST_SIGNALS / 4)];
  const left = [
    counted(driven.length - specified.length, "input that is always free", "inputs that are always free"),
    counted(specified.length + seen.length - signals.length, "further signal"),
    counted(inputs.steps.length - 1 - cycles, "later cycle"),
  ];
  const leftOut = left.filter((phrase) => !phrase.startsWith("0 "));
  return [
    drawWaveform(signals, 0, cycles),
    specified.some(({ values }) => values.some((value) => /^(0b)?-+$/.test(value))) &&
      note("A dashed box is an input that may have either value."),
    leftOut.length > 0 && note(`Left out: ${leftOut.join(", ")}.`),
  ];
}

/** A row for each flip-flop, those that stay X longest first. */
function drainMap({ registers, states }: Trace): Content {
  const steps = states.length;
  const rows = registers.map((name, at) => {
    const values = states.map((state) => state[at]);
    return { name, runs: runsOf(values), clears: values.lastIndexOf("x") + 1 };
  });
  rows.sort((a, b) => b.clears - a.clears);
  const strip = (content: Content): Markup =>
    markup`<svg viewBox="0 0 ${steps} 1" preserveAspectRatio="none" aria-hidden="true">${content}</svg>`;
  const ticks = range(steps).filter((step) => step % Math.ceil(steps / 24) === 0);
  const axis = markup`<svg role="img" aria-label="Cycles">${ticks.map((step) => markup`<text class="small" x="${((100 * (step + 0.5)) / steps).toFixed(2)}%" y="13" text-anchor="middle">${step}</text>`)}</svg>`;
  const unknown = states.map((state) => state.split("x").length - 1);
  const most = Math.min(
    2000,
    Math.ceil((MOST_CELLS * rows.length) / rows.reduce((sum, { runs }) => sum + runs.length, 0)),
  );
  return [
    note(
      `Red is X, dark blue is 1 and pale is 0. Flip-flops that are X after each cycle: ${shortened(unknown.join(", "), 200)}.`,
    ),
    table(
      "flip-flops",
      ["Flip-flop", "Known from", axis],
      rows,
      ({ name, runs, clears }) => [
        name,
        clears === steps ? markup`<span class="status fail">never</span>` : clears,
        strip(
          runs.map(
            ([value, start, length]) => markup`<rect class="v${value}" x="${start}" width="${length}" height=".9"/>`,
          ),
        ),
      ],
      { most, kind: "map" },
    ),
  ];
}

export function sequenceSections(result: SequenceResult | SequenceCheck): Content {
  const never = result.kind === "check" ? [] : (result.blocking ?? []);
  const [state, homing] = [assignments(result.state ?? {}), result.kind === "check" ? undefined : result.homing];
  return [
    section("The question", facts([["circuit", markup`<code>${result.file}</code>`], ...sequenceFacts(result)])),
    state.length > 0 && section("The end state", chips(state, 2000)),
    homing &&
      section(
        "What each response means",
        table("responses", ["Response", "End state"], homingRows(homing), (row) => row),
        note(`Here ${homingNote(homing)}.`),
      ),
    !result.trace && result.sequence && section("The sequence", note(result.inputs.join(" ")), chips(result.sequence)),
    never.length > 0 && section("Flip-flops that stand in the way", chips(never, 2000)),
    result.trace && [
      section("The sequence", waveform(sequenceWaves(result))),
      section("X draining away", drainMap(result.trace)),
    ],
  ];
}

export function earliestSections({ registers }: EarliestResult): Content {
  const rows = registers.toSorted((a, b) => Number(b.ternary === "never") - Number(a.ternary === "never"));
  return section(
    "The first cycle at which each can be known",
    table("flip-flops", ["Flip-flop", "Exact", "Ternary", "Note"], rows, (row) => [
      row.name,
      row.exact,
      row.ternary,
      row.pessimistic && "X only through pessimism",
    ]),
  );
}
