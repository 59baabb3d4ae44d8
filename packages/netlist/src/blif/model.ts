import type { NetlistBuilder } from "../builder.ts";
import { Model } from "../hierarchy/model.ts";
import type { Net } from "../netlist.ts";

export interface Instance {
  readonly model: string;
  readonly pins: ReadonlyMap<string, Net>;
  readonly line: number;
  readonly parameters: Map<string, string>;
  name?: string;
}

/** A model as it is written, with its instances not yet expanded. */
export interface BlifModel {
  readonly builder: NetlistBuilder;
  readonly instances: Instance[];
  readonly line: number;
  /** Where its `.start_kiss` is. */
  tableLine?: number;
  blackBox?: boolean;
  dontCare?: BlifModel;
}

/** An instance without a name takes its model's, numbered where the model is used more than once. */
export function toModel({ builder, instances, line, blackBox }: BlifModel): Model {
  const model = new Model(builder, line);
  if (blackBox) model.opaque = `model '${model.name}' is a black box, so its outputs are not known`;
  for (const { name, net } of builder.inputs) model.pins.push({ name, direction: "input", nets: [net] });
  for (const { name, net } of builder.outputs) model.pins.push({ name, direction: "output", nets: [net] });
  const uses = new Map<string, number>();
  for (const instance of instances) {
    const use = (uses.get(instance.model) ?? 0) + 1;
    uses.set(instance.model, use);
    builder.line = instance.line;
    model.addInstance(
      model.kindOf(instance.model, Object.fromEntries(instance.parameters)),
      model.labels.appendText(instance.name ?? (use > 1 ? `${instance.model}_${use}` : instance.model)),
    );
    for (const [pin, net] of instance.pins) model.connect(model.words.internText(pin), [net]);
  }
  return model;
}
