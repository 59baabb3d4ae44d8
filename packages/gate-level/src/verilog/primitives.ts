import { Gate, type Net, type NetlistBuilder } from "@careset/netlist";
import { driveTristate, Passing } from "@careset/netlist/hierarchy";

/** Builds a gate on its terminals. Returns false if their number is wrong. */
type Primitive = (builder: NetlistBuilder, terminals: readonly Net[]) => boolean;

const manyInputs =
  (gate: Gate): Primitive =>
  (builder, [output, ...inputs]) => {
    if (inputs.length > 0) builder.drive(output, gate, inputs);
    return inputs.length > 0;
  };

const manyOutputs =
  (gate: Gate): Primitive =>
  (builder, terminals) => {
    for (const output of terminals.slice(0, -1)) builder.drive(output, gate, terminals.slice(-1));
    return terminals.length > 1;
  };

const tristate =
  (passes: Gate, enables: Gate): Primitive =>
  (builder, [output, input, control, ...more]) => {
    if (control === undefined || more.length > 0) return false;
    driveTristate(builder, output, builder.gate(enables, control), builder.gate(passes, input));
    return true;
  };

const pull =
  (level: 0 | 1): Primitive =>
  (builder, terminals) => {
    for (const net of terminals) builder.drive(net, Passing.Weak, [builder.constant(level)]);
    return true;
  };

export const PRIMITIVES = new Map<string, Primitive>(
  Object.entries({
    and: manyInputs(Gate.And),
    nand: manyInputs(Gate.Nand),
    or: manyInputs(Gate.Or),
    nor: manyInputs(Gate.Nor),
    xor: manyInputs(Gate.Xor),
    xnor: manyInputs(Gate.Xnor),
    buf: manyOutputs(Gate.And),
    not: manyOutputs(Gate.Nand),
    bufif1: tristate(Gate.And, Gate.And),
    bufif0: tristate(Gate.And, Gate.Nand),
    notif1: tristate(Gate.Nand, Gate.And),
    notif0: tristate(Gate.Nand, Gate.Nand),
    pullup: pull(1),
    pulldown: pull(0),
  }),
);

export const SWITCH_LEVEL = /^(r?tran(if[01])?|r?[ncp]mos|trireg)$/;

/** The keywords that can start an item of a module and be followed by a name or a parenthesis, as a cell's name is. */
export const BEHAVIOURAL = new RegExp(
  `^(${[
    "always(_ff|_comb|_latch)?|initial|final|begin|generate|genvar|if|else|for|case[xz]?|function|task|let|alias",
    "(local)?param(eter)?|specparam|integer|real(time)?|time|event|bit|byte|(short|long)?int|string|var|const|w(and|or)",
    "typedef|enum|struct|union|import|export|bind|assert|assume|cover|restrict|property|sequence|default|tri(and|or)",
    "module|macromodule|interface|program|class|clocking|checker|covergroup|end(generate|function|task|case)?",
  ].join("|")})$`,
);
