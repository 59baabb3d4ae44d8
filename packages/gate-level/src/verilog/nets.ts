import { checkLimit, IntList, type Limits } from "@careset/core";
import { Gate, type Net, type NetlistBuilder } from "@careset/netlist";
import { NameTable, Passing } from "@careset/netlist/hierarchy";
import { parseConstant } from "./constant.ts";
import { code, Token } from "./scanner.ts";
import { type Tokens, Unsupported } from "./tokens.ts";

export interface Range {
  readonly left: number;
  readonly right: number;
}

export const SCALAR: Range = { left: 0, right: 0 };
const [LEFT, RIGHT, FIRST, SIGNED, RECORD] = [0, 1, 2, 3, 4];
const [BRACKET, END_BRACKET, COLON, MINUS] = [..."[]:-"].map(code);

/** The declared names of one module. A bit gets its net when it is first used. */
export class Nets {
  readonly names = new NameTable();
  private readonly records = new IntList(256);
  /** A net plus 1, or 0. */
  private readonly slots = new IntList(256);
  private readonly busNames = new Map<number, string>();
  private readonly levels: Net[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly builder: NetlistBuilder,
    private readonly limits: Limits,
  ) {}

  checkSize(bits: number): void {
    if (bits > this.limits.gates) checkLimit(this.limits, "gates", bits, this.tokens.place);
  }

  /** Each x and z is a net of its own. */
  constant(digit: string): Net {
    if (digit === "x" || digit === "z") return this.builder.gate(digit === "x" ? Gate.Unknown : Passing.Float);
    this.levels[Number(digit)] ??= this.builder.drive(
      this.builder.freshNet(`1'b${digit}`),
      digit === "1" ? Gate.And : Gate.Or,
      [],
    );
    return this.levels[Number(digit)];
  }

  integer(): number {
    const { tokens } = this;
    const sign = tokens.take(MINUS) ? -1 : 1;
    const text = tokens.kind === Token.Number ? tokens.text : "";
    const constant = /^\d{1,15}$/.test(text) ? undefined : parseConstant(text);
    const isPlain =
      constant &&
      !constant.signed &&
      sign > 0 &&
      constant.digits.replace(/^0+/, "").length <= Math.min(31, constant.width);
    const value = constant ? (isPlain ? Number(`0b${constant.digits}`) : Number.NaN) : Number(text || Number.NaN);
    if (!Number.isSafeInteger(value)) throw tokens.unexpected("a number");
    tokens.next();
    return sign * value;
  }

  range(): Range {
    const { tokens } = this;
    if (!tokens.take(BRACKET)) return SCALAR;
    const left = this.integer();
    const right = tokens.take(COLON) ? this.integer() : Number.NaN;
    if (Number.isNaN(right)) throw tokens.unexpected("':'");
    tokens.expect(END_BRACKET);
    return { left, right };
  }

  /** Declares the name that is the present token. A port may be declared again as a wire. */
  declare({ left, right }: Range, signed: boolean): number {
    const { tokens, records, slots } = this;
    if (!tokens.isName) throw tokens.unexpected("a name");
    const symbol = this.names.intern(tokens.scanner.bytes, tokens.scanner.start, tokens.scanner.end);
    const at = symbol * RECORD;
    if (at === records.length) {
      const width = Math.abs(left - right) + 1;
      this.checkSize(slots.length + width);
      if (left !== (left | 0) || right !== (right | 0)) throw new Unsupported("a range beyond 32 bits", tokens.place);
      records.push(left);
      records.push(right);
      records.push(slots.length);
      records.push(0);
      for (let bit = 0; bit < width; bit++) slots.push(0);
    } else if (records.items[at + LEFT] !== left || records.items[at + RIGHT] !== right)
      throw new Unsupported(`a second range for '${tokens.text}'`, tokens.place);
    if (signed) records.items[at + SIGNED] = 1;
    return symbol;
  }

  /** All bits of a name, the lowest first. */
  bitsOf(symbol: number): Net[] {
    const { items } = this.records;
    const width = Math.abs(items[symbol * RECORD + LEFT] - items[symbol * RECORD + RIGHT]) + 1;
    return Array.from({ length: width }, (_, bit) => this.netAt(symbol, bit));
  }

  /** Reads a name with its select, if any, and adds its nets to a list. Returns whether its value is signed. */
  reference(into: IntList): boolean {
    const { tokens, records, slots } = this;
    const { bytes, start, end } = tokens.scanner;
    const symbol = this.names.intern(bytes, start, end);
    const at = symbol * RECORD;
    if (at === records.length) {
      if (!tokens.allowsImplicitNets) throw new Unsupported(`the undeclared '${tokens.text}'`, tokens.place);
      this.declare(SCALAR, false);
    }
    const left = records.items[at + LEFT];
    const right = records.items[at + RIGHT];
    const first = records.items[at + FIRST];
    if (left === 0 && right === 0) slots.items[first] ||= this.builder.freshNetAt(bytes, start, end) + 1;
    tokens.next();
    let high = Math.abs(left - right);
    let low = 0;
    const isSelected = tokens.take(BRACKET);
    if (isSelected) {
      const width = high + 1;
      const step = left >= right ? 1 : -1;
      high = (this.integer() - right) * step;
      low = tokens.take(COLON) ? (this.integer() - right) * step : high;
      if (low < 0 || low > high || high >= width) throw new Unsupported("a select beyond its range", tokens.place);
      tokens.expect(END_BRACKET);
    }
    for (let bit = low; bit <= high; bit++) into.push(this.netAt(symbol, bit));
    return !isSelected && records.items[at + SIGNED] === 1;
  }

  private netAt(symbol: number, bit: number): Net {
    const { items } = this.records;
    const slot = items[symbol * RECORD + FIRST] + bit;
    if (this.slots.items[slot] === 0) {
      const [left, right] = [items[symbol * RECORD + LEFT], items[symbol * RECORD + RIGHT]];
      const name = this.busNames.get(symbol) ?? this.names.text(symbol);
      if (left !== right) this.busNames.set(symbol, name);
      const label = left === 0 && right === 0 ? name : `${name}[${left >= right ? right + bit : right - bit}]`;
      this.slots.items[slot] = this.builder.freshNet(label) + 1;
    }
    return this.slots.items[slot] - 1;
  }
}
