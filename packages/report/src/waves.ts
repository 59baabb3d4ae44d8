import type { SequenceCheck, SequenceResult } from "@careset/sequence";
import type { Evidence, Verdict } from "@careset/verify";

/** Signals with one string for each step, of one character for each name: 0, 1, x, or `-` for an input that is free. */
export interface WaveGroup {
  readonly scope: string;
  readonly names: readonly string[];
  readonly steps: readonly string[];
}

/** A step for each cycle, and a last one for the end state. */
export function sequenceWaves({ inputs, sequence, trace }: SequenceResult | SequenceCheck): WaveGroup[] {
  if (!sequence || !trace) return [];
  return [
    { scope: "inputs", names: inputs, steps: [...sequence, "x".repeat(inputs.length)] },
    { scope: "registers", names: trace.registers, steps: trace.states },
    { scope: "outputs", names: trace.outputs, steps: [...trace.responses, "x".repeat(trace.outputs.length)] },
  ];
}

/** A step for each counterexample, or for each cycle of one that has a trace. `expected` is x where nothing is wrong. */
export function verdictWaves({ inputs, counterexamples }: Verdict, { signals, scenes }: Evidence): WaveGroup[] {
  const steps = counterexamples.flatMap((found) =>
    scenes(found).map((scene, cycle, all) => {
      const isWrong = (name: string): boolean =>
        cycle === all.length - 1 && (found.kind ?? "output") === "output" && name === found.output;
      return { ...scene, expected: signals.outputs.map((name) => (isWrong(name) ? found.expected : "x")).join("") };
    }),
  );
  const names = { inputs, ...signals, expected: signals.outputs };
  const own = (["inputs", "registers", "outputs", "expected"] as const).map((scope) => ({
    scope,
    names: names[scope],
    steps: steps.map((step) => step[scope]),
  }));
  if (!signals.specRegisters) return own;
  // In a trace of whole cycles the clock is always at rest when the step is shown.
  const [{ stepping, clocks = {} }] = counterexamples;
  const clock = stepping === "cycles" ? inputs.indexOf(Object.keys(clocks)[0]) : -1;
  const data = <T>(items: readonly T[]): T[] => items.filter((_, at) => at !== clock);
  return [
    { scope: "inputs", names: data(inputs), steps: steps.map((step) => data([...step.inputs]).join("")) },
    ...own.slice(1),
    { scope: "spec_outputs", names: signals.outputs, steps: steps.map(({ spec }) => spec?.outputs ?? "") },
    { scope: "spec_registers", names: signals.specRegisters, steps: steps.map(({ spec }) => spec?.registers ?? "") },
  ];
}
