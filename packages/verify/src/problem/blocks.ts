import { InputError, limitsOf, type Place, type ReadOptions, range } from "@careset/core";
import { type CubeSystem, implicitValue, Mark, markColumn } from "@careset/isf";
import { DASH, Gate, type Netlist, NetlistBuilder } from "@careset/netlist";

/** A system of DNFs, wired by the names of its columns or by names given in their place. */
export interface PlaBlock {
  readonly name: string;
  readonly system: CubeSystem;
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
  readonly place?: Place;
}

export interface Structure {
  readonly file: string;
  readonly blocks: readonly PlaBlock[];
  /** Without these: the nets that no block drives, and those that no block reads. */
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
}

function wiresOf({ name, system, place, ...given }: PlaBlock, side: "inputs" | "outputs"): readonly string[] {
  const wires = given[side] ?? (system[side === "inputs" ? "namedInputs" : "namedOutputs"] ? system[side] : undefined);
  if (!wires) throw new InputError(`block '${name}' has no names for its ${side}; give them under '${side}'`, place);
  if (wires.length !== system[side].length) {
    throw new InputError(`block '${name}' has ${system[side].length} ${side}, but ${wires.length} are wired`, place);
  }
  return wires;
}

/** A multi-block structure as a netlist. Each output of a block is the OR of its ON rows, or in types r and dr the NOR of its OFF rows. */
export function assembleBlocks({ file, blocks, ...ports }: Structure, options: ReadOptions = {}): Netlist {
  const builder = new NetlistBuilder("top", file, limitsOf(options));
  const [reads, drives] = (["inputs", "outputs"] as const).map(
    (side) => new Set(blocks.flatMap((block) => wiresOf(block, side))),
  );
  for (const name of ports.inputs ?? [...reads].filter((wire) => !drives.has(wire)))
    builder.addInput(builder.net(name));
  for (const name of ports.outputs ?? [...drives].filter((wire) => !reads.has(wire)))
    builder.addOutput(builder.net(name));
  for (const block of blocks) {
    const { system, name } = block;
    builder.block = builder.blocks.push({ path: name, model: name, file: system.file }) - 1;
    const mark = implicitValue(system) === 1 ? Mark.Off : Mark.On;
    for (const [output, wire] of wiresOf(block, "outputs").entries()) {
      const rows = system.marks.rowsOf(markColumn(output, mark));
      builder.line = system.lines[rows[0]] ?? 0;
      if (system.marks.nextRow(markColumn(output, Mark.Free), 0) >= 0) {
        options.warn?.(`block '${name}' is a circuit, so its don't-care rows for '${wire}' are left out`, {
          file: system.file,
        });
      }
      const cubes = rows.map((row) => system.cubes.columnsOf(row));
      const used = new Set(cubes.flat().map((literal) => literal >> 1));
      const columns = range(system.inputs.length).filter((column) => used.has(column));
      const wires = wiresOf(block, "inputs");
      const net = builder.drive(
        builder.net(wire),
        mark ? Gate.OnCover : Gate.OffCover,
        columns.map((column) => builder.net(wires[column])),
      );
      for (const row of rows)
        builder.addCoverRow(
          net,
          columns.map((column) =>
            system.cubes.get(row, 2 * column) ? 0 : system.cubes.get(row, 2 * column + 1) ? 1 : DASH,
          ),
        );
    }
  }
  return builder.finish();
}

/** A PLA as the circuit that is the sum of its products. */
export function circuitOf(system: CubeSystem, options: ReadOptions = {}): Netlist {
  const { file, namedInputs, namedOutputs } = system;
  const [inputs, outputs] = [
    system.inputs,
    system.outputs.map((name) => (system.inputs.includes(name) ? `${name} ` : name)),
  ];
  const netlist = assembleBlocks(
    { file, inputs, outputs, blocks: [{ name: "", system, inputs, outputs }] },
    { ...options, warn: undefined },
  );
  const isLoose = hasFreeRows(system) || implicitValue(system) === undefined;
  const ports = netlist.outputs.map((port, at) => ({ ...port, name: system.outputs[at] }));
  return { ...netlist, outputs: ports, namedInputs, namedOutputs, ...(isLoose && { wasLoose: true }) };
}

function hasFreeRows({ outputs, marks }: CubeSystem): boolean {
  return outputs.some((_, output) => marks.nextRow(markColumn(output, Mark.Free), 0) >= 0);
}

/** A circuit has no don't-cares, so a PLA that has them, against a design that has none, is in the wrong place. */
export function checkOrder(spec: CubeSystem | Netlist, { wasLoose, file }: Netlist): void {
  if (!wasLoose || (spec.form === "system" && (hasFreeRows(spec) || implicitValue(spec) === undefined))) return;
  const advice = "The specification goes first; to take this file as a circuit, convert it to BLIF";
  throw new InputError(`this PLA has don't-cares, and '${spec.file}' is no such PLA. ${advice}`, { file });
}
