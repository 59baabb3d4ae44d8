import { decode, InputError, type Place, type Source, showByte, textBytes } from "@careset/core";

/** An attribute, or with a `body` a group. */
export interface Statement {
  readonly name: string;
  readonly values: readonly string[];
  readonly line: number;
  readonly body?: () => readonly Statement[];
}

const [LINE_FEED, QUOTE, STAR, SLASH, BACKSLASH, OPEN, CLOSE] = [10, 34, 42, 47, 92, 123, 125];
const isPunctuation = new Uint8Array(256);
for (const character of '(){}:;,"\\') isPunctuation[character.charCodeAt(0)] = 1;

export function attributeOf(statements: readonly Statement[], name: string): string | undefined {
  return statements.findLast((statement) => statement.name === name && !statement.body)?.values.join(" ");
}

export function groupsOf(statements: readonly Statement[], ...names: string[]): Required<Statement>[] {
  return statements.filter((group): group is Required<Statement> => !!group.body && names.includes(group.name));
}

/** The statements of a file. A group's body is only skipped, until someone asks for it: most of a library is timing. */
export function parseLiberty(source: Source): Statement[] {
  return new Parser(textBytes(source), source.file, 0, 1).statements(false);
}

class Parser {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly file: string,
    private at: number,
    private line: number,
  ) {}

  statements(isBody: boolean): Statement[] {
    const found: Statement[] = [];
    for (;;) {
      const next = this.peek();
      if (next === undefined || (isBody && next === CLOSE)) return found;
      if (this.take(";")) continue;
      const { line } = this;
      const name = this.word();
      if (this.take(":")) found.push({ name, line, values: this.simpleValue() });
      else if (!this.take("(")) throw this.error(`expected ':' or '(' after '${name.slice(0, 40)}'`);
      else {
        const values: string[] = [];
        while (!this.take(")")) if (!this.take(",")) values.push(this.word(true));
        const isGroup = this.take("{");
        found.push({ name, line, values, body: isGroup ? this.skipBody(name, values, line) : undefined });
      }
    }
  }

  private error(message: string, line = this.line): InputError {
    const place: Place = { file: this.file, line };
    return new InputError(message, place);
  }

  /** Up to the semicolon, which some libraries leave out at the end of a line. */
  private simpleValue(): string[] {
    if (this.peek() === QUOTE) return [this.word()];
    const { bytes } = this;
    const start = this.at;
    for (; this.at < bytes.length && bytes[this.at] !== 59 && bytes[this.at] !== CLOSE; this.at++) {
      if (bytes[this.at] === SLASH && (bytes[this.at + 1] === STAR || bytes[this.at + 1] === SLASH)) break;
      if (bytes[this.at] !== LINE_FEED) continue;
      if (bytes[this.at - 1] !== BACKSLASH) break;
      this.line++;
    }
    return [decode(bytes.subarray(start, this.at)).trim()];
  }

  private take(character: string): boolean {
    const isNext = this.peek() === character.charCodeAt(0);
    if (isNext) this.at++;
    return isNext;
  }

  /** The next byte that is no space, continuation or comment. */
  private peek(): number | undefined {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LINE_FEED) this.line++;
      else if (byte > 32 && byte !== BACKSLASH && !(byte === SLASH && this.skipComment())) return byte;
    }
    return undefined;
  }

  /** Moves to the last byte of a comment, if one starts here. */
  private skipComment(): boolean {
    const { bytes, line } = this;
    if (bytes[this.at + 1] === SLASH) {
      while (this.at + 1 < bytes.length && bytes[this.at + 1] !== LINE_FEED) this.at++;
      return true;
    }
    if (bytes[this.at + 1] !== STAR) return false;
    for (this.at += 2; bytes[this.at] !== STAR || bytes[this.at + 1] !== SLASH; this.at++) {
      if (this.at >= bytes.length) throw this.error("a comment is not closed", line);
      if (bytes[this.at] === LINE_FEED) this.line++;
    }
    this.at++;
    return true;
  }

  /** Moves to the quotation mark that closes a string. */
  private skipString(): void {
    const { bytes } = this;
    let [at, lines] = [this.at + 1, 0];
    for (; bytes[at] !== QUOTE || bytes[at - 1] === BACKSLASH; at++) {
      if (at >= bytes.length) throw this.error("a string is not closed");
      if (bytes[at] === LINE_FEED) lines++;
    }
    this.at = at;
    this.line += lines;
  }

  private word(mayHoldColon = false): string {
    const { bytes } = this;
    const first = this.peek();
    const start = this.at;
    if (first === QUOTE) {
      this.skipString();
      return decode(bytes.subarray(start + 1, this.at++)).replace(/\\[ \t]*\n/g, "");
    }
    while (bytes[this.at] > 32 && (!isPunctuation[bytes[this.at]] || (mayHoldColon && bytes[this.at] === 58)))
      this.at++;
    if (this.at === start)
      throw this.error(first === undefined ? "the file ends too soon" : `unexpected ${showByte(first)}`);
    return decode(bytes.subarray(start, this.at));
  }

  private skipBody(name: string, values: readonly string[], firstLine: number): () => readonly Statement[] {
    const { bytes, file, at: start, line } = this;
    for (let depth = 1; depth > 0; this.at++) {
      let { at } = this;
      while (bytes[at] > SLASH ? bytes[at] < OPEN : bytes[at] === 32) at++;
      this.at = at;
      const byte = bytes[at];
      if (at >= bytes.length) throw this.error(`the group '${name} (${values.join(", ")})' is not closed`, firstLine);
      if (byte === LINE_FEED) this.line++;
      else if (byte === QUOTE) this.skipString();
      else if (byte === SLASH) this.skipComment();
      else if (byte === OPEN) depth++;
      else if (byte === CLOSE) depth--;
    }
    let statements: readonly Statement[] | undefined;
    return () => (statements ??= new Parser(bytes, file, start, line).statements(true));
  }
}
