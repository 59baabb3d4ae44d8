// Seeded small RTL with mixed widths and signs. Each module has the ports `clk`, `in[9:0]` and `y`, a byte to a variable.
import { type Random, range } from "@careset/core";

/** `isClean`: it is never x. */
interface Variable {
  readonly name: string;
  readonly left: number;
  readonly right: number;
  readonly isClean: boolean;
}

export interface RandomModule {
  readonly text: string;
  /** An x may reach a condition. A simulator then takes one branch, where we keep what both have in common. */
  readonly isLoose: boolean;
}

export const OUTPUT_BITS = 40;
const BINARY = "+ - * & | ^ ~^ << >> <<< >>> < <= > >= == != && ||".split(" ");
const UNARY = "- ~ ! & | ^ ~& ~| ~^ + $signed $unsigned".split(" ");

class Writer {
  readonly lines: string[] = [];
  readonly isLoose: boolean;
  private variables: Variable[] = [];
  private readonly constants: string[] = [];
  private readonly functions: string[] = [];
  private readonly memories: string[] = [];
  private count = 0;

  constructor(private readonly random: Random) {
    this.isLoose = random.below(5) === 0;
    for (const [low, width] of [
      [0, 4],
      [4, 4],
      [8, 2],
    ]) {
      const input = this.declare("wire", true, width);
      this.lines.push(`assign ${input.name} = in[${low} +: ${width}];`);
      this.variables.push(input);
    }
    const items = [
      this.wire,
      this.wire,
      this.parameter,
      this.function,
      this.block,
      this.block,
      this.memory,
      this.register,
    ];
    for (const _ of range(2 + random.below(3))) random.pick(items).call(this);
    const shown = [...this.variables.slice(3).map(({ name }) => name), this.expression(2, false)];
    for (const at of range(OUTPUT_BITS / 8)) this.lines.push(`assign y[${8 * at} +: 8] = ${shown[at] ?? 0};`);
  }

  private type(width = 1 + this.random.below(7)): [text: string, left: number, right: number] {
    const low = this.random.pick([0, 0, 0, 1, 2]);
    const [left, right] = this.random.below(5) ? [low + width - 1, low] : [low, low + width - 1];
    return [`${this.random.pick(["", "signed "])}[${left}:${right}]`, left, right];
  }

  private declare(kind: string, isClean: boolean, width?: number): Variable {
    const [[type, left, right], name] = [this.type(width), `v${this.count++}`];
    this.lines.push(`${kind} ${type} ${name};`);
    return { name, left, right, isClean };
  }

  private literal(isClean: boolean, digits = "01", width = 1 + this.random.below(6)): string {
    const { random } = this;
    if (digits === "01" && random.below(3) === 0) return `${random.below(9)}`;
    const all = isClean || random.below(4) ? digits : `${digits}x`;
    return `${width}'${random.pick(["", "", "s"])}b${range(width)
      .map(() => random.pick([...all]))
      .join("")}`;
  }

  private leaf(isClean: boolean): string {
    const { random } = this;
    const usable = this.variables.filter((variable) => variable.isClean || !isClean);
    if (usable.length === 0 || random.below(5) === 0) return random.pick([this.literal(isClean), ...this.constants]);
    const { name, left, right } = random.pick([...usable, ...usable.slice(-2)]);
    const within = (): number => Math.min(left, right) + random.below(Math.abs(left - right) + 1);
    const bounds = [within(), within()].sort((a, b) => (left > right ? b - a : a - b));
    return random.pick([name, name, name, `${name}[${within()}]`, `${name}[${bounds.join(":")}]`]);
  }

  private expression(depth: number, isClean: boolean): string {
    const { random } = this;
    if (depth === 0 || random.below(6) === 0) return this.leaf(isClean);
    const inner = (): string => this.expression(depth - 1, isClean);
    // A concatenation takes no unsized operand. Counters are left out, since Icarus cuts an index to 32 bits.
    const narrow = this.variables.filter((one) => (one.isClean || !isClean) && !one.name.startsWith("i"));
    const sized = (): string => (narrow.length > 0 ? random.pick(narrow).name : "2'b10");
    const binary = (): string => `(${inner()} ${random.pick(BINARY)} ${inner()})`;
    const forms = [binary, binary, binary, binary];
    forms.push(
      () => `(${random.pick(UNARY)}(${inner()}))`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => random.pick([`{${sized()}, ${sized()}}`, `{2{${sized()}}}`]),
      () =>
        `(${this.condition(depth - 1)} ${random.pick(isClean ? ["===", "!=="] : ["==", "!="])} ${isClean ? this.condition(0) : inner()})`,
    );
    if (this.functions.length > 0)
      forms.push(() => `${random.pick(this.functions)}(${this.argument()}, ${this.argument()})`);
    if (isClean) return random.pick(forms)();
    forms.push(
      () => `(${inner()} ${random.pick(["/", "%"])} ${inner()})`,
      // Icarus takes an unsigned base of all ones for -1.
      () => `(${inner()} ** {${sized()}})`,
      () => `$signed($signed(${inner()}) ** ${this.leaf(false)})`,
    );
    if (this.variables.length > 0)
      forms.push(
        () => `${random.pick(this.variables).name}[${this.index(inner)}${random.pick(["", " +: 2", " -: 3"])}]`,
      );
    if (this.memories.length > 0 && this.variables.length > 0)
      forms.push(() => `${random.pick(this.memories)}[${this.index(inner)}]`);
    return random.pick(forms)();
  }

  /** One that is not constant, since tools may refuse a constant index that is out of range. The cast keeps Icarus from widening it. */
  private index(inner: () => string): string {
    const { name } = this.random.pick(this.variables.slice(0, 3));
    return this.random.below(2)
      ? name
      : `${this.random.pick(["$signed", "$unsigned"])}(${name} ${this.random.pick(["+", "-", "^"])} ${inner()})`;
  }

  private argument(): string {
    return this.random.below(2) ? this.condition(1) : this.within([], () => this.expression(1, true));
  }

  private condition(depth: number): string {
    return this.expression(depth, !this.isLoose);
  }

  private within<T>(variables: Variable[], write: () => T): T {
    const outer = this.variables;
    this.variables = variables;
    const result = write();
    this.variables = outer;
    return result;
  }

  private statement(depth: number, target: Variable, assigns: string): string {
    const { random } = this;
    const { name, left, right, isClean } = target;
    const inner = (): string => this.statement(depth - 1, target, assigns);
    const value = (): string => this.expression(2, isClean);
    const whole = (): string => `${name} ${assigns} ${value()};`;
    const part = (): string =>
      `${name}[${random.pick([`${left}`, `${right}`, this.index(() => this.condition(0)), `${this.index(() => this.condition(0))} +: 2`])}] ${assigns} ${value()};`;
    if (depth === 0) return random.pick([whole, whole, part])();
    const choice = (): string => {
      const kind = random.pick(["case", "casez", "casex"]);
      const width = 1 + random.below(3);
      const item = (): string =>
        random.below(6) ? this.literal(true, random.pick(["01", "0101?", "01x01"]), width) : this.condition(0);
      const items = range(1 + random.below(4)).map(
        () =>
          `${range(1 + random.below(2))
            .map(item)
            .join(", ")}: ${inner()}`,
      );
      if (random.below(2)) items.splice(random.below(items.length + 1), 0, `default: ${inner()}`);
      const pragma = random.pick(["", "", "/* synopsys parallel_case */", "/* synopsys full_case */"]);
      return `${kind} (${this.condition(1)}) ${pragma}\n${items.join("\n")}\nendcase`;
    };
    const loop = (): string => {
      const [type, first] = random.pick([
        ["integer", "0"],
        ["integer", "-1"],
        ["integer", "2'd0"],
        ["reg [2:0]", "0"],
        ["reg signed [3:0]", "4'hf"],
      ]);
      const counter = `i${this.count++}`;
      const body = this.within([...this.variables, { name: counter, left: 2, right: 0, isClean: true }], inner);
      return `begin : b${counter} ${type} ${counter}; for (${counter} = ${first}; ${counter} < 2; ${counter} = ${counter} + 1) ${body} end`;
    };
    const branch = (): string =>
      `if (${this.condition(1)}) begin ${inner()} end${random.below(2) ? ` else ${inner()}` : ""}`;
    return random.pick([whole, branch, choice, choice, loop, () => `begin ${inner()} ${inner()} end`])();
  }

  private wire(): void {
    const wire = this.declare("wire", this.random.below(2) === 0);
    this.lines.push(`assign ${wire.name} = ${this.expression(3, wire.isClean)};`);
    this.variables.push(wire);
  }

  private parameter(): void {
    const [name, [type]] = [`P${this.count++}`, this.type()];
    const value = this.within([], () => this.expression(2, true));
    this.lines.push(`localparam ${this.random.pick([type, type, "integer"])} ${name} = ${value};`);
    this.constants.push(name);
  }

  private function(): void {
    const [result, ...inputs] = range(3).map(() => {
      const [type, left, right] = this.type();
      return { name: `f${this.count++}`, left, right, isClean: true, type };
    });
    const body = this.within(inputs, () => {
      const first = `${result.name} = ${this.expression(2, true)};`;
      return `${first} ${this.statement(1, result, "=")}`;
    });
    const ports = inputs.map(({ type, name }) => `input ${type} ${name}`);
    const header = this.random.below(2) ? `(${ports.join(", ")});` : `; ${ports.join("; ")};`;
    this.lines.push(`function ${result.type} ${result.name} ${header} begin ${body} end endfunction`);
    this.functions.push(result.name);
  }

  private block(): void {
    const target = this.declare("reg", this.random.below(2) === 0);
    const first = `${target.name} = in;`;
    this.variables.push(target);
    this.lines.push(`always @* begin ${first}\n${this.statement(2, target, "=")} end`);
  }

  private register(): void {
    const target = this.declare("reg", this.random.below(2) === 0);
    this.variables.push(target);
    if (target.isClean || this.random.below(2))
      this.lines.push(`initial ${target.name} = ${this.literal(target.isClean)};`);
    this.lines.push(`always @(posedge clk) ${this.statement(2, target, "<=")}`);
  }

  private memory(): void {
    const { random } = this;
    const [name, first, size] = [`m${this.count++}`, random.below(3), 2 + random.below(5)];
    const bounds = [first, first + size - 1];
    this.lines.push(`reg ${this.type()[0]} ${name} [${(random.below(2) ? bounds : bounds.reverse()).join(":")}];`);
    const filled = range(size - random.below(2)).map((word) => `${name}[${first + word}] = ${this.literal(false)};`);
    this.lines.push(`initial begin ${filled.join(" ")} end`);
    for (const _ of range(random.below(2))) {
      const write = (): string =>
        `if (${this.condition(1)}) ${name}[${this.index(() => this.condition(0))}] <= ${this.expression(1, false)};`;
      this.lines.push(`always @(posedge clk) begin ${write()} ${write()} end`);
    }
    this.memories.push(name);
    const wire = this.declare("wire", false);
    this.lines.push(`assign ${wire.name} = ${name}[${this.index(() => this.expression(1, false))}];`);
    this.variables.push(wire);
  }
}

export function randomModule(random: Random, name: string): RandomModule {
  const { lines, isLoose } = new Writer(random);
  return {
    text: `module ${name}(input clk, input [9:0] in, output [${OUTPUT_BITS - 1}:0] y);\n${lines.join("\n")}\nendmodule\n`,
    isLoose,
  };
}
