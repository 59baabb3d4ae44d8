import { InputError, IntList } from "@careset/core";
import type { Net } from "@careset/netlist";
import {
  linkedCell,
  type Model,
  NameTable,
  NO_PARAMETERS,
  type Parameters,
  POSITIONAL,
} from "@careset/netlist/hierarchy";
import type { Expressions } from "./expression.ts";
import type { Nets } from "./nets.ts";
import { PRIMITIVES } from "./primitives.ts";
import { code, Token } from "./scanner.ts";
import { type Tokens, Unsupported } from "./tokens.ts";

const [OPEN, CLOSE, COMMA, DOT, HASH, SEMICOLON, MINUS, EQUALS] = [..."(),.#;-="].map(code);

/** Reads the instances of one module: of cells, of other modules, and of gate primitives. */
export class Instances {
  /** The first words of items, so that a string is made only once for each. */
  private readonly types = new NameTable();
  private readonly typeNames: string[] = [];
  /** By type: the kind of its instances that have no parameters. */
  private readonly plainKinds: number[] = [];
  /** By label: where the instance's record is. */
  private readonly records = new IntList();
  /** By pin: the last record that connected it. */
  private readonly lastUse: number[] = [];
  private readonly bits = new IntList();
  private readonly overrides: { label: string; name: string; value: string; line: number }[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly model: Model,
    private readonly nets: Nets,
    private readonly expressions: Expressions,
  ) {}

  /** The number of the word that is the present token. */
  typeAtToken(): number {
    const { bytes, start, end } = this.tokens.scanner;
    const type = this.types.intern(bytes, start, end);
    this.typeNames[type] ??= this.tokens.text;
    return type;
  }

  nameOf(type: number): string {
    return this.typeNames[type];
  }

  skipDelay(): void {
    const { tokens } = this;
    if (!tokens.take(HASH)) return;
    if (tokens.take(Token.Number)) return;
    tokens.expect(OPEN);
    while (!tokens.take(CLOSE)) {
      if (!tokens.take(Token.Number) && !tokens.take(COMMA) && !tokens.take(code(":")))
        throw tokens.unexpected("a delay");
    }
  }

  readPrimitives(type: number): void {
    const { tokens, expressions, model } = this;
    const name = this.typeNames[type];
    tokens.next();
    this.skipDelay();
    do {
      model.builder.line = tokens.line;
      if (tokens.isName) tokens.next();
      tokens.expect(OPEN);
      const terminals: Net[] = [];
      do {
        if (/^(strong|weak|pull|supply|highz)[01]$/.test(tokens.text)) throw tokens.unexpected("a net");
        const terminal = expressions.parse();
        if (terminal.width > 1 && !("fill" in terminal)) throw new Unsupported("a bus on a gate", tokens.place);
        terminals.push(expressions.build(terminal, 1)[0]);
      } while (tokens.take(COMMA));
      tokens.expect(CLOSE);
      if (!PRIMITIVES.get(name)?.(model.builder, terminals))
        throw new InputError(`'${name}' cannot have ${terminals.length} terminals`, model.builder.place);
    } while (tokens.take(COMMA));
    this.endStatement();
  }

  readInstances(type: number): void {
    const { tokens, model } = this;
    const name = this.typeNames[type];
    if (this.plainKinds[type] === undefined && /^\$(?!paramod|lut$|abstract)/.test(name) && !linkedCell(name))
      throw tokens.unexpected("a cell");
    tokens.next();
    const parameters = tokens.take(HASH) ? this.parameters() : NO_PARAMETERS;
    if (parameters === NO_PARAMETERS) this.plainKinds[type] ??= model.kindOf(name);
    const kind = parameters === NO_PARAMETERS ? this.plainKinds[type] : model.kindOf(name, parameters);
    do {
      const { bytes, start, end } = tokens.scanner;
      const label = tokens.isName ? model.labels.intern(bytes, start, end) : -1;
      if (label >= 0) tokens.next();
      tokens.expect(OPEN);
      if (label >= 0 && label < this.records.length)
        throw new InputError(`two instances are named '${model.labels.text(label)}'`, tokens.place);
      const record = model.addInstance(kind, label);
      if (label >= 0) this.records.push(record);
      if (tokens.kind === DOT) this.namedConnections(record);
      else if (tokens.kind !== CLOSE) {
        do this.connect(POSITIONAL);
        while (tokens.take(COMMA));
      }
      tokens.expect(CLOSE);
    } while (tokens.take(COMMA));
    this.endStatement();
  }

  readDefparam(): void {
    const { tokens } = this;
    const word = (): string => {
      const { text, isName } = tokens;
      if (!isName) throw tokens.unexpected("a name");
      tokens.next();
      return text;
    };
    do {
      const { line } = tokens;
      const label = word();
      tokens.expect(DOT);
      const name = word();
      tokens.expect(EQUALS);
      this.overrides.push({ label, name, value: this.literal(), line });
    } while (tokens.take(COMMA));
    tokens.expect(SEMICOLON);
  }

  /** A `defparam` may stand before its instance. */
  finish(): void {
    const { model } = this;
    for (const { label, name, value, line } of this.overrides) {
      model.builder.line = line;
      const index = model.labels.internText(label);
      if (index >= this.records.length) throw new InputError(`there is no instance '${label}'`, model.builder.place);
      const record = this.records.items[index];
      const { type, parameters } = model.kindAt(record);
      if ("0" in parameters) throw new Unsupported("a defparam beside parameters by position", model.builder.place);
      model.setKind(record, model.kindOf(type, { ...parameters, [name]: value }));
    }
  }

  private endStatement(): void {
    if (!this.tokens.take(SEMICOLON)) throw this.tokens.unexpected("';'", this.tokens.isName);
  }

  private literal(): string {
    const { tokens } = this;
    const sign = tokens.take(MINUS) ? "-" : "";
    const { text } = tokens;
    if (!tokens.take(Token.Number) && !tokens.take(Token.String)) throw tokens.unexpected("a constant");
    return sign + text;
  }

  private parameters(): Parameters {
    const { tokens } = this;
    if (tokens.kind === Token.Number) return { 0: this.literal() };
    const entries: [string, string][] = [];
    tokens.expect(OPEN);
    while (!tokens.take(CLOSE)) {
      if (entries.length > 0) tokens.expect(COMMA);
      if (!tokens.take(DOT)) {
        entries.push([`${entries.length}`, this.literal()]);
        continue;
      }
      const name = tokens.text;
      if (!tokens.take(Token.Word)) throw tokens.unexpected("the name of a parameter");
      tokens.expect(OPEN);
      entries.push([name, this.literal()]);
      tokens.expect(CLOSE);
    }
    return entries.length > 0 ? Object.fromEntries(entries) : NO_PARAMETERS;
  }

  private namedConnections(record: number): void {
    const { tokens, model, lastUse } = this;
    do {
      tokens.expect(DOT);
      if (!tokens.isName) throw tokens.unexpected("the name of a pin");
      const { bytes, start, end } = tokens.scanner;
      const word = model.words.intern(bytes, start, end);
      if (lastUse[word] === record) throw new InputError(`pin '${tokens.text}' is connected twice`, tokens.place);
      lastUse[word] = record;
      tokens.next();
      tokens.expect(OPEN);
      this.connect(word);
      tokens.expect(CLOSE);
    } while (tokens.take(COMMA));
    if (tokens.kind !== CLOSE)
      throw tokens.unexpected("',' or ')'", tokens.kind !== Token.Directive && tokens.kind !== Token.Pragma);
  }

  /** Nearly every connection is one name, which takes no object. */
  private connect(word: number): void {
    const { tokens, model, bits, expressions } = this;
    const { isName } = tokens;
    bits.length = 0;
    const signed = isName && this.nets.reference(bits);
    if (tokens.kind === CLOSE || tokens.kind === COMMA) model.connect(word, bits.items, bits.length, signed);
    else {
      const value = expressions.parse(isName ? { nets: [...bits.view()], width: bits.length, signed } : undefined);
      model.connect(word, expressions.build(value), value.width, value.signed);
    }
  }
}
