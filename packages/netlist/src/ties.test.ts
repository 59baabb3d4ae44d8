import { Random, range, sourceOf } from "@careset/core";
import { expect, test } from "vitest";
import { blifOf, randomCircuit } from "../../../tools/testing/circuits.ts";
import { evaluate, Gate, holdInputs, NetlistBuilder, readBlif } from "./index.ts";

function withEveryGate(random) {
  const builder = new NetlistBuilder("m", "m");
  for (const at of range(5)) builder.addInput(builder.net(`i${at}`));
  for (const at of range(25)) {
    const gate = Gate.And + random.below(7);
    const fanins = range(gate === Gate.Mux ? 3 : 1 + random.below(3)).map(() => random.below(5 + at));
    builder.addOutput(builder.gate(gate, ...fanins));
  }
  return builder.finish();
}

test("holding inputs keeps the three-valued function, and leaves the original alone", () => {
  for (const seed of range(300)) {
    const random = new Random(seed + 1);
    const netlist =
      seed % 2
        ? withEveryGate(random)
        : readBlif(sourceOf(blifOf(randomCircuit(random, { inputs: 5, outputs: 8, gates: 25 }))));
    const levels = new Map(range(2).map(() => [random.below(5), random.below(2)]));
    const held = holdInputs(netlist, levels);
    const outputsOf = (design, inputs) => design.outputs.map(({ net }) => evaluate(design, inputs)[net]);
    for (const _ of range(10)) {
      const inputs = range(5).map(() => random.below(3));
      const tied = inputs.map((value, at) => levels.get(at) ?? value);
      expect(outputsOf(held, inputs)).toEqual(outputsOf(netlist, tied));
    }
  }
});
