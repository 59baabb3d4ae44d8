import { decode } from "@careset/core";

/** A token of one character is its code, and the others are negative. */
export const Token = {
  End: -1,
  Word: -2,
  Escaped: -3,
  Number: -4,
  String: -5,
  /** A word that starts with `$`. */
  System: -6,
  /** A word that starts with a grave accent, which is not part of its text. */
  Directive: -7,
  /** An operator of several characters. */
  Operator: -8,
  /** A comment that switches synthesis off. */
  Pragma: -9,
} as const;

export const code = (character: string): number => character.charCodeAt(0);

const [LINE_FEED, QUOTE, DOLLAR, TICK, OPEN, CLOSE, STAR, SLASH, BACKSLASH, GRAVE] = [...`\n"$'()*/\\\``].map(code);
const inWord = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\w$]/.test(String.fromCharCode(byte))));
const OPERATORS = ["===", "!==", "==", "!=", "&&", "||", "~&", "~|", "~^", "^~", "+:", "-:"];
const startsOperator = Uint8Array.from({ length: 256 }, (_, byte) => Number(OPERATORS.some((op) => code(op) === byte)));
const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;

/** Cuts Verilog into tokens, in place. It refuses nothing, so that it can also pass over what it does not understand. */
export class Scanner {
  kind: number = Token.End;
  start = 0;
  end = 0;
  line = 1;
  /** Where the attributes before the token are; both 0 if it has none. */
  attributeStart = 0;
  attributeEnd = 0;
  at = 0;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
  ) {}

  get text(): string {
    const { bytes, start, end } = this;
    if (end - start > 24) return decode(bytes.subarray(start, end));
    let text = "";
    for (let at = start; at < end; at++) {
      if (bytes[at] > 127) return decode(bytes.subarray(start, end));
      text += String.fromCharCode(bytes[at]);
    }
    return text;
  }

  next(): void {
    const { bytes } = this;
    this.attributeStart = this.attributeEnd = 0;
    if (this.skipSpace()) return;
    let { at } = this;
    const first = bytes[at];
    this.start = at++;
    if (first === undefined) [this.kind, at] = [Token.End, bytes.length];
    else if (first === BACKSLASH) {
      while (bytes[at] > 32) at++;
      [this.kind, this.start] = [Token.Escaped, this.start + 1];
    } else if (isDigit(first) || first === TICK) {
      at = this.endOfNumber();
      this.kind = Token.Number;
    } else if (inWord[first] || first === GRAVE) {
      while (inWord[bytes[at]]) at++;
      this.kind = first === GRAVE ? Token.Directive : first === DOLLAR ? Token.System : Token.Word;
      if (first === GRAVE) this.start++;
    } else if (first === QUOTE) {
      while (at < bytes.length && bytes[at] !== QUOTE && bytes[at] !== LINE_FEED) at += bytes[at] === BACKSLASH ? 2 : 1;
      this.kind = bytes[at] === QUOTE ? Token.String : QUOTE;
      if (bytes[at] === QUOTE) at++;
    } else {
      const operator = startsOperator[first] ? OPERATORS.find((text) => this.isAt(this.start, text)) : undefined;
      this.kind = operator ? Token.Operator : first;
      if (operator) at = this.start + operator.length;
    }
    this.at = this.end = at;
  }

  /** The text up to the end of the line, with its continuations and without a closing comment. */
  restOfLine(): string {
    const { bytes, at: start } = this;
    for (; this.at < bytes.length; this.at++) {
      if (bytes[this.at] !== LINE_FEED) continue;
      if (bytes[this.at - 1] !== BACKSLASH) break;
      this.line++;
    }
    const text = decode(bytes.subarray(start, this.at));
    // A comment that goes on in the next line is left for the scanner to skip.
    const open = /\/\*(?![\s\S]*\*\/)/.exec(text.replace(/"[^"]*"|\/\/.*/g, (piece) => " ".repeat(piece.length)));
    if (open) this.at -= new TextEncoder().encode(text.slice(open.index)).length;
    return text.slice(0, open?.index).replaceAll("\\\n", "\n");
  }

  /** The statements up to a keyword, without comments, each with its line. The keyword is the next token. */
  textUpTo(keyword: string): { text: string; line: number }[] {
    const statements: { text: string; line: number }[] = [];
    let [text, line] = ["", 0];
    for (this.skipSpace(false); this.at < this.bytes.length && !this.isAt(this.at, keyword); this.skipSpace(false)) {
      const character = String.fromCharCode(this.bytes[this.at++]);
      line ||= this.line;
      if (character !== ";") text += character;
      else {
        statements.push({ text, line });
        [text, line] = ["", 0];
      }
    }
    return text ? [...statements, { text, line }] : statements;
  }

  private isAt(at: number, text: string): boolean {
    for (let offset = 0; offset < text.length; offset++)
      if (this.bytes[at + offset] !== text.charCodeAt(offset)) return false;
    return true;
  }

  private endOfNumber(): number {
    const { bytes } = this;
    const pastBlanks = (from: number): number => {
      let at = from;
      while (bytes[at] === 32 || bytes[at] === 9) at++;
      return at;
    };
    let at = this.start;
    while (
      inWord[bytes[at]] ||
      bytes[at] === 46 ||
      ((bytes[at] === 43 || bytes[at] === 45) && (bytes[at - 1] | 32) === 101)
    )
      at++;
    if (bytes[pastBlanks(at)] !== TICK) return at;
    at = pastBlanks(at) + 1;
    if ((bytes[at] | 32) === code("s")) at++;
    if ("bodh".includes(String.fromCharCode(bytes[at] | 32))) at = pastBlanks(at + 1);
    while (inWord[bytes[at]] || bytes[at] === 63) at++;
    return at;
  }

  /** Moves past space, comments and attributes. Returns true if it met a pragma, which is then the token. */
  private skipSpace(withAttributes = true): boolean {
    const { bytes } = this;
    for (;;) {
      let { at } = this;
      for (; bytes[at] <= 32; at++) if (bytes[at] === LINE_FEED) this.line++;
      this.at = at;
      const isComment = bytes[at] === SLASH && (bytes[at + 1] === SLASH || bytes[at + 1] === STAR);
      if (isComment) {
        if (bytes[at + 1] === STAR) this.skipTo(SLASH);
        else while (this.at < bytes.length && bytes[this.at] !== LINE_FEED) this.at++;
        let word = at + 2;
        while (bytes[word] === 32 || bytes[word] === 9) word++;
        const mayBePragma = this.isAt(word, "syn") || this.isAt(word, "pragma");
        if (!mayBePragma || !decode(bytes.subarray(word, this.at)).includes("translate_off")) continue;
        [this.kind, this.start, this.end] = [Token.Pragma, at, this.at];
        return true;
      }
      if (!withAttributes || bytes[at] !== OPEN || bytes[at + 1] !== STAR) return false;
      let inner = at + 2;
      while (bytes[inner] <= 32) inner++;
      if (bytes[inner] === CLOSE) return false;
      this.skipTo(CLOSE);
      this.attributeStart ||= at + 1;
      this.attributeEnd = this.at;
    }
  }

  /** Moves past a star and the byte that closes a comment or an attribute. An attribute may hold strings. */
  private skipTo(closer: number): void {
    const { bytes } = this;
    let inString = false;
    let at = this.at + 2;
    for (; at < bytes.length && (inString || bytes[at] !== STAR || bytes[at + 1] !== closer); at++) {
      if (bytes[at] === LINE_FEED) this.line++;
      else if (closer === CLOSE && bytes[at] === QUOTE) inString = !inString;
      else if (inString && bytes[at] === BACKSLASH) at++;
    }
    this.at = Math.min(bytes.length, at + 2);
  }
}
