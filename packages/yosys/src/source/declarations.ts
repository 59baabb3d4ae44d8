import { endOfGroup, isName, type Token, textOf } from "./tokens.ts";

/** What a declaration spells out. `width` is Verilog text, and absent for a type of the user's. */
export interface Declared {
  readonly width?: string;
  readonly isSigned: boolean;
  readonly isArray: boolean;
  readonly isConstant: boolean;
  /** The left bound is, or looks like, the lower one. */
  readonly isAscending: boolean;
}

const WIDTHS = new Map(Object.entries({ byte: 8, shortint: 16, int: 32, integer: 32, genvar: 32, longint: 64 }));
const KEYWORD = /^(input|output|inout|wire|reg|logic|bit|var|parameter|localparam|signed|unsigned)$/;

export function startsDeclaration({ text }: Token): boolean {
  return WIDTHS.has(text) || KEYWORD.test(text);
}

/** The names of the declaration that starts at `first`, each with the index of its token. */
export function declarationAt(tokens: readonly Token[], first: number): [at: number, Declared][] {
  let [at, isSigned, isConstant, isAscending] = [first, false, false, false];
  let width: string | undefined = "1";
  for (; tokens[at] && startsDeclaration(tokens[at]); at++) {
    const { text } = tokens[at];
    isConstant ||= /param|genvar/.test(text);
    if (WIDTHS.has(text)) [width, isSigned] = [`${WIDTHS.get(text)}`, true];
    else if (text.endsWith("signed")) isSigned = text === "signed";
    else if (text.includes("param")) width = undefined;
  }
  for (let ranges = 0; tokens[at]?.text === "["; at = endOfGroup(tokens, at) + 1) {
    const [left, right, ...more] = textOf(tokens.slice(at + 1, endOfGroup(tokens, at))).split(/(?<!:):(?!:)/);
    const isPlain = right !== undefined && more.length === 0 && ranges++ === 0;
    isAscending ||= isPlain && Number(left) < (Number.isNaN(Number(right)) ? 2 : Number(right));
    width = isPlain ? `((${left})>(${right})?(${left})-(${right}):(${right})-(${left}))+1` : undefined;
  }
  if (isName(tokens[at]?.text) && isName(tokens[at + 1]?.text)) [at, width] = [at + 1, undefined];
  const names: [number, Declared][] = [];
  while (isName(tokens[at]?.text) && !startsDeclaration(tokens[at])) {
    names.push([at, { width, isSigned, isConstant, isAscending, isArray: tokens[at + 1]?.text === "[" }]);
    while (at < tokens.length && !/^[,;)]$/.test(tokens[at].text)) at = endOfGroup(tokens, at) + 1;
    if (tokens[at++]?.text !== ",") break;
  }
  return names;
}

/** The inputs of each function, in order. */
export function functionsIn(tokens: readonly Token[]): Map<string, Declared[]> {
  const functions = new Map<string, Declared[]>();
  let inputs: Declared[] | undefined;
  for (let at = 0; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (text === "function") {
      while (at + 1 < tokens.length && !/^[(;]$/.test(tokens[at + 1].text)) at = endOfGroup(tokens, at + 1);
      inputs = [];
      // Without a direction before it, the first argument would not be counted.
      if (tokens[at + 1]?.text === ";" || tokens[at + 2]?.text === "input") functions.set(tokens[at].text, inputs);
    } else if (text === "endfunction") inputs = undefined;
    else if (inputs && /^(input|output|inout)$/.test(text))
      inputs.push(...declarationAt(tokens, at).map(([, declared]) => declared));
  }
  return functions;
}
