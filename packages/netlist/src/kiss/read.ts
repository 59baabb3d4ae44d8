import { limitsOf, type ReadOptions, range, type Source } from "@careset/core";
import { NetlistBuilder } from "../builder.ts";
import { Gate, type Net, type Netlist, type Transition } from "../netlist.ts";
import { parseKiss } from "./parse.ts";

/**
 * A KISS2 table as a circuit that starts in its reset state. The registers hold the state's number, and then a flag that
 * a transition was not specified. An output is x where the table does not give it, and for ever once that flag is set.
 */
export function readKiss(source: Source, options: ReadOptions = {}): Netlist {
  const { states, rows, names, widths, reset } = parseKiss(source, options);
  const builder = new NetlistBuilder("machine", source.file, limitsOf(options));
  const gate = (kind: Gate, fanins: readonly Net[]): Net => builder.drive(builder.freshNet(), kind, fanins);
  const inputs = range(widths[0]).map((at) => builder.freshNet(names[0]?.[at] ?? `x${at}`));
  for (const net of inputs) builder.addInput(net);
  const code = range(Math.ceil(Math.log2(states.length))).map((bit) => builder.freshNet(`$state${bit}`));
  const isLost = builder.freshNet("$unspecified");
  const [inputLevels, codeLevels] = [inputs, code].map((nets) => nets.map((net) => [gate(Gate.Nand, [net]), net]));
  const matches = rows.map(({ inputs: cells, from, line }) => {
    builder.line = line;
    const given = [...cells].flatMap((cell, at) => (cell === "-" ? [] : inputLevels[at][Number(cell)]));
    return gate(Gate.And, [
      ...given,
      ...(from === undefined ? [] : codeLevels.map((levels, bit) => levels[(from >> bit) & 1])),
    ]);
  });
  builder.line = 0;
  const anyRow = (holds: (row: Transition) => boolean): Net =>
    gate(
      Gate.Or,
      matches.filter((_, at) => holds(rows[at])),
    );
  for (const [bit, output] of code.entries())
    builder.addRegister({
      output,
      data: anyRow(({ to = 0 }) => ((to >> bit) & 1) === 1),
      initial: (reset >> bit) & 1 ? 1 : 0,
    });
  const isOnTrack = gate(Gate.Nand, [isLost]);
  builder.addRegister({
    output: isLost,
    data: gate(Gate.Nand, [isOnTrack, anyRow(({ to }) => to !== undefined)]),
    initial: 0,
  });
  for (const at of range(widths[1])) {
    const isGiven = gate(Gate.And, [isOnTrack, anyRow(({ outputs }) => outputs[at] !== "-")]);
    const value = gate(Gate.Mux, [isGiven, gate(Gate.Unknown, []), anyRow(({ outputs }) => outputs[at] === "1")]);
    builder.addOutput(value, names[1]?.[at] ?? `y${at}`);
  }
  const netlist = builder.finish({ namedInputs: !!names[0], namedOutputs: !!names[1], namedRegisters: false });
  return { ...netlist, stateTable: { states, rows } };
}
