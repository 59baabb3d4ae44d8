import { counted, InputError, limitsOf, type ReadOptions, type Source, textOf, unknownName } from "@careset/core";
import { NetlistBuilder } from "./builder.ts";
import { driveTable } from "./cells.ts";
import { Gate, type Net, type Netlist } from "./netlist.ts";

/** Each gate with the number of its operands, where that is fixed. */
const GATES = new Map<string, readonly [Gate, number?]>([
  ["AND", [Gate.And]],
  ["NAND", [Gate.Nand]],
  ["OR", [Gate.Or]],
  ["NOR", [Gate.Nor]],
  ["XOR", [Gate.Xor]],
  ["XNOR", [Gate.Xnor]],
  ["NXOR", [Gate.Xnor]],
  ["NOT", [Gate.Nand, 1]],
  ["INV", [Gate.Nand, 1]],
  ["BUF", [Gate.And, 1]],
  ["BUFF", [Gate.And, 1]],
  ["MUX", [Gate.Mux, 3]],
  ["DFF", [Gate.Register, 1]],
  ["VDD", [Gate.And, 0]],
  ["GND", [Gate.Or, 0]],
]);
const WIDEST_TABLE = 16;
const PORT = /^(input|output)\s*\(\s*([^\s,=]+)\s*\)$/i;
const ASSIGNMENT = /^([^\s,=]+)\s*=\s*([a-z]+)(?:\s+0x([0-9a-f]+))?\s*(?:\((.*)\))?$/i;

export function readBench(source: Source, options: ReadOptions = {}): Netlist {
  const name = /([^/\\]*?)(\.bench)?(\.gz)?$/i.exec(source.file)?.[1] || "top";
  const builder = new NetlistBuilder(name, source.file, limitsOf(options));
  for (const raw of textOf(source).split("\n")) {
    builder.line++;
    const comment = raw.indexOf("#");
    const line = (comment < 0 ? raw : raw.slice(0, comment)).trim();
    if (line !== "") readLine(builder, line);
  }
  if (builder.names.count === 0) throw new InputError("the file has no ports and no gates", { file: source.file });
  for (let net = 0; net < builder.names.count; net++) {
    const rail = builder.gates[net] === Gate.Undriven ? builder.names.text(net).toLowerCase() : "";
    if (rail === "vdd" || rail === "gnd") builder.gates[net] = rail === "vdd" ? Gate.And : Gate.Or;
  }
  return builder.finish();
}

function readLine(builder: NetlistBuilder, line: string): void {
  const [, target, type, table, list = ""] = ASSIGNMENT.exec(line) ?? [];
  if (target === undefined) {
    const [, direction, port] = PORT.exec(line) ?? [];
    if (port === undefined) {
      throw new InputError(
        `expected INPUT(net), OUTPUT(net) or net = GATE(nets), but found '${line.slice(0, 40)}'`,
        builder.place,
      );
    }
    if (direction.toLowerCase() === "input") builder.addInput(builder.net(port));
    else {
      const [net, { length }] = [builder.net(port), builder.outputs];
      builder.addOutput(net);
      if (builder.outputs.length === length) builder.outputs.push({ name: `${port}$${length}`, net, repeats: true });
    }
    return;
  }
  const names = list.trim() === "" ? [] : list.split(",").map((operand) => operand.trim());
  const odd = names.find((operand) => operand === "" || /\s/.test(operand));
  if (odd !== undefined) throw new InputError(`expected a net between the commas, but found '${odd}'`, builder.place);
  const operands = names.map((operand) => builder.net(operand));
  const net = builder.net(target);
  if (type.toUpperCase() === "LUT" && table !== undefined) readTable(builder, net, operands, table);
  else readGate(builder, net, operands, table === undefined ? type : `${type} 0x${table}`);
}

function readGate(builder: NetlistBuilder, net: Net, operands: Net[], type: string): void {
  const [gate, wanted] = GATES.get(type.toUpperCase()) ?? [];
  if (gate === undefined)
    throw new InputError(unknownName("gate", type, [...GATES.keys(), "LUT 0x..."]), builder.place);
  if (wanted === undefined ? operands.length === 0 : operands.length !== wanted) {
    throw new InputError(
      `${type} takes ${wanted === undefined ? "1 or more operands" : counted(wanted, "operand")}, not ${operands.length}`,
      builder.place,
    );
  }
  if (gate === Gate.Register) builder.addRegister({ output: net, data: operands[0] });
  // ABC reads MUX(s, a, b) as s ? a : b.
  else builder.drive(net, gate, gate === Gate.Mux ? [operands[0], operands[2], operands[1]] : operands);
}

function readTable(builder: NetlistBuilder, net: Net, operands: Net[], digits: string): void {
  if (operands.length > WIDEST_TABLE)
    throw new InputError(`a LUT may have at most ${WIDEST_TABLE} operands`, builder.place);
  if (BigInt(`0x${digits}`) >> BigInt(2 ** operands.length) !== 0n) {
    throw new InputError(`the table has more bits than ${operands.length} operands can select`, builder.place);
  }
  driveTable(
    builder,
    net,
    operands,
    (row) => ((Number.parseInt(digits.at(-1 - (row >> 2)) ?? "0", 16) >> (row & 3)) & 1) === 1,
  );
}
