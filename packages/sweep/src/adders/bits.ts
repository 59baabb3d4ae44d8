import { FALSE, type Literal, TRUE } from "@careset/netlist";
import { type Signature, WORDS } from "./signatures.ts";

/** A signal of a sum that is being laid out anew: a literal of the graph, or a function of others. */
export type Bit = {
  readonly signature: Signature;
  /** It is made of signs alone. Those stand in many columns, so a match may be another column's. */
  readonly isSign: boolean;
} & (
  | { readonly is?: undefined; readonly literal: Literal }
  | { readonly is: "not" | "sum" | "carry"; readonly of: readonly Bit[] }
);

export const CONSTANTS: readonly Bit[] = [FALSE, TRUE].map((literal) => ({
  literal,
  isSign: true,
  signature: new Int32Array(WORDS).fill(-literal),
}));

export function not(bit: Bit): Bit {
  if (bit.is === "not") return bit.of[0];
  return { is: "not", of: [bit], isSign: bit.isSign, signature: bit.signature.map((word) => ~word) };
}

function outputOf(is: "sum" | "carry", inputs: readonly Bit[]): Bit {
  const of = inputs.length === 3 ? inputs : [...inputs, CONSTANTS[0]];
  const [a, b, c, signature] = [of[0].signature, of[1].signature, of[2].signature, new Int32Array(WORDS)];
  for (let at = 0; at < WORDS; at++)
    signature[at] = is === "sum" ? a[at] ^ b[at] ^ c[at] : (a[at] & b[at]) | (c[at] & (a[at] | b[at]));
  return { is, of, isSign: of[0].isSign && of[1].isSign && of[2].isSign, signature };
}

/** The outputs of an adder of two or three bits. */
export const sumOf = (inputs: readonly Bit[]): Bit => outputOf("sum", inputs);
export const carryOf = (inputs: readonly Bit[]): Bit => outputOf("carry", inputs);
