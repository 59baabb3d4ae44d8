import { Random, range, sourceOf } from "@careset/core";
import { evaluate } from "@careset/netlist";
import { expect, test } from "vitest";
import { readVerilog } from "./index.ts";

const CELLS = { NAND: "AB", XOR: "AB", MUX: "ABS", AOI3: "ABC", ORNOT: "AB", NOT: "A" };

/** A structural design with buses of odd ranges and signs, every operator, gates, cells, flip-flops and hierarchy. */
function randomDesign(random: Random, withTristates: boolean): string {
  const modules = [];
  for (const level of range(3)) {
    const signal = (name) => {
      const [low, width] = [random.below(5) - 2, 1 + random.below(4)];
      const [left, right] = random.below(3) ? [low + width - 1, low] : [low, low + width - 1];
      const text = `${random.below(4) ? "" : "signed "}[${left}:${right}] ${name}`;
      return { name, left, right, width, text };
    };
    const inputs = ["a", "\\b.c "].map(signal);
    const known = [...inputs];
    const bit = () => {
      const { name, left, right, width } = random.pick(known);
      return `${name}[${Math.min(left, right) + random.below(width)}]`;
    };
    const operand = () => {
      const { name, left, right } = random.pick(known);
      const digits = range(1 + random.below(3)).map(() => random.pick([..."01"]));
      const middle = Math.floor((left + right) / 2);
      return random.pick([
        name,
        name,
        bit(),
        `${name}[${left}:${middle}]`,
        `3'${random.pick(["", "s"])}b${digits.join("")}`,
      ]);
    };
    const expression = (depth) => {
      const inner = () => expression(depth - 1);
      if (depth === 0) return operand();
      return random.pick([
        () => `${inner()} ${random.pick(["&", "|", "^", "~^", "&&", "||", "==", "!="])} ${inner()}`,
        () => `(${inner()} ${random.pick(["&", "|", "^"])} ${inner()})`,
        () => `(${random.pick(["~", "~", "!", "&", "|", "^", "~&", "~|", "~^"])}(${inner()}))`,
        () => `(${inner()} ? ${inner()} : ${inner()})`,
        () => `{${inner()}, ${random.below(2) ? inner() : `{2{${operand()}}}`}}`,
      ])();
    };
    const lines = [];
    const outputs = [];
    for (const at of range(12)) {
      const wire = signal(`w${at}`);
      const bits = range(wire.width).map((offset) => `w${at}[${Math.min(wire.left, wire.right) + offset}]`);
      const [type, pins] = random.pick(Object.entries(CELLS));
      const choices = [
        () => `assign w${at} = ${expression(3)};`,
        () => `assign {${bits.toReversed()}} = ${expression(2)};`,
        () => `assign w${at} = ${bit()} ? ${operand()} : 2'bx1;`,
        () => bits.map((net) => `${random.pick(["and", "nor", "xnor"])} (${net}, ${bit()}, ${bit()}, ${bit()});`),
        () =>
          bits.map(
            (net, n) => `\\$_${type}_ g${at}_${n} (.Y(${net}), ${[...pins].map((pin) => `.${pin}(${bit()})`)});`,
          ),
        () =>
          bits.map(
            (net, n) => `\\$_DFFE_PN0N_ r${at}_${n} (.Q(${net}), ${[..."CDRE"].map((pin) => `.${pin}(${bit()})`)});`,
          ),
      ];
      if (level > 0)
        choices.push(
          () =>
            `wire [11:0] y${at}; m${level - 1} u${at} (${operand()}, ${operand()}, y${at}); assign w${at} = y${at}[9:2];`,
        );
      if (withTristates)
        choices.push(() => [
          `assign w${at} = ${bit()} ? ${operand()} : 4'bz;`,
          `bufif0 (${bits[0]}, ${bit()}, ${bit()});`,
        ]);
      lines.push(`(* note = "*)" *) wire ${wire.text};`, ...[random.pick(choices)()].flat());
      known.push(wire);
      outputs.push(level === 2 ? wire.name : bits[0]);
    }
    const width = level === 2 ? known.slice(2).reduce((sum, wire) => sum + wire.width, 0) : 12;
    const ports = `input ${inputs[0].text}, input ${inputs[1].text}, output [${width - 1}:0] y`;
    modules.push(`module m${level}(${ports});\n${lines.join("\n")}\nassign y = {${outputs}};\n/* here */ endmodule\n`);
  }
  return modules.join("");
}

/** The outputs after three steps from all 0 or all 1, which does not depend on the order or the names of registers. */
function behaviourOf(netlist, seed: number): string[] {
  const random = new Random(seed);
  return range(300).map((round) => {
    const inputs = netlist.inputs.map(() => random.below(2));
    let state = netlist.registers.map(() => round % 2);
    let values = new Uint8Array();
    for (const _ of range(3)) {
      values = evaluate(netlist, inputs, state);
      const settled = values;
      state = netlist.registers.map(({ next, clock }, at) => (settled[clock] === 1 ? settled[next] : state[at]));
    }
    return netlist.outputs.map(({ net, enable }) => (values[enable] === 0 ? "z" : "01x"[values[net]])).join("");
  });
}

test.each(range(Number(process.env.CARESET_SEEDS ?? 12)))(
  "both readers make the same circuit of design %i",
  async (seed) => {
    const text = randomDesign(new Random(seed + 1), seed % 2 === 1);
    const [direct, elaborated] = await Promise.all(
      [text, text.replaceAll("/* here */", "localparam UNUSED = 0;")].map((form) =>
        readVerilog([sourceOf(form)], { top: "m2" }),
      ),
    );
    expect([direct.reader, elaborated.reader]).toEqual(["gate-level", "yosys"]);
    for (const ports of ["inputs", "outputs"])
      expect(direct[ports].map(({ name }) => name)).toEqual(elaborated[ports].map(({ name }) => name));
    expect(behaviourOf(direct, seed), text).toEqual(behaviourOf(elaborated, seed));
  },
);
