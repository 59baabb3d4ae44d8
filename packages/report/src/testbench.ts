import type { SequenceCheck, SequenceResult } from "@careset/sequence";
import type { Counterexample, Evidence, Harness, Scene, Verdict } from "@careset/verify";
import { Bench } from "./bench-text.ts";

/** Start states tried beyond all X, all 0 and all 1. */
const RANDOM_STARTS = 6;

function playTrace(
  bench: Bench,
  { stepping, clocks = {}, powerUp }: Counterexample,
  scenes: readonly Scene[],
  harness: Harness,
): void {
  const levels = new Map(Object.entries(clocks).map(([name, level]) => [harness.inputs.indexOf(name), level]));
  bench.clocks = levels;
  for (const [step, { inputs }] of scenes.entries()) {
    if (step > 0 && stepping === "cycles") bench.tick();
    // A flip-flop takes the data from before its edge, so the clocks change first.
    const clocked =
      step > 0 && [...scenes[step - 1].inputs].map((bit, at) => (levels.has(at) ? inputs[at] : bit)).join("");
    if (clocked && clocked !== scenes[step - 1].inputs) bench.apply(clocked, false, true);
    if (step === 0 && stepping === "events") bench.powerUp(inputs);
    else bench.apply(inputs, false);
    if (step === 0 && powerUp)
      bench.load((at) => (harness.registers[at].name in powerUp ? `1'b${scenes[0].registers[at]}` : undefined));
  }
}

/** Prints a line with MISMATCH for each counterexample that the design still gets wrong. */
export function counterexampleBench({ counterexamples }: Verdict, evidence: Evidence, harness: Harness): string {
  const bench = new Bench(harness);
  // What starts from the initial state must come before anything that changes it.
  const rank = ({ kind, trace }: Counterexample): number => (kind === "initial value" ? 0 : trace ? 1 : 2);
  for (const found of counterexamples.toSorted((a, b) => rank(a) - rank(b))) {
    const { output, kind = "output", expected } = found;
    const isClocked =
      kind === "next state" &&
      (harness.view.addedClock !== undefined || harness.registers.some(({ name, clock }) => name === output && clock));
    if (kind === "initial value") bench.check(bench.registerPath(output), expected, `initial value of ${output}`);
    else if (kind !== "output" && kind !== "output enable" && !isClocked)
      bench.note(`the ${kind} of ${output} differs, which one vector cannot show`);
    else if (found.trace && found !== counterexamples[0])
      bench.note(`the trace to ${output} needs a power-up of its own`);
    else {
      const scenes = evidence.scenes(found);
      if (found.trace) playTrace(bench, found, scenes, harness);
      else bench.apply(scenes[0].inputs, isClocked);
      if (found.registers) bench.load((at) => `1'b${scenes[0].registers[at]}`);
      if (isClocked) bench.tick();
      const port = `out[${harness.outputs.indexOf(output)}]`;
      if (kind === "output enable") bench.check(bench.isDriven(port), expected, `output enable of ${output}`);
      else if (isClocked) bench.check(bench.registerPath(output), expected, `next state of ${output}`);
      else bench.check(port, expected, output);
    }
  }
  return bench.text();
}

/** Plays a sequence from several start states, and checks the final state; for homing, that equal outputs mean equal states. */
export function sequenceBench(result: SequenceResult | SequenceCheck, harness: Harness): string {
  const bench = new Bench(harness);
  const { sequence, state } = result;
  if (!sequence) return bench.text();
  const columns = new Map(result.inputs.map((name, column) => [name, column]));
  const vectors = sequence.map((vector) =>
    harness.inputs.map((name) => vector[columns.get(name) ?? -1] ?? "0").join(""),
  );
  const isHoming = result.kind === "homing";
  const ends = (result.only ?? harness.registers.map(({ name }) => name)).flatMap(
    (name) => bench.registerPath(name) ?? [],
  );
  const [first, last] = [isHoming || result.pessimistic?.length ? 1 : 0, 2 + RANDOM_STARTS];
  bench.declarations.push("integer start, other;");
  if (isHoming)
    bench.declarations.push(
      `reg [${Math.max(1, harness.outputs.length) * sequence.length - 1}:0] seen [0:${last}];`,
      `reg [${Math.max(1, ends.length) - 1}:0] ended [0:${last}];`,
    );
  bench.lines.push(
    `// Start 0 is all X, which is left out where a simulator would stay X; then all 0, all 1, and random ones.`,
    `for (start = ${first}; start <= ${last}; start = start + 1) begin`,
  );
  for (const [cycle, vector] of vectors.entries()) {
    bench.apply(vector, true);
    if (cycle === 0) bench.load(() => "start == 0 ? 1'bx : start < 3 ? start - 1 : $random >> 8", false);
    if (isHoming) bench.lines.push(`seen[start] = {seen[start], out};`);
    bench.tick();
  }
  for (const [name, value] of Object.entries(state ?? {})) bench.check(bench.registerPath(name), value, name);
  if (isHoming && ends.length > 0) {
    bench.lines.push(
      `ended[start] = {${ends.join(", ")}};`,
      `for (other = ${first}; other < start; other = other + 1) begin checks = checks + 1;`,
      `  if (seen[other] === seen[start] && ended[other] !== ended[start]) begin errors = errors + 1; $display("MISMATCH: starts %0d and %0d look alike, and end apart", other, start); end`,
      "end",
    );
  }
  bench.lines.push("end");
  return bench.text();
}
