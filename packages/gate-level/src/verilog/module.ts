import { InputError, IntList, type Limits } from "@careset/core";
import { Gate, type Net } from "@careset/netlist";
import { type Direction, type Model, opaqueReason, Passing, type Pin, supplyLevelOf } from "@careset/netlist/hierarchy";
import { digitAt, parseConstant } from "./constant.ts";
import { Expressions } from "./expression.ts";
import { Instances } from "./instances.ts";
import { Nets, type Range } from "./nets.ts";
import { BEHAVIOURAL, PRIMITIVES, SWITCH_LEVEL } from "./primitives.ts";
import { code, Token } from "./scanner.ts";
import { type Tokens, Unsupported } from "./tokens.ts";

const [OPEN, CLOSE, COMMA, SEMICOLON, EQUALS] = [..."(),;="].map(code);
const DIRECTION = /^(input|output|inout)$/;
const NET_TYPE = /^(wire|tri[01]?|uwire|supply[01]|reg|logic)$/;

interface Declaration {
  readonly direction?: Direction;
  readonly type: string;
  readonly signed: boolean;
  readonly range: Range;
  readonly attributes: string;
}

/** Reads one structural module, from after its name up to `endmodule`, into a model. */
export class ModuleParser {
  /** The first word of the item being read. */
  lastType = "";
  private readonly nets: Nets;
  private readonly expressions: Expressions;
  private readonly instances: Instances;
  /** In the order of the header. */
  private readonly ports = new Map<string, Pin | undefined>();
  private readonly readers: (() => void)[] = [];
  private readonly delayed = new Set<Net>();
  private hasContent = false;

  constructor(
    private readonly tokens: Tokens,
    private readonly model: Model,
    limits: Limits,
    private readonly isLibrary: boolean,
  ) {
    model.builder.shared = new IntList();
    this.nets = new Nets(tokens, model.builder, limits);
    this.expressions = new Expressions(tokens, model.builder, this.nets, isLibrary);
    this.instances = new Instances(tokens, model, this.nets, this.expressions);
  }

  parse(): void {
    const { tokens, model, instances, readers } = this;
    const { file } = tokens.place;
    this.header();
    for (let { scanner } = tokens; !tokens.is("endmodule"); ) {
      if (tokens.take(SEMICOLON)) continue;
      if (!tokens.isName) throw tokens.unexpected("'endmodule'");
      if (tokens.scanner !== scanner && tokens.place.file !== file)
        throw new Unsupported("an included item", tokens.place);
      ({ scanner } = tokens);
      model.builder.line = tokens.line;
      const type = instances.typeAtToken();
      this.lastType = instances.nameOf(type);
      if (tokens.kind === Token.Escaped) instances.readInstances(type);
      else {
        readers[type] ??= this.readerOf(type);
        readers[type]();
      }
    }
    instances.finish();
    for (const [name, pin] of this.ports) {
      if (!pin) throw new InputError(`the port '${name}' of '${model.name}' has no direction`, model.place);
      model.pins.push(pin);
    }
    if (this.isLibrary) this.joinDelayedPins();
    if (!this.hasContent && model.instances.length === 0) model.opaque = opaqueReason(model.name);
  }

  private readerOf(type: number): () => void {
    const { tokens, instances } = this;
    const word = instances.nameOf(type);
    if (BEHAVIOURAL.test(word) || SWITCH_LEVEL.test(word)) throw tokens.unexpected("an item");
    if (DIRECTION.test(word) || NET_TYPE.test(word)) return () => this.declarations();
    if (word === "specify") return () => this.specify();
    if (word === "defparam") return () => tokens.take(Token.Word) && instances.readDefparam();
    if (word !== "assign" && !PRIMITIVES.has(word)) return () => instances.readInstances(type);
    this.hasContent = true;
    return word === "assign" ? () => this.assignments() : () => instances.readPrimitives(type);
  }

  private header(): void {
    const { tokens, ports } = this;
    let declaration: Declaration | undefined;
    if (tokens.take(OPEN)) {
      while (!tokens.take(CLOSE)) {
        if (ports.size > 0) tokens.expect(COMMA);
        this.model.builder.line = tokens.line;
        if (tokens.kind === Token.Word && DIRECTION.test(tokens.text)) declaration = this.declarationHead();
        if (!tokens.isName || ports.has(tokens.text)) throw tokens.unexpected("the name of a port");
        ports.set(tokens.text, undefined);
        if (declaration) this.declare(declaration);
        else tokens.next();
      }
    }
    tokens.expect(SEMICOLON);
  }

  private declarationHead(): Declaration {
    const { tokens } = this;
    const { attributes } = tokens;
    const takeIf = (pattern: RegExp): string => {
      const word = tokens.kind === Token.Word ? tokens.text : "";
      return pattern.test(word) && tokens.take(Token.Word) ? word : "";
    };
    const direction = (takeIf(DIRECTION) || undefined) as Direction | undefined;
    const type = takeIf(NET_TYPE);
    const signed = tokens.take("signed");
    return { direction, type, signed, range: this.nets.range(), attributes };
  }

  private declarations(): void {
    const { tokens, expressions } = this;
    const declaration = this.declarationHead();
    this.instances.skipDelay();
    do {
      const symbol = this.declare(declaration);
      // On a variable, a value is only where it starts.
      if (tokens.kind !== EQUALS || declaration.direction || /^(reg|logic)$/.test(declaration.type)) continue;
      tokens.next();
      this.hasContent = true;
      const [targets, value] = [this.nets.bitsOf(symbol), expressions.parse()];
      expressions.build(value, targets.length, value.signed, targets);
    } while (tokens.take(COMMA));
    tokens.expect(SEMICOLON);
  }

  private declare({ direction, type, signed, range, attributes }: Declaration): number {
    const { tokens, nets, model, ports } = this;
    const { builder } = model;
    const symbol = nets.declare(range, signed);
    if (direction) {
      const name = tokens.text;
      if (!ports.has(name) || ports.get(name)) throw tokens.unexpected("a port of the header");
      const supply =
        this.isLibrary && direction !== "output" && range.left === range.right ? supplyLevelOf(name) : undefined;
      const bits = nets.bitsOf(symbol);
      ports.set(name, { name, direction, nets: bits, bitNames: bits.map((net) => builder.names.text(net)), supply });
    }
    if (type.endsWith("0") || type.endsWith("1")) {
      const level = Number(type.at(-1)) as 0 | 1;
      this.hasContent ||= direction === "output" || ports.get(tokens.text)?.direction === "output";
      for (const net of ports.get(tokens.text)?.supply === undefined ? nets.bitsOf(symbol) : []) {
        if (type.startsWith("tri")) builder.drive(net, Passing.Weak, [builder.constant(level)]);
        else builder.drive(net, level ? Gate.And : Gate.Or, []);
      }
    }
    const initial = attributes && parseConstant(/[\s*,]init\s*=\s*([\w']+)/.exec(attributes)?.[1] ?? "");
    for (const [bit, net] of initial ? nets.bitsOf(symbol).entries() : []) {
      const digit = initial && digitAt(initial, bit);
      if (digit === "0" || digit === "1") model.initials.set(net, Number(digit) as 0 | 1);
    }
    tokens.next();
    return symbol;
  }

  private assignments(): void {
    const { tokens, expressions } = this;
    tokens.next();
    this.instances.skipDelay();
    do {
      this.model.builder.line = tokens.line;
      const target = expressions.primary();
      if (!("nets" in target) || !target.isTarget) throw new Unsupported("this target", tokens.place);
      tokens.expect(EQUALS);
      const value = expressions.parse();
      expressions.build(value, target.width, value.signed, target.nets);
    } while (tokens.take(COMMA));
    tokens.expect(SEMICOLON);
  }

  /** Models that keep their timing checks in another file leave the delayed copies of their pins undriven. */
  private joinDelayedPins(): void {
    const { builder, pins, instances } = this.model;
    if (instances.length === 0) return;
    for (let net = 0; net < builder.names.count; net++) {
      const original = builder.gates[net] === Gate.Undriven && /^(\w+)_delayed$/.exec(builder.names.text(net))?.[1];
      const pin = pins.find(
        ({ name, direction, nets }) => name === original && direction === "input" && nets.length === 1,
      );
      // It is weak, in case an instance drives the net after all.
      if (pin) builder.drive(net, Passing.Weak, pin.nets);
    }
  }

  /** Timing is left out, but a timing check may drive delayed copies of its two signals, which the logic then reads. */
  private specify(): void {
    const { tokens, nets, model } = this;
    while (!tokens.take("endspecify")) {
      if (tokens.kind === Token.End || tokens.is("endmodule")) throw tokens.unexpected("'endspecify'", true);
      const isCheck = tokens.kind === Token.System && /^\$(setuphold|recrem)$/.test(tokens.text);
      tokens.next();
      const signals: Net[][] = [];
      for (let [depth, position] = [0, 0]; isCheck && tokens.kind !== SEMICOLON && tokens.kind !== Token.End; ) {
        const isSignal = depth === 1 && (position < 2 || position > 6) && tokens.isName && !signals[position];
        if (isSignal && !/^((pos|neg)?edge)$/.test(tokens.text)) {
          const bits = new IntList();
          nets.reference(bits);
          signals[position] = [...bits.view()];
          continue;
        }
        if (tokens.kind === OPEN || tokens.kind === CLOSE) depth += tokens.kind === OPEN ? 1 : -1;
        else if (tokens.kind === COMMA && depth === 1) position++;
        tokens.next();
      }
      for (const position of [0, 1]) {
        for (const [bit, net] of (signals[7 + position] ?? []).entries()) {
          const original = signals[position]?.[bit];
          if (original !== undefined && !this.delayed.has(net)) model.builder.drive(net, Gate.And, [original]);
          this.delayed.add(net);
        }
      }
    }
  }
}
