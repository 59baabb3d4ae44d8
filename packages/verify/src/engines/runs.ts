import { Aig, type Literal } from "@careset/netlist";
import { chosen, play, type Trace } from "@careset/reach";
import type { Product } from "../pairing/product.ts";
import type { Run } from "../problem/sequential.ts";

/** In nodes times cycles: what may be spent on making a trace easier to read. */
const TIDY_WORK = 1.5e7;

/** A trace in the designs' terms, up to its first wrong output. `check` is -1 if it has none. */
export function runOf(product: Product, trace: Trace): Run {
  const { system, point, cared, wrong, stepping } = product;
  const atStart = (literals: readonly Literal[]): Uint8Array =>
    Uint8Array.from(chosen(system, literals, new Aig(), trace.choices));
  const cycles = play(system, trace, [cared, ...point, ...wrong]).filter(([isCared]) => isCared);
  const checks = cycles.map((values) => values.subarray(1 + point.length).indexOf(1));
  const last = checks.findIndex((check) => check >= 0);
  return {
    check: checks[last] ?? -1,
    stepping,
    powerUp: atStart(product.powerUp),
    resets: product.resets.map(atStart),
    steps: cycles.slice(0, last + 1 || undefined).map((values) => values.slice(1, 1 + point.length)),
  };
}

/** The same run in a product of the same stepping. */
export function traceOf({ system, ...product }: Product, run: Run): Trace {
  const { aig, inputCount, next } = system;
  const values = new Uint8Array(aig.inputs.length);
  const set = (literals: readonly Literal[], bits: Uint8Array): void => {
    for (const [at, literal] of literals.entries())
      if (literal > 1) values[aig.right[literal >> 1]] = bits[at] ^ (literal & 1);
  };
  set(product.powerUp, run.powerUp);
  for (const [cycle, literals] of product.resets.entries()) set(literals, run.resets[cycle]);
  const isEvents = run.stepping === "events";
  if (isEvents) set(product.firstPoint, run.steps[0]);
  // An event's inputs are seen one step later.
  const vectors = isEvents ? [...run.steps.slice(1), ...run.steps.slice(-1)] : run.steps;
  return {
    choices: values.slice(inputCount + next.length),
    inputs: vectors.map((vector) => new Uint8Array(inputCount).map((_, input) => vector[input] ?? 0)),
  };
}

/** Holds inputs still wherever the run still fails without their changes, so that those which remain matter. */
export function tidied(product: Product, first: Run): Run {
  let run = first;
  let tries = TIDY_WORK / (product.system.aig.count * run.steps.length);
  const attempt = (change: (value: number, input: number, step: number) => number): void => {
    const steps = run.steps.map((vector, step) => vector.map((value, input) => change(value, input, step)));
    if (steps.every((vector, step) => vector.join() === run.steps[step].join()) || tries-- < 1) return;
    const other = runOf(product, traceOf(product, { ...run, steps }));
    if (other.check === run.check) run = other;
  };
  for (const held of product.point.keys()) {
    const last = run.steps[run.steps.length - 1][held];
    for (const level of new Set([last, 0])) if (tries >= 1) attempt((value, input) => (input === held ? level : value));
  }
  for (let at = 1; at < run.steps.length && tries >= 1; at++)
    attempt((value, input, step) => (step === at ? run.steps[at - 1][input] : value));
  for (let at = 1; at < run.steps.length && tries >= 1; at++)
    for (const held of product.point.keys())
      if (run.steps[at] && run.steps[at][held] !== run.steps[at - 1][held])
        attempt((value, input, step) => (step === at && input === held ? 1 - value : value));
  return run;
}
