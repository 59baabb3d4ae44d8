import { InputError, type ReadOptions, type Source } from "@careset/core";
import type { NetlistBuilder } from "../builder.ts";
import { builtInModel } from "../hierarchy/built-in.ts";
import { link } from "../hierarchy/link.ts";
import type { CellLibrary, Model, Resolve } from "../hierarchy/model.ts";
import { Gate, type Netlist, netName, placeOfNet } from "../netlist.ts";
import { type BlifModel, toModel } from "./model.ts";
import { parseModels } from "./parse.ts";

export interface BlifOptions extends ReadOptions {
  /** The model to read. Without it, the first. */
  readonly top?: string;
  /** The cells of `.gate` lines. */
  readonly cells?: CellLibrary;
  /** Models to cut out. */
  readonly blackBox?: readonly string[];
}

export function readBlif(source: Source, options: BlifOptions = {}): Netlist {
  const written = collectModels(source, options);
  const top = options.top === undefined ? [...written.values()][0] : written.get(options.top);
  if (!top) throw new InputError(`the file has no model named '${options.top}'`, { file: source.file });
  if (top.blackBox) throw new InputError("the top model is a black box", { file: source.file, line: top.line });
  const models = new Map([...written].map(([name, model]) => [name, toModel(model)]));
  const resolve: Resolve = (kind) => {
    const own = models.get(kind.type);
    if (options.blackBox?.includes(kind.type)) return own ?? options.cells?.outline(kind.type);
    const cell = own && !own.opaque ? own : (builtInModel(kind, (bits) => bits) ?? options.cells?.resolve(kind) ?? own);
    if (cell) return cell;
    const advice = "if it is a library cell, add its genlib or Liberty file with --library";
    throw new InputError(`model '${kind.type}' is not defined; ${advice}`, kind.place);
  };
  const settings = { ...options, resolve, separator: "/" };
  const netlist = link(models.get(top.builder.blocks[0].model) as Model, settings);
  const complete = (section: NetlistBuilder): void => completeDontCare(section, netlist);
  return { ...netlist, dontCare: top.dontCare && link(toModel(top.dontCare), { ...settings, complete }) };
}

function collectModels(source: Source, options: ReadOptions): Map<string, BlifModel> {
  const models = new Map<string, BlifModel>();
  const sources = new Map([[source.file, source]]);
  for (const [file, current] of sources) {
    const parsed = parseModels(current, options);
    for (const model of parsed.models) {
      const name = model.builder.blocks[0].model;
      if (models.has(name)) throw new InputError(`model '${name}' is defined twice`, { file, line: model.line });
      if (
        model.tableLine &&
        model.builder.registers.length + model.builder.fanins.length + model.instances.length === 0
      ) {
        const message = `model '${name}' has a state table and no logic; save the table as a .kiss2 file, or have SIS assign its states`;
        throw new InputError(message, { file, line: model.tableLine });
      }
      defineYosysConstants(model.builder);
      if (model.builder.inputs.length + model.builder.outputs.length === 0) inferPorts(model);
      models.set(name, model);
    }
    for (const path of parsed.searches) {
      if (!options.files) throw new InputError(`'.search ${path}' needs access to files`, { file });
      const found = options.files.read(path, file);
      if (!sources.has(found.file)) sources.set(found.file, found);
    }
  }
  return models;
}

/** Yosys may leave `$false` and `$true` undefined, and writes its x as an empty table, which would read as 0. */
function defineYosysConstants(builder: NetlistBuilder): void {
  for (let net = 0; net < builder.names.count; net++) {
    const undriven = builder.gates[net] === Gate.Undriven;
    if (!undriven && (builder.gates[net] !== Gate.OnCover || builder.faninCount[net] + builder.coverRows[net] > 0))
      continue;
    const name = builder.names.text(net);
    if (name === "$undef") builder.gates[net] = Gate.Unknown;
    else if (undriven && (name === "$true" || name === "$false"))
      builder.gates[net] = name === "$true" ? Gate.And : Gate.Or;
  }
}

/** With no ports declared, nets that nothing drives are inputs, and nets that nothing reads are outputs. */
function inferPorts({ builder, instances }: BlifModel): void {
  if (instances.length > 0) return;
  const read = new Set([...builder.fanins.view(), ...builder.registers.map(({ next }) => next)]);
  for (let net = 0; net < builder.names.count; net++) {
    builder.line = builder.lines[net];
    if (builder.gates[net] === Gate.Undriven) builder.addInput(net);
    else if (!read.has(net) && !netName(builder, net).startsWith("$")) builder.addOutput(net);
  }
}

/** The section may declare its ports or leave them out, so they are found by the names in the model. */
function completeDontCare(section: NetlistBuilder, main: Netlist): void {
  const sources = new Set([...main.inputs, ...main.registers].map(({ name }) => name));
  const outputs = new Set([
    ...main.outputs.map(({ name }) => name),
    ...main.registers.map(({ next }) => netName(main, next)),
  ]);
  const stranger =
    section.inputs.find(({ name }) => !sources.has(name)) ?? section.outputs.find(({ name }) => !outputs.has(name));
  if (stranger)
    throw new InputError(`'${stranger.name}' in '.exdc' is not a port of the model`, placeOfNet(section, stranger.net));
  if (section.registers.length > 0) {
    throw new InputError("'.exdc' cannot hold a latch", placeOfNet(section, section.registers[0].state));
  }
  const declared = section.outputs.length > 0;
  for (let net = 0; net < section.names.count; net++) {
    const name = section.names.text(net);
    if (section.gates[net] === Gate.Undriven && sources.has(name)) section.addInput(net);
    else if (!declared && section.gates[net] > Gate.Input && outputs.has(name)) section.addOutput(net);
  }
}
