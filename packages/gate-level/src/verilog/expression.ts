import { IntList, range } from "@careset/core";
import { Gate, type Net, type NetlistBuilder } from "@careset/netlist";
import { Passing } from "@careset/netlist/hierarchy";
import { digitAt, parseConstant } from "./constant.ts";
import type { Nets } from "./nets.ts";
import { code, Token } from "./scanner.ts";
import { type Tokens, Unsupported } from "./tokens.ts";

/** Nets, the lowest first; or a bitwise gate over operands, whose width depends on where the expression stands. */
export type Expression = { readonly width: number; readonly signed: boolean } & (
  | {
      readonly nets: readonly Net[];
      /** It is made of names alone, so that it can be assigned to. */
      readonly isTarget?: boolean;
      /** The x or z with which a literal without a size fills any width. */
      readonly fill?: string;
    }
  | { readonly gate: Gate; readonly operands: readonly Expression[]; readonly select?: Net }
);

const DEEPEST = 300;
/** From the loosest to the tightest. */
const LEVELS = [["||"], ["&&"], ["|"], ["^", "~^", "^~"], ["&"], ["==", "!=", "===", "!=="]];
const LEVEL_OF = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])));
const GATES = new Map<string, Gate>(
  Object.entries({
    "&": Gate.And,
    "~&": Gate.Nand,
    "|": Gate.Or,
    "~|": Gate.Nor,
    "!": Gate.Nor,
    "^": Gate.Xor,
    "~^": Gate.Xnor,
    "^~": Gate.Xnor,
  }),
);
const [OPEN, CLOSE, BRACE, END_BRACE, COMMA, QUESTION, COLON, TILDE] = [..."(){},?:~"].map(code);

/** The operators that need no arithmetic, with Verilog's rules for widths and signs. */
export class Expressions {
  private depth = 0;
  private readonly scratch = new IntList();

  /** `===` is read as `==`, which is right only where no x arrives: in a library's checks of its own pins. */
  constructor(
    private readonly tokens: Tokens,
    private readonly builder: NetlistBuilder,
    private readonly nets: Nets,
    private readonly allowsCaseEquality: boolean,
  ) {}

  /** `first` is an operand that has been read already. */
  parse(first?: Expression): Expression {
    const { tokens, depth } = this;
    this.descend();
    let value = this.binary(0, first);
    if (tokens.take(QUESTION)) {
      const select = this.truthOf(value);
      const high = this.parse();
      tokens.expect(COLON);
      value = { ...bitwise(Passing.Choice, [this.parse(), high]), select };
    }
    this.depth = depth;
    return value;
  }

  /** The nets of an expression. `targets` are driven with its lowest bits, and the others are not built. */
  build(expression: Expression, width = expression.width, signed = expression.signed, targets?: readonly Net[]): Net[] {
    const { builder, nets } = this;
    nets.checkSize(builder.names.count + width);
    if ("nets" in expression) {
      const { nets: own, fill } = expression;
      const bits = range(width).map((bit) => own[bit] ?? (signed ? own[own.length - 1] : nets.constant(fill ?? "0")));
      return targets?.map((target, bit) => builder.drive(target, Passing.Wire, [bits[bit]])) ?? bits;
    }
    const { gate, operands, select } = expression;
    const columns = operands.map((operand) => this.build(operand, width, signed));
    return range(width).map((bit) => {
      const fanins = columns.map((column) => column[bit]);
      return builder.drive(
        targets?.[bit] ?? builder.freshNet(),
        gate,
        select === undefined ? fanins : [select, ...fanins],
      );
    });
  }

  private descend(): void {
    if (++this.depth > DEEPEST) throw new Unsupported("an expression that nests so deep", this.tokens.place);
  }

  private get operator(): string {
    const { kind } = this.tokens;
    return kind === Token.Operator ? this.tokens.text : kind > 0 ? String.fromCharCode(kind) : "";
  }

  private reduce(gate: Gate, nets: readonly Net[]): Expression {
    return { nets: [this.builder.drive(this.builder.freshNet(), gate, nets)], width: 1, signed: false };
  }

  private truthOf(expression: Expression): Net {
    const nets = this.build(expression);
    return nets.length === 1 ? nets[0] : this.builder.drive(this.builder.freshNet(), Gate.Or, nets);
  }

  private binary(loosest: number, first?: Expression): Expression {
    const { tokens } = this;
    let left = first ?? this.unary();
    for (let { operator } = this; (LEVEL_OF.get(operator) ?? -1) >= loosest; { operator } = this) {
      const level = LEVEL_OF.get(operator) as number;
      const operands = [left];
      if (operator.length === 3 && !this.allowsCaseEquality) throw tokens.unexpected("an operator");
      do {
        tokens.next();
        operands.push(this.binary(level + 1));
      } while (this.operator === operator && /^(\|\|?|&&?|\^)$/.test(operator));
      this.descend();
      const gate = GATES.get(operator);
      if (gate !== undefined) left = bitwise(gate, operands);
      else if (level < 2)
        left = this.reduce(
          level ? Gate.And : Gate.Or,
          operands.map((part) => this.truthOf(part)),
        );
      else left = this.compare(operator[0] === "=", operands);
    }
    return left;
  }

  private compare(isEqual: boolean, operands: readonly Expression[]): Expression {
    const { builder } = this;
    const { width, signed } = bitwise(Gate.Xor, operands);
    const [a, b] = operands.map((operand) => this.build(operand, width, signed));
    if (![...a, ...b].some((net) => builder.gates[net] === Gate.Unknown || builder.gates[net] === Passing.Float))
      return this.reduce(
        isEqual ? Gate.Nor : Gate.Or,
        a.map((net, bit) => builder.gate(Gate.Xor, net, b[bit])),
      );
    const net = builder.freshNet();
    builder.refuse(net, "a comparison with a constant x or z has no meaning in hardware");
    return { nets: [net], width: 1, signed: false };
  }

  private unary(): Expression {
    const { tokens, depth } = this;
    const gate = tokens.kind === TILDE ? undefined : GATES.get(this.operator);
    if (tokens.kind !== TILDE && gate === undefined) return this.primary();
    tokens.next();
    this.descend();
    const operand = this.unary();
    this.depth = depth;
    return gate === undefined ? bitwise(Gate.Nand, [operand]) : this.reduce(gate, this.build(operand));
  }

  primary(): Expression {
    const { tokens, nets, scratch } = this;
    if (tokens.isName) {
      scratch.length = 0;
      const signed = nets.reference(scratch);
      return { nets: [...scratch.view()], width: scratch.length, signed, isTarget: true };
    }
    if (tokens.take(BRACE)) return this.concatenation();
    if (tokens.take(OPEN)) {
      const inner = this.parse();
      tokens.expect(CLOSE);
      return inner;
    }
    const constant = tokens.kind === Token.Number ? parseConstant(tokens.text) : undefined;
    if (!constant) throw tokens.unexpected("a net or a constant", tokens.kind === code(";"));
    tokens.next();
    const { width, signed, sized } = constant;
    nets.checkSize(width);
    const bits = range(width).map((bit) => nets.constant(digitAt(constant, bit)));
    return { nets: bits, width, signed, fill: sized ? undefined : digitAt(constant, constant.digits.length) };
  }

  private concatenation(): Expression {
    const { tokens } = this;
    const count = tokens.kind === Token.Number && /^\d+$/.test(tokens.text) ? Number(tokens.text) : undefined;
    const parts = [this.parse()];
    if (count && tokens.take(BRACE)) {
      const once = this.build(this.concatenation());
      tokens.expect(END_BRACE);
      this.nets.checkSize(count * once.length);
      const nets = range(count * once.length).map((bit) => once[bit % once.length]);
      return { nets, width: nets.length, signed: false };
    }
    for (let width = parts[0].width; tokens.take(COMMA); this.nets.checkSize(width)) {
      parts.push(this.parse());
      width += parts[parts.length - 1].width;
    }
    tokens.expect(END_BRACE);
    const nets = parts.reverse().flatMap((part) => this.build(part));
    return {
      nets,
      width: nets.length,
      signed: false,
      isTarget: parts.every((part) => "nets" in part && part.isTarget),
    };
  }
}

function bitwise(gate: Gate, operands: readonly Expression[]): Expression & { gate: Gate } {
  const width = operands.reduce((widest, operand) => Math.max(widest, operand.width), 0);
  return { gate, operands, width, signed: operands.every(({ signed }) => signed) };
}
