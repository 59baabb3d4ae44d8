import { counted, formatPlace, withCommas } from "@careset/core";
import type { Counterexample, Evidence, Schematic, Verdict } from "@careset/verify";
import { assignments } from "../buses.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { formatSeconds } from "../text/style.ts";
import { suspectRows, suspectsHeading } from "../text/suspects.ts";
import { startPhrases, traceFacts } from "../text/trace.ts";
import {
  caveatPhrases,
  counterexampleTitle,
  demandPhrase,
  designPhrase,
  neededInputs,
  pairingPhrases,
  rowPhrase,
  UNREACHABLE,
} from "../text/verdict.ts";
import { verdictWaves } from "../waves.ts";
import { drawGraph } from "./graph.ts";
import { chips, facts, note, section, table } from "./parts.ts";
import { drawWaveform, type Signal, signalsOf } from "./waveform.ts";

const MOST_COUNTEREXAMPLES = 40;
const [MOST_SIGNALS, MOST_STEPS] = [40, 1000];
/** Suspects of this rank and below look alike. */
const FAINTEST = 2;
const ORDER = ["fail", "unknown", "pass", "free"];

function schematicOf({ nodes, coneSize }: Schematic, { suspects }: Verdict): Content {
  const block = suspects?.singleFix === "proved" ? undefined : suspects?.blocks[0]?.block;
  const boxes = nodes.map((node) => ({
    title: node.name || node.symbol,
    caption: [
      node.suspect === undefined ? [] : `suspect ${node.suspect + 1}`,
      node.name ? node.symbol : `line ${node.line ?? "?"}`,
      node.hidden > 0 ? `+${node.hidden} in` : [],
    ]
      .flat()
      .join(" · "),
    tooltip: `${node.name} = ${node.value}, ${node.symbol}, ${formatPlace(node)}${node.block ? ` in ${node.block}` : ""}`,
    kind:
      node.suspect !== undefined
        ? `suspect rank${Math.min(node.suspect, FAINTEST)}`
        : block && node.block === block
          ? "block"
          : "",
    value: node.value,
    from: node.fanins,
  }));
  const captions = [
    `${nodes.length} of the ${counted(coneSize, "net")} in the cone: those that decide the value.`,
    nodes.some(({ hidden }) => hidden > 0) && '"+n in" counts deciding fanins that are left out.',
    nodes.some(({ suspect }) => suspect !== undefined) &&
      "Suspects have a red border, the stronger the higher their rank.",
    boxes.some(({ kind }) => kind === "block") && `Gates of the suspect block ${block} are tinted.`,
  ];
  return [drawGraph("The gates that decide the wrong value", boxes, "right"), note(captions.filter(Boolean).join(" "))];
}

/** Each output of the netlist below that of the specification, the wrong one first, and then the registers. */
function traceOf(found: Counterexample, verdict: Verdict, evidence: Evidence): Content {
  const groups = verdictWaves({ ...verdict, counterexamples: [found] }, evidence);
  const total = found.trace?.length ?? 0;
  const cycles = Math.min(MOST_STEPS, total);
  const signals = (scope: string, role: string): Signal[] =>
    groups.filter((group) => group.scope === scope).flatMap((group) => signalsOf(group, role, total - cycles, cycles));
  const wanted = signals("spec_outputs", "spec");
  const differs = ([a, b]: Signal[]): number => Number(a.values.at(-1) !== b.values.at(-1));
  const outputs = signals("outputs", "impl")
    .map((signal, at) => [wanted[at], signal])
    .sort((a, b) => differs(b) - differs(a));
  const registers = [...signals("spec_registers", "spec"), ...signals("registers", "impl")].sort((a, b) =>
    a.label.localeCompare(b.label),
  );
  const parts = [signals("inputs", "in"), outputs.flat(), registers];
  const isCut = cycles < total || parts.some((part) => part.length > MOST_SIGNALS);
  return [
    drawWaveform(
      parts.flatMap((part) => part.slice(0, MOST_SIGNALS)),
      total - cycles,
      cycles,
    ),
    isCut && note("Some signals or early cycles are left out here; --vcd gives all."),
  ];
}

function counterexampleOf(found: Counterexample, index: number, verdict: Verdict, evidence: Evidence): Markup {
  const schematic = evidence.schematic(found);
  const rows: [string, Content][] = [
    ["Demand", markup`<code>${demandPhrase(found, verdict)}</code>`],
    ["Inputs", chips(assignments(found.inputs))],
  ];
  if (found.cube.includes("-")) rows.push(["Fails whenever", chips(neededInputs(found, verdict))]);
  if (found.registers) rows.push(["Registers", [chips(assignments(found.registers)), note(UNREACHABLE)]]);
  if (found.trace)
    rows.push(
      ...traceFacts(found).map(([label, text]): [string, Content] => [label[0].toUpperCase() + label.slice(1), text]),
    );
  if (found.powerUp) rows.push(["Power-up", chips(assignments(found.powerUp))]);
  return markup`<details ${index === 0 && "open"}><summary>${counterexampleTitle(found)}</summary>${facts(rows)}${found.trace && traceOf(found, verdict, evidence)}${schematic && schematicOf(schematic, verdict)}</details>`;
}

export function verdictSections(verdict: Verdict, evidence: Evidence): Content {
  const { spec, netlist, counterexamples, contradictions, obligations } = verdict;
  const suspects = suspectRows(verdict);
  const unshown = counterexamples.length - MOST_COUNTEREXAMPLES;
  const { repair } = verdict;
  const compared = [
    section(
      "What was compared",
      facts([
        ["Specification", markup`<code>${spec.file}</code> &middot; ${designPhrase(spec)}`],
        ["Netlist", markup`<code>${netlist.file}</code> &middot; ${designPhrase(netlist)}`],
        ["Paired", pairingPhrases(verdict).map((phrase) => markup`<div>${phrase}</div>`)],
        ...(verdict.compared
          ? [["Start", startPhrases(verdict).map((phrase) => markup`<div>${phrase}</div>`)] as [string, Content]]
          : []),
      ]),
    ),
    verdict.caveats && section("Caveats", caveatPhrases(verdict).map(note)),
  ];
  return [
    contradictions.slice(0, MOST_COUNTEREXAMPLES).map(({ output, on, off, cube }) =>
      section(
        "The specification contradicts itself",
        facts([
          ["Output", output],
          ["At", markup`<code>${cube}</code>`],
          ["Wants 1", rowPhrase(on, spec.file)],
          ["Wants 0", rowPhrase(off, spec.file)],
        ]),
      ),
    ),
    counterexamples.length > 0 &&
      section(
        "Counterexamples",
        counterexamples
          .slice(0, MOST_COUNTEREXAMPLES)
          .map((found, index) => counterexampleOf(found, index, verdict, evidence)),
        unshown > 0 && note(`${withCommas(unshown)} more are in the JSON output.`),
      ),
    repair &&
      section(
        "Repair",
        markup`<p>${repair.description.split("`").map((part, at) => (at % 2 ? markup`<code>${part}</code>` : part))}</p>`,
        repair.file && note(`Verified, and written to ${repair.file}.`),
      ),
    verdict.suspects &&
      suspects.length > 0 &&
      section(
        "Suspects",
        note(`${suspectsHeading(verdict.suspects).replace(/^Suspects[:,] (.)/, (_, first) => first.toUpperCase())}.`),
        table(
          "suspects",
          ["Where", "Rank", "Place", "Standing", "Source line"],
          [...suspects.entries()],
          ([at, [name, place, standing, text]]) => [
            name,
            markup`<span class="rank rank${Math.min(at, FAINTEST)}">${at + 1}</span>`,
            place,
            standing,
            markup`<code>${text}</code>`,
          ],
        ),
      ),
    compared,
    section(
      "Engines",
      table(
        "engines",
        ["Engine", "Share", "Proved", "Refuted outputs", "Left open", "Time"],
        verdict.engines,
        ({ name, proved, refuted, open, seconds }) => [
          name,
          markup`<meter max="${obligations.total}" value="${proved}" aria-label="Share proved"></meter>`,
          withCommas(proved),
          refuted,
          withCommas(open),
          formatSeconds(seconds),
        ],
      ),
    ),
    section(
      "Outputs",
      table(
        "outputs",
        ["Output", "Status", "Obligations", "Open"],
        verdict.outputs.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status)),
        (output) => [
          output.name,
          markup`<span class="status ${output.status}">${output.status}</span>`,
          withCommas(output.obligations),
          withCommas(output.open),
        ],
      ),
    ),
  ];
}
