import { InputError } from "@careset/core";
import { endOfGroup, tokensOf } from "./source/tokens.ts";

export type Overrides = Readonly<Record<string, string | number>>;

const STRING = /^"[^"\\\n\r]*"$/;
const WORD = /^[\w.+-]*$/;
const OPERAND = /^(\d[\d_]*(e\d*)?|'s?[bodh].+|\$(clog2|signed|unsigned))$/i;

function isExpression(text: string): boolean {
  const tokens = tokensOf(`(${text})`);
  const words = tokens.slice(2, -1).map((token) => token.text);
  return (
    !/[\n\r]|\.\d*\./.test(text) &&
    tokens.every(({ notes }) => notes.length === 0) &&
    endOfGroup([...tokens, tokens[0]], 1) === tokens.length - 1 &&
    words.some((word) => OPERAND.test(word)) &&
    words.every((word) => OPERAND.test(word) || /^[-+*/%<>=&|^~!?:(){},.]$/.test(word))
  );
}

/** A parameter's value as Verilog text: a constant expression, a string, or a bare word, which is taken for a string. */
export function parameterText(value: string | number): string {
  const text = String(value);
  if (STRING.test(text) || isExpression(text)) return text;
  if (WORD.test(text)) return `"${text}"`;
  throw new InputError(`'${text}' cannot be the value of a parameter`);
}

/** `#(...)`, as an instance has it; nothing where no parameter is set. */
export function overridesText(overrides: Overrides): string | undefined {
  const values = Object.entries(overrides).map(([name, value]) => `.${name}(${parameterText(value)})`);
  return values.length > 0 ? `#(${values.join(", ")})` : undefined;
}
