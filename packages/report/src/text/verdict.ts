import { counted, formatPlace, listOf, withCommas } from "@careset/core";
import type {
  Consistency,
  ContradictionReport,
  Counterexample,
  DesignReport,
  EngineReport,
  PairingReport,
  RegisterReport,
  RowReference,
  Verdict,
} from "@careset/verify";
import { assignments } from "../buses.ts";
import { certificatePhrases } from "./certificate.ts";
import {
  formatSeconds,
  indented,
  labelled,
  type Passage,
  STOP_PHRASES,
  type Style,
  shortened,
  table,
  wrapped,
} from "./style.ts";
import { suspectLines } from "./suspects.ts";
import { startPhrases, traceLines } from "./trace.ts";

const MOST_COUNTEREXAMPLES = 5;
const MOST_CAVEATS = 8;
const VECTOR_LEGEND = [
  "(one character a row; a net is 0, 1 or - for X; then an output's marks:",
  " + meets the row, ! breaks it, ? is X on it, . nothing is demanded)",
];

export function designPhrase({ type, rows, gates, registers, states, inputs, outputs, readBy }: DesignReport): string {
  if (states) return [counted(inputs, "input"), counted(outputs, "output"), counted(states, "state")].join(", ");
  const body = rows === undefined ? counted(gates ?? 0, "gate") : `${counted(rows, "row")} of type ${type}`;
  return [
    counted(inputs, "input"),
    counted(outputs, "output"),
    body,
    ...(registers ? [counted(registers, "register")] : []),
    ...(readBy ? [`by ${readBy.frontEnd} of Yosys ${/^[\d.]*\d/.exec(readBy.version)?.[0]}`] : []),
  ].join(", ");
}

export function caveatPhrases({ caveats = [] }: Verdict): string[] {
  const shown = caveats
    .slice(0, MOST_CAVEATS)
    .map(({ message, file, line }) => `${file}${line ? `:${line}` : ""}: ${message}`);
  return caveats.length > MOST_CAVEATS
    ? [...shown, `and ${caveats.length - MOST_CAVEATS} more; --json gives all`]
    : shown;
}

/** What a pass rests on, and what was left out. */
function assumptionPhrases({ ties, powerPorts, blackBoxes = [], spec, netlist }: Verdict): string[] {
  const levels = (ports: Readonly<Record<string, number>>): string => assignments(ports).join(", ");
  const boxes = blackBoxes.map(({ instance, module }) => `${instance} (${module})`);
  const [cells, pins] = (["cells", "powerPins"] as const).map(
    (field) => (spec.dropped?.[field] ?? 0) + (netlist.dropped?.[field] ?? 0),
  );
  return [
    ...(ties ? [`tied: ${levels(ties)}`] : []),
    ...(boxes.length > 0 ? [`black boxes, with their inputs compared: ${boxes.join(", ")}`] : []),
    ...(powerPorts ? [`power ports: ${levels(powerPorts)}`] : []),
    ...(cells + pins > 0
      ? [`dropped ${counted(cells, "cell")} without a function and ${counted(pins, "power pin")}`]
      : []),
  ];
}

export function pairingPhrases(verdict: Verdict): string[] {
  const { pairing, care, ties, powerPorts } = verdict;
  const isFree = (name: string): boolean => !Object.hasOwn({ ...ties, ...powerPorts }, name);
  const notes = (noun: string, { renamed, onlyInSpec, onlyInNetlist }: PairingReport, lonely: string): string[] => [
    ...(renamed.length > 0
      ? [
          `${noun}s with different names: ${listOf(
            renamed.map((names) => names.join(" = ")),
            4,
          )}`,
        ]
      : []),
    ...(onlyInSpec.length > 0 ? [`${lonely} ${noun}s of the specification alone: ${listOf(onlyInSpec)}`] : []),
    ...(onlyInNetlist.length > 0 ? [`${lonely} ${noun}s of the netlist alone: ${listOf(onlyInNetlist)}`] : []),
  ];
  const { inputs, outputs } = pairing;
  return [
    `${counted(inputs.paired, "input")} by ${inputs.by}, ${counted(outputs.paired, "output")} by ${outputs.by}`,
    ...notes(
      "input",
      { ...inputs, onlyInSpec: inputs.onlyInSpec.filter(isFree), onlyInNetlist: inputs.onlyInNetlist.filter(isFree) },
      "unused",
    ),
    ...notes("output", outputs, "NOT CHECKED:"),
    ...(pairing.registers && !verdict.spec.states ? registerPhrases(pairing.registers) : []),
    ...(care ? [`only on the inputs that ${care} allows`] : []),
    ...assumptionPhrases(verdict),
  ];
}

function registerPhrases({ byName, byProof, merged, constant, onlyInSpec, onlyInNetlist }: RegisterReport): string[] {
  const lists: [string, readonly string[]][] = [
    ["merged registers", merged.map((names) => names.join(" = "))],
    ["constant registers", constant],
    ["unpaired registers of the specification", onlyInSpec],
    ["unpaired registers of the netlist", onlyInNetlist],
  ];
  return [
    `${counted(byName, "register")} by name, ${withCommas(byProof)} by proof`,
    ...lists.flatMap(([label, names]) => (names.length > 0 ? `${label}: ${listOf(names)}` : [])),
  ];
}

export function enginePhrase({ name, proved, refuted, open, seconds }: EngineReport): string {
  const failures = refuted > 0 ? `, refuted ${counted(refuted, "output")}` : "";
  return `${name} proved ${withCommas(proved)}${failures}, left ${withCommas(open)} open (${formatSeconds(seconds)})`;
}

/** An engine's report, with the vectors and pieces that were asked for. */
export function enginePassage(report: EngineReport): Passage {
  const vectors = Object.entries(report.vectors ?? {}).map(([name, vector]) => [
    name,
    shortened(vector),
    shortened(report.outcomes?.[name] ?? ""),
  ]);
  const pieces = (report.pieces ?? []).map(({ output, cube, piece }) => [output, cube, `has the piece ${piece}`]);
  const legend = vectors.length > 0 ? VECTOR_LEGEND : [];
  return { headline: enginePhrase(report), lines: [...table(vectors), ...legend, ...table(pieces)] };
}

export function rowPhrase({ row, line, inputs, outputs, fixes }: RowReference, file: string): string {
  // A wide row is mostly dashes, and is easier to read by name.
  const text =
    inputs.length + outputs.length <= 72
      ? `${inputs} ${outputs}`
      : `where ${shortened(assignments(fixes).join(" "), 160) || "any inputs"}`;
  return `row ${row}${line > 0 ? ` (${file}:${line})` : ""}: ${text}`;
}

export function verdictHeadline(verdict: Verdict): string {
  const { shard, shards, status } = verdict;
  if (shard)
    return `PARTIAL, shard ${shard.index} of ${shard.count} only: ${status === "pass" ? "its share holds, which proves nothing until all shards are merged" : findingOf(verdict)}`;
  const missing = shards?.missing.length ? `; missing: ${listOf(shards.missing.map(String), 40)}` : "";
  return `${findingOf(verdict)}${shards ? ` (${counted(shards.count, "shard")}${missing})` : ""}`;
}

function findingOf(verdict: Verdict): string {
  const { status, spec, netlist, outputs, obligations, stopped, counterexamples, uncertified } = verdict;
  if (uncertified) return `the engines found no difference, but there is no certificate: ${uncertified}`;
  if (status === "pass") return `${netlist.file} meets ${spec.file} wherever it cares`;
  if (stopped === "caveat")
    return `${netlist.file} meets ${spec.file} only with caveats, which --strict does not allow`;
  const failing = outputs.filter((output) => output.status === "fail").length;
  if (status === "fail" && counterexamples[0]?.trace)
    return `${netlist.file} breaks ${spec.file} on ${listOf(counterexamples.map(({ output }) => output))}`;
  if (status === "fail")
    return `${netlist.file} breaks ${spec.file} on ${withCommas(failing)} of ${counted(outputs.length, outputs.length > spec.outputs ? "check" : "output")}`;
  return `${STOP_PHRASES[stopped ?? "limit"]} with ${withCommas(obligations.open)} of ${counted(obligations.total, "obligation")} open`;
}

export function demandPhrase({ row, expected, source, detail }: Counterexample, { spec }: Verdict): string {
  if (spec.type === undefined) return detail ?? formatPlace(source ?? spec);
  return row ? rowPhrase(row, spec.file) : `no row covers this input, and type ${spec.type} then demands ${expected}`;
}

export function counterexampleTitle({ output, kind = "output", expected, actual }: Counterexample): string {
  return kind === "kind of register"
    ? `${output}: another kind of register`
    : `${kind === "output" ? "" : `${kind} of `}${output}: expected ${expected}, actual ${actual}`;
}

export const UNREACHABLE = "the proof starts from any state, so this one may be unreachable";

function stateLines({ registers }: Counterexample, style: Style): string[] {
  return registers ? [...wrapped("registers", assignments(registers), style), labelled("", `(${UNREACHABLE})`)] : [];
}

export function counterexampleLines(found: Counterexample, verdict: Verdict, style: Style): string[] {
  if (found.kind === "initial value" || found.kind === "kind of register")
    return ["", counterexampleTitle(found), ...indented(found.detail ? [found.detail] : [])];
  return [
    "",
    counterexampleTitle(found),
    ...indented([
      labelled("demand", demandPhrase(found, verdict)),
      ...wrapped("inputs", assignments(found.inputs), style),
      ...(found.cube.includes("-") ? wrapped("fails if", neededInputs(found, verdict), style) : []),
      ...stateLines(found, style),
      ...traceLines(found, style),
    ]),
  ];
}

function contradictionLines(contradictions: readonly ContradictionReport[], file: string): string[] {
  return contradictions.flatMap(({ output, on, off, cube }) => [
    "",
    `The specification contradicts itself on ${output} at ${shortened(cube)}, so no circuit can meet it`,
    ...indented([labelled("wants 1", rowPhrase(on, file)), labelled("wants 0", rowPhrase(off, file))]),
  ]);
}

export function consistencyPassage({ status, file, rows, contradictions, stopped }: Consistency): Passage {
  const findings = {
    pass: `no two of the ${counted(rows, "row")} of ${file} contradict each other`,
    fail: `${counted(contradictions.length, "pair")} of rows of ${file} found to contradict each other`,
    unknown: `${STOP_PHRASES[stopped ?? "limit"]} before all rows of ${file} were compared`,
  };
  const more =
    contradictions.length > 20 ? ["", `and ${withCommas(contradictions.length - 20)} more (--json gives all)`] : [];
  return {
    status,
    headline: findings[status],
    lines: [...contradictionLines(contradictions.slice(0, 20), file), ...more],
  };
}

/** The inputs that a counterexample depends on, with `-` for the bits of a bus that it does not. */
export function neededInputs({ cube }: Counterexample, { inputs }: Verdict): string[] {
  const needed = assignments(Object.fromEntries(inputs.map((name, at) => [name, cube[at]]))).filter(
    (assignment) => !/=(0b)?-+$/.test(assignment),
  );
  return needed.length > 0 ? needed : ["any inputs"];
}

export function verdictPassage(verdict: Verdict, style: Style): Passage {
  const { status, spec, netlist, counterexamples, outputs } = verdict;
  const named = (wanted: string): string[] =>
    outputs.filter((output) => output.status === wanted).map(({ name }) => name);
  const under = (label: string, texts: readonly string[]): string[] =>
    texts.map((text, at) => labelled(at === 0 ? label : "", text));
  const open = outputs.filter((output) => output.open > 0).map(({ name, open }) => `${name} (${withCommas(open)})`);
  const unshown = counterexamples.slice(MOST_COUNTEREXAMPLES).map(({ output }) => output);
  const lines = [
    labelled("spec", `${spec.file}: ${designPhrase(spec)}`),
    labelled("netlist", `${netlist.file}: ${designPhrase(netlist)}`),
    ...under("paired", pairingPhrases(verdict)),
    ...under("start", startPhrases(verdict)),
    ...under("caveat", caveatPhrases(verdict)),
    ...under(
      "free",
      named("free").length > 0 && !verdict.shard ? [`nothing is demanded of ${listOf(named("free"))}`] : [],
    ),
    ...under("engines", verdict.engines.map(enginePhrase)),
    ...under("proof", certificatePhrases(verdict)),
    ...under("open", open.length > 0 && !counterexamples[0]?.trace ? [listOf(open, 12)] : []),
    ...contradictionLines(verdict.contradictions.slice(0, MOST_COUNTEREXAMPLES), spec.file),
    ...counterexamples.slice(0, MOST_COUNTEREXAMPLES).flatMap((found) => counterexampleLines(found, verdict, style)),
    ...(unshown.length > 0 ? ["", `Also failing (--json gives their inputs): ${listOf(unshown, 20)}`] : []),
    ...suspectLines(verdict, style),
  ];
  return { status, headline: verdictHeadline(verdict), lines };
}
