import { decode, InputError, type Place, type ReadOptions, readIfThere, type Source, textBytes } from "@careset/core";
import { code, Scanner, Token } from "./scanner.ts";

/** Thrown at the first thing that is not structural Verilog. It may be right all the same, so Yosys gets to see it. */
export class Unsupported extends Error {
  constructor(
    what: string,
    readonly place: Place,
  ) {
    super(what);
  }
}

export interface TokenOptions extends ReadOptions {
  /** Folders in which included files are looked for, after that of the including file. */
  readonly include?: readonly string[];
}

/** One that has arguments is not expanded. */
export type Macros = Map<string, { readonly text: string; readonly hasArguments?: boolean }>;

const NO_ATTRIBUTES = { attributeStart: 0, attributeEnd: 0 };
const DEEPEST = 200;
const MOST_EXPANSIONS_IN_A_ROW = 100_000;
const WITHOUT_EFFECT =
  /^(resetall|(end)?celldefine|(no)?suppress_faults|(en|dis)able_portfaults|delay_mode_\w+|nounconnected_drive)$/;

/** A file that a directive names; nothing if it is nowhere. */
export function findIncluded(path: string, beside: string, { files, include = [] }: TokenOptions): Source | undefined {
  let found = readIfThere(files, path, beside);
  for (const folder of [...include, "."]) found ??= readIfThere(files, `${folder}/${path}`);
  return found;
}

export function verilogBytes(source: Source): Uint8Array {
  return source.bytes.every((byte) => byte <= 32) ? new Uint8Array(0) : textBytes(source);
}

/** The tokens of a file after preprocessing. A directive that is not understood stays a token. */
export class Tokens {
  /** It holds the present token. */
  scanner: Scanner;
  kind: number = Token.End;
  allowsImplicitNets = true;
  /** The scanners that wait for a macro or an included file to end. */
  private readonly outer: Scanner[] = [];
  /** That of the innermost file, which gives the place. */
  private inFile: Scanner;
  /** For each open `ifdef`: whether a branch has been taken. */
  private readonly taken: boolean[] = [];
  private expansions = 0;
  private pending: { attributeStart: number; attributeEnd: number; scanner?: Scanner } = NO_ATTRIBUTES;

  constructor(
    source: Source,
    private readonly macros: Macros,
    private readonly options: TokenOptions,
  ) {
    this.scanner = this.inFile = new Scanner(verilogBytes(source), source.file);
    this.next();
  }

  get text(): string {
    return this.scanner.text;
  }

  get line(): number {
    return this.inFile.line;
  }

  get place(): Place {
    return { file: this.inFile.file, line: this.inFile.line };
  }

  get isName(): boolean {
    return this.kind === Token.Word || this.kind === Token.Escaped;
  }

  get attributes(): string {
    const { bytes, attributeStart, attributeEnd } = this.scanner;
    return attributeStart === 0 ? "" : decode(bytes.subarray(attributeStart, attributeEnd));
  }

  /** The words in the text of the macro that is the token, and of the macros that it uses. */
  wordsOfMacro(): Set<string> {
    const words = new Set([this.text]);
    for (const word of words) for (const inner of this.macros.get(word)?.text.match(/[\w$]+/g) ?? []) words.add(inner);
    return words;
  }

  is(word: string): boolean {
    const { start, end } = this.scanner;
    return (
      (this.kind === Token.Word || this.kind === Token.Operator) && end - start === word.length && this.text === word
    );
  }

  /** Moves on if the token is this character, word or operator. */
  take(wanted: number | string): boolean {
    const isThere = typeof wanted === "number" ? this.kind === wanted : this.is(wanted);
    if (isThere) this.next();
    return isThere;
  }

  expect(wanted: number): void {
    if (!this.take(wanted))
      throw this.unexpected(`'${String.fromCharCode(wanted)}'`, wanted === code(")") && this.kind === code(";"));
  }

  /** With `isSurelyWrong`, or at the end of the file, no Verilog goes on like this. */
  unexpected(expected: string, isSurelyWrong = false): Error {
    const found = this.kind === Token.End ? "the end of the file" : `'${this.text.slice(0, 40)}'`;
    if (!isSurelyWrong && this.kind !== Token.End) return new Unsupported(found, this.place);
    return new InputError(`syntax error: expected ${expected}, but found ${found}`, this.place);
  }

  next(): void {
    for (;;) {
      const { scanner } = this;
      const { attributeStart, attributeEnd } = this.pending;
      scanner.next();
      // An attribute may stand within an `ifdef`, apart from what it belongs to.
      if (attributeStart > 0 && scanner === this.pending.scanner) {
        scanner.attributeEnd ||= attributeEnd;
        scanner.attributeStart = attributeStart;
      }
      this.pending = scanner.kind === Token.Directive ? { ...scanner, scanner } : NO_ATTRIBUTES;
      this.kind = this.scanner.kind;
      if (this.kind === Token.End && this.outer.length > 0) {
        this.scanner = this.outer.pop() as Scanner;
        this.inFile = [...this.outer, this.scanner].findLast(({ file }) => file !== "") as Scanner;
      } else if (this.kind !== Token.Directive || !this.obey(this.scanner.text)) return;
    }
  }

  private enter(bytes: Uint8Array, file: string): void {
    if (this.outer.length === 0) this.expansions = 0;
    if (
      this.outer.length === DEEPEST ||
      (file === "" && ++this.expansions > MOST_EXPANSIONS_IN_A_ROW && this.scanner.file === "")
    )
      throw new InputError("macros or included files nest without end", this.place);
    this.outer.push(this.scanner);
    this.scanner = new Scanner(bytes, file);
    if (file !== "") this.inFile = this.scanner;
  }

  private word(): string {
    this.scanner.next();
    return this.scanner.text;
  }

  private obey(directive: string): boolean {
    const { scanner, macros } = this;
    const macro = macros.get(directive);
    if (/^(ifn?def|elsif|else|endif)$/.test(directive)) return this.branch(directive);
    if (directive === "define") {
      const name = this.word();
      const hasArguments = scanner.bytes[scanner.at] === code("(");
      macros.set(name, { hasArguments, text: scanner.restOfLine() });
    } else if (directive === "undef") macros.delete(this.word());
    else if (directive === "timescale") scanner.restOfLine();
    else if (directive === "default_nettype") {
      const type = this.word();
      this.allowsImplicitNets = type === "wire" || type === "tri";
    } else if (directive === "include") {
      const path = /^"(.*)"$/.exec(this.word())?.[1];
      const found = path === undefined ? undefined : findIncluded(path, this.inFile.file, this.options);
      if (path !== undefined && !found)
        throw new InputError(`cannot find the included file '${path}'; add its folder with -I`, this.place);
      if (!found) return false;
      this.enter(verilogBytes(found), found.file);
    } else if (macro && !macro.hasArguments) this.enter(new TextEncoder().encode(macro.text), "");
    // The sky130 models use this delay without defining it.
    else return WITHOUT_EFFECT.test(directive) || directive === "UNIT_DELAY";
    return true;
  }

  private branch(first: string): boolean {
    const { scanner, taken } = this;
    if (first.startsWith("if")) taken.push(false);
    if (taken.length === 0) return false;
    for (let directive = first; directive !== "endif"; directive = scanner.text) {
      const holds = directive === "else" || this.macros.has(this.word()) !== (directive === "ifndef");
      if (holds && !taken.at(-1)) {
        taken[taken.length - 1] = true;
        return true;
      }
      this.skipBranch();
    }
    taken.pop();
    return true;
  }

  /** Moves to the next `elsif`, `else` or `endif` of this level. */
  private skipBranch(): void {
    const { scanner, place } = this;
    for (let depth = 0; ; ) {
      scanner.next();
      if (scanner.kind === Token.End) throw new InputError("this `ifdef has no `endif", place);
      const directive = scanner.kind === Token.Directive ? scanner.text : "";
      if (directive === "define") scanner.restOfLine();
      else if (/^ifn?def$/.test(directive)) depth++;
      else if (depth === 0 && /^(elsif|else|endif)$/.test(directive)) return;
      else if (directive === "endif") depth--;
    }
  }
}
