/** A piece of Verilog text before preprocessing. */
export interface Token {
  readonly text: string;
  readonly start: number;
  /** The comments between it and the next token. */
  notes: Note[];
}

export interface Note {
  readonly text: string;
  readonly start: number;
}

/** Replaces `length` characters. It must not add or take away a line. */
export interface Edit {
  readonly start: number;
  readonly length: number;
  readonly text: string;
}

const TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"|\\\S+|'[sS]?[bodhBODH]\s*[\w?]+|[`$]?[\w$]+|\(\*(?!\s*\))|::|\S/g;
const CLOSING: Record<string, string> = { "(": ")", "[": "]", "{": "}", "(*": ")" };

/** The first token is empty, and holds the comments at the top. */
export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [{ text: "", start: 0, notes: [] }];
  for (const { 0: text, index: start } of source.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(text)) tokens[tokens.length - 1].notes.push({ text, start });
    else tokens.push({ text, start, notes: [] });
  }
  return tokens;
}

export function isName(text = ""): boolean {
  return /^[A-Za-z_\\]/.test(text);
}

/** The index of the bracket that closes the one at `at`; `at` itself for any other token. */
export function endOfGroup(tokens: readonly Token[], at: number): number {
  for (let [end, depth] = [at, 0]; end < tokens.length; end++) {
    const { text } = tokens[end];
    depth += Object.hasOwn(CLOSING, text) ? 1 : /^[)\]}]$/.test(text) ? -1 : 0;
    if (depth <= 0) return end;
  }
  return tokens.length - 1;
}

/** The index of the last token of the statement that starts at `at`. */
export function endOfStatement(tokens: readonly Token[], at: number): number {
  const isBlock = /^(begin|case[xz]?)$/;
  if (/^(if|for|while|repeat)$/.test(tokens[at]?.text)) {
    const end = endOfStatement(tokens, endOfGroup(tokens, at + 1) + 1);
    return tokens[at].text === "if" && tokens[end + 1]?.text === "else" ? endOfStatement(tokens, end + 2) : end;
  }
  for (let [end, depth] = [at, 0]; end < tokens.length; end = endOfGroup(tokens, end) + 1) {
    const { text } = tokens[end];
    depth += isBlock.test(text) ? 1 : /^end(case)?$/.test(text) ? -1 : 0;
    if (depth <= 0 && /^(;|end|endcase)$/.test(text)) return end;
  }
  return tokens.length - 1;
}

/** The parts between the separators of the group that opens at `at`. */
export function itemsOf(tokens: readonly Token[], at: number, separator: string): Token[][] {
  const items: Token[][] = [[]];
  for (let [next, end] = [at + 1, endOfGroup(tokens, at)]; next < end; next++) {
    const last = endOfGroup(tokens, next);
    if (tokens[next].text === separator) items.push([]);
    else items[items.length - 1] = items[items.length - 1].concat(tokens.slice(next, last + 1));
    next = last;
  }
  return items;
}

/** On one line, and without comments. */
export function textOf(tokens: readonly Token[]): string {
  const isApart = (at: number): boolean =>
    at > 0 && tokens[at].start > tokens[at - 1].start + tokens[at - 1].text.length;
  return tokens.map(({ text }, at) => (isApart(at) ? " " : "") + text + (text[0] === "\\" ? " " : "")).join("");
}

export function withEdits(source: string, edits: readonly Edit[]): string {
  let [text, at] = ["", 0];
  // Where two texts end at one place, the inner one, which was made later, closes first.
  const closes = (edit: Edit): number =>
    edit.length === 0 && edit.text[0] === " " ? -1 - edits.indexOf(edit) : edit.length;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || closes(a) - closes(b))) {
    text += source.slice(at, edit.start) + edit.text;
    at = edit.start + edit.length;
  }
  return text + source.slice(at);
}

export function lineAt(source: string, offset: number): number {
  return source.slice(0, offset).split("\n").length;
}

/** Verilog with its comments and strings blanked out, and its lines where they were. */
export function withoutComments(text: string): string {
  return text.replace(/\\\S+|\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"/g, (piece) =>
    piece[0] === "\\" ? piece : piece.replace(/.+/g, " "),
  );
}
