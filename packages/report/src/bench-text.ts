import type { Harness } from "@careset/verify";

/** A Verilog string. It is only ever an argument of `%s`, never a format. */
function quoted(text: string): string {
  const cells = Array.from(new TextEncoder().encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    return /[ -~]/.test(character) && !/["\\`]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `"${cells.join("")}"`;
}

/** The text of a testbench, step by step. */
export class Bench {
  readonly lines: string[] = [];
  readonly declarations: string[] = [];
  /** Each clock input, with its level after the edge. */
  clocks: Map<number, number>;
  private readonly paths: Map<string, string | undefined>;
  /** The pins of cells that are forced to a register's value until the next edge. */
  private readonly forced = new Set<string>();

  constructor(private readonly harness: Harness) {
    const { registers, pins } = harness.view;
    const pathAt = (at: number): string | undefined => {
      const pin = pins?.[at]?.[0];
      return pin ? `${pin.inverted ? "~" : ""}dut.${pin.path}` : registers[at] && `dut.${registers[at]}`;
    };
    this.paths = new Map(harness.registers.map(({ name }, at) => [name, pathAt(at)]));
    this.clocks = new Map(harness.registers.flatMap(({ clock }) => (clock ? [[clock.input, clock.active]] : [])));
  }

  registerPath(name: string): string | undefined {
    return this.paths.get(name);
  }

  /** Whether the design drives a port, told by its strength, since the bench drives an inout too. */
  isDriven(port: string): string {
    this.lines.push(`$sformat(strength, "%v", ${port});`);
    return '(strength[23:16] == "S")';
  }

  /** With `resting`, clocks take their level before the edge, whatever the vector says. `isEdge` lets forced pins go. */
  apply(bits: string, resting: boolean, isEdge = false): void {
    const levels = [...bits].map((bit, input) =>
      resting && this.clocks.has(input) ? 1 - (this.clocks.get(input) as number) : bit === "-" ? 0 : bit,
    );
    for (const [at, { path }] of this.harness.view.inputs.entries())
      if (path) this.lines.push(`force dut.${path} = 1'b${levels[at]};`);
    this.lines.push(
      bits.length > 0 ? `in = ${bits.length}'b${levels.join("")};${isEdge ? this.release() : ""} #SETTLE;` : "#SETTLE;",
    );
  }

  /** A simulator takes the first level of a clock for an edge. The flip-flops get back what they held before it. */
  powerUp(bits: string): void {
    const { registers, view } = this.harness;
    const paths = view.registers.filter((path, at) => path && registers[at].clock && !registers[at].hasLoad);
    if (paths.length === 0) {
      this.apply(bits, false);
      return;
    }
    const held = `{${paths.map((path) => `dut.${path}`).join(", ")}}`;
    this.declarations.push(`reg [1:${paths.length}] initially;`);
    this.lines.push(`initially = ${held};`);
    this.apply(bits, false);
    this.lines.push(`${held} = initially; #SETTLE;`);
  }

  tick(): void {
    const set = (after: boolean): string =>
      [
        ...[...this.clocks].map(([input, active]) => `in[${input}] = ${after ? active : 1 - active};`),
        ...(this.harness.view.addedClock ? [`clock = ${Number(after)};`] : []),
      ].join(" ");
    this.lines.push(`${set(true)}${this.release()} #SETTLE; ${set(false)} #SETTLE;`);
  }

  /** The cells have seen the edge when the pins are let go, and have yet to change them. */
  private release(): string {
    const text = [...this.forced].map((path) => ` release ${path};`).join("");
    this.forced.clear();
    return text && ` #0;${text}`;
  }

  /** `isSettled` says that the values take account of asynchronous controls, which a forced pin would hide. */
  load(valueFor: (register: number) => string | undefined, isSettled = true): void {
    const { view, registers } = this.harness;
    for (const [at, path] of view.registers.entries()) {
      const wanted = valueFor(at);
      if (wanted === undefined) continue;
      const pins = isSettled || !registers[at].hasLoad ? view.pins?.[at] : undefined;
      if (path) this.lines.push(`dut.${path} = ${wanted};`);
      if (!pins) continue;
      const force = (value: string): string =>
        pins.map((pin) => `force dut.${pin.path} = ${pin.inverted ? "~" : ""}${value};`).join(" ");
      const cases = ["1'b0", "1'b1", "1'bx"].map((value) => `${value}: begin ${force(value)} end`);
      this.lines.push(
        /^1'b.$/.test(wanted) ? force(wanted) : `level = ${wanted}; case (level) ${cases.join(" ")} endcase`,
      );
      for (const pin of pins) this.forced.add(`dut.${pin.path}`);
    }
    this.lines.push("#SETTLE;");
  }

  check(signal: string | undefined, expected: number, label: string): void {
    if (signal === undefined) this.note(`${label} has no name in the design`);
    else
      this.lines.push(
        `checks = checks + 1; if (${signal} !== 1'b${expected}) begin errors = errors + 1; $display("MISMATCH %0s: expected ${expected}, got %b", ${quoted(label)}, ${signal}); end`,
      );
  }

  note(text: string): void {
    this.lines.push(`$display("NOT CHECKED: %0s", ${quoted(text.replaceAll("MISMATCH", "mismatch"))});`);
  }

  text(): string {
    const { view } = this.harness;
    const bitsOf = (ports: typeof view.inputs, bus: string): Map<string, string[]> => {
      const bits = new Map<string, string[]>();
      for (const [at, { port }] of ports.entries())
        if (port && !bits.get(port)?.unshift(`${bus}[${at}]`)) bits.set(port, [`${bus}[${at}]`]);
      return bits;
    };
    const joined = (bits: readonly string[]): string => (bits.length > 1 ? `{${bits.join(", ")}}` : bits[0]);
    const [inputs, outputs] = [bitsOf(view.inputs, "given"), bitsOf(view.outputs, "out")];
    const pins = [
      ...(view.addedClock ? [`.${view.addedClock}(clock)`] : []),
      ...[...new Map([...inputs, ...outputs])].map(([port, bits]) => `.${port}(${joined(bits)})`),
    ];
    const declarations = [
      ...this.declarations,
      ...(this.lines.some((line) => /^(level =|\$sformat)/.test(line)) ? ["reg level; reg [23:0] strength;"] : []),
      ...[...outputs].flatMap(([port, bits]) =>
        inputs.has(port) ? bits.map((bit, at) => `assign (weak1, weak0) ${bit} = ${inputs.get(port)?.[at]};`) : [],
      ),
      ...view.outputs.flatMap(({ path }, at) => (path ? `assign out[${at}] = dut.${path};` : [])),
    ];
    const macros = Object.entries(view.macros ?? {}).map(([name, text]) => `\`define ${name} ${text}\n`);
    if (macros.length > 0) macros.unshift("// The design needs these macros, so name this file before it.\n");
    return `// A self-checking testbench, written by Careset. Compile it together with the design.
${macros.join("")}module careset_testbench;
  // Long enough for the design's own delays.
  parameter SETTLE = 1000;
  reg [0:${Math.max(0, view.inputs.length - 1)}] in;
  wire [0:${Math.max(0, view.inputs.length - 1)}] given = in;
  wire [0:${Math.max(0, view.outputs.length - 1)}] out;
  reg clock = 0;
  integer checks = 0, errors = 0;
${declarations.map((line) => `  ${line}\n`).join("")}
  ${view.module} ${view.parameters ? `${view.parameters} ` : ""}dut (${pins.map((pin) => `\n    ${pin}`).join(",")}
  );

  initial begin
    #SETTLE;
${this.lines.map((line) => `    ${line}\n`).join("")}    if (checks == 0) $display("NOTHING TO CHECK");
    else if (errors == 0) $display("PASSED: %0d checks", checks);
    else $display("FAILED: %0d of %0d checks", errors, checks);
    $finish;
  end
endmodule
`;
  }
}
