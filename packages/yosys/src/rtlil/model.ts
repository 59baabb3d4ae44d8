/** One bit of a signal: a constant, or the number of a wire's bit. The nodes of a `Graph` carry on this count. */
export type Bit = number;
/** The lowest bit first. */
export type Word = readonly Bit[];

/** `ANY` is a wildcard in a pattern. */
export const [ZERO, ONE, UNKNOWN, FLOAT, ANY] = [0, 1, 2, 3, 4];
export const FIRST_WIRE_BIT = 5;
export const DIGITS = "01xz-";

/** Each value is the text of a Verilog literal. */
export type Values = Readonly<Record<string, string | undefined>>;

export interface Wire {
  readonly name: string;
  /** Yosys made it up. */
  readonly isHidden: boolean;
  readonly bits: Word;
  readonly offset: number;
  readonly upto: boolean;
  readonly direction?: "input" | "output" | "inout";
  readonly position: number;
  readonly attributes: Values;
}

export interface Cell {
  readonly name: string;
  readonly type: string;
  readonly connections: Record<string, Word>;
  readonly parameters: Record<string, string>;
  readonly attributes: Values;
}

export interface Memory {
  readonly name: string;
  readonly width: number;
  readonly size: number;
  readonly offset: number;
  readonly attributes: Values;
}

export type Assignment = readonly [target: Word, value: Word];

/** The assignments come first, and then each switch overrides what came before. With no pattern it always matches. */
export interface Rule {
  readonly patterns: Word[];
  readonly assignments: Assignment[];
  readonly switches: Switch[];
  readonly attributes: Values;
}

export interface Switch {
  readonly selector: Word;
  readonly rules: Rule[];
  readonly attributes: Values;
}

export interface Write {
  readonly memory: string;
  readonly address: Word;
  readonly data: Word;
  readonly enable: Word;
}

/** When a process stores what it has worked out: `always`, `init`, `posedge` or `negedge`. */
export interface Sync {
  readonly when: string;
  readonly signal: Bit;
  readonly updates: Assignment[];
  readonly writes: Write[];
}

export interface Process {
  readonly root: Rule;
  readonly syncs: Sync[];
  readonly attributes: Values;
}

/** A module as Yosys has elaborated it, before any pass has chosen a meaning for it. */
export interface Module {
  readonly name: string;
  readonly attributes: Values;
  readonly parameters: Record<string, string>;
  readonly wires: Wire[];
  readonly memories: Memory[];
  readonly cells: Cell[];
  readonly processes: Process[];
  readonly connections: Assignment[];
  bitCount: number;
}

export function emptyModule(name: string, attributes: Values): Module {
  const lists = { wires: [], memories: [], cells: [], processes: [], connections: [] };
  return { name, attributes, parameters: {}, ...lists, bitCount: FIRST_WIRE_BIT };
}

export function wordOf(literal = ""): Bit[] {
  const digits = /'s?b([01xz-]*)$/.exec(literal)?.[1] ?? (Number(literal) >>> 0).toString(2).padStart(32, "0");
  return [...digits].reverse().map((digit) => DIGITS.indexOf(digit));
}

export function numberOf(word: Word): number {
  return word.reduceRight((sum, bit) => 2 * sum + Number(bit === ONE), 0);
}

export function isSet(literal: string | undefined): boolean {
  return literal !== undefined && wordOf(literal).includes(ONE);
}

export function stringOf(literal = ""): string {
  return literal.replace(/^"(.*)"$/s, "$1").replace(/\\(["\\])/g, "$1");
}

/** The name that the user gave a module, which Yosys changes for each set of parameters. */
export function writtenName({ name, attributes }: Module): string {
  return attributes.hdlname ? stringOf(attributes.hdlname).replace(/^\\/, "") : name.replace(/(?<=.)\$.*/, "");
}
