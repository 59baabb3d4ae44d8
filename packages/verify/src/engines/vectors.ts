import { InputError, range } from "@careset/core";
import { Mark, markColumn } from "@careset/isf";
import { Aig, Gate, lower, markCone, netName } from "@careset/netlist";
import { BinarySimulator, BLOCK_LANES, BLOCK_WORDS } from "@careset/simulation";
import type { Problem } from "../problem/problem.ts";

/** Each string has one character for each row of the PLA. */
export interface SimulatedVectors {
  /** The three-valued simulation of the gates as written: 0, 1 or `-`. */
  readonly vectors: Readonly<Record<string, string>>;
  /** For each output: `+` where it meets the row, `!` where it is the opposite, `?` where it is X, `.` where the row asks nothing. */
  readonly outcomes: Readonly<Record<string, string>>;
}

/** The vectors of the outputs, or of all named nets that they depend on. */
export function simulateVectors(
  { subject, checks, totals }: Problem,
  which: "outputs" | "all" = "outputs",
): SimulatedVectors {
  if (subject.form !== "system")
    throw new InputError("vectors are simulated on the rows of a PLA, and this specification is a netlist");
  const { spec, netlist, sources } = subject;
  const outputs = checks.flatMap((name, check) =>
    totals[check] > 0 ? { name, check, net: netlist.outputs[subject.outputs.partners[check]].net } : [],
  );
  const cone = markCone(
    netlist,
    outputs.map(({ net }) => net),
  );
  const inner = [...netlist.order].filter(
    (net) => which === "all" && cone[net] && (netlist.gates[net] === Gate.Input || netlist.names.text(net)),
  );
  const shown = [...inner.map((net) => ({ name: netName(netlist, net), net })), ...outputs];
  // With an input for each rail, the graph's own simplifications cannot make a value more definite than the gates do.
  const aig = new Aig();
  const rails = range(spec.cubes.columns).map(() => aig.addInput());
  const railsOf = lower(
    netlist,
    aig,
    shown.map(({ net }) => net),
    {
      input: (index) => ({ zero: rails[2 * sources[index]], one: rails[2 * sources[index] + 1] }),
      register: () => ({ zero: 0, one: 0 }),
    },
  );
  const signals = shown.map(({ net }) => railsOf(net));
  const simulator = new BinarySimulator(
    aig,
    signals.flatMap(({ zero, one }) => [zero, one]),
  );
  const texts = shown.map(() => "");
  for (let first = 0; first < spec.cubes.rows; first += BLOCK_LANES) {
    const lanes = range(Math.min(BLOCK_LANES, spec.cubes.rows - first));
    simulator.words.fill(0, 0, rails.length * BLOCK_WORDS);
    for (const lane of lanes)
      for (const rail of spec.cubes.columnsOf(first + lane))
        simulator.words[rail * BLOCK_WORDS + (lane >> 5)] |= 1 << lane;
    simulator.run();
    const isSet = (rail: number, lane: number): number => (simulator.word(rail, lane >> 5) >>> lane) & 1;
    for (const [at, { zero, one }] of signals.entries())
      texts[at] += lanes.map((lane) => (isSet(one, lane) ? "1" : isSet(zero, lane) ? "0" : "-")).join("");
  }
  const outcomes = outputs.map(({ name, check }, at) => {
    const outcome = (cell: string, row: number): string => {
      const demanded = [Mark.Off, Mark.On].find((mark) => spec.marks.get(row, markColumn(check, mark)));
      return demanded === undefined ? "." : cell === "-" ? "?" : cell === String(demanded) ? "+" : "!";
    };
    return [name, Array.from(texts[inner.length + at], outcome).join("")];
  });
  return {
    vectors: Object.fromEntries(shown.map(({ name }, at) => [name, texts[at]])),
    outcomes: Object.fromEntries(outcomes),
  };
}
