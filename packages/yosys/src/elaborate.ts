import { InputError, isInputError, type Source } from "@careset/core";
import type { DesignOptions } from "@careset/gate-level";
import { type Sandbox, withoutComments, type YosysOptions } from "./sandbox.ts";

export interface VerilogOptions extends YosysOptions, DesignOptions {
  /** Values for the top module's parameters. */
  readonly parameters?: Readonly<Record<string, string | number>>;
}

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const CONSTANT = /^(-?\d+|\d*'s?[bodh][\da-f_xz]+)$/i;

function checked(what: string, word: string, pattern: RegExp): string {
  if (!pattern.test(word)) throw new InputError(`'${word}' cannot be ${what}`);
  return word;
}

/** A parameter's value as Verilog text. */
export function parameterText(value: string | number): string {
  return CONSTANT.test(String(value))
    ? String(value)
    : `"${checked("the value of a parameter", String(value).replace(/^"(.*)"$/, "$1"), /^[\w.+-]*$/)}"`;
}

/** Throws for an option that could not stand in a script. */
export function checkOptions({ top, define = {}, parameters = {} }: VerilogOptions): void {
  for (const [name, value] of Object.entries(define)) {
    checked("the name of a macro", name, IDENTIFIER);
    checked("the text of a macro", String(value), /^[^\n\r]*(?<!\\)$/);
  }
  for (const [name, value] of Object.entries(parameters)) {
    checked("the name of a parameter", name, IDENTIFIER);
    parameterText(value);
  }
  if (top !== undefined) checked("the name of a top module", top, /^\S+$/);
}

/** `-sv` takes words such as `bit` and `logic` away from plain Verilog, which may use them as names. */
const NEW_WORDS =
  /\b(always_(ff|comb|latch)|typedef|package|interface|unique|priority\s+(case|if)|(logic|bit|int)\s+[[a-zA-Z_])|\+\+|'[01]\b|\.\*/;

/**
 * Reads files, each in its own language, and hands `job` the commands for that. A `.v` file is taken for SystemVerilog
 * by its words; if it is then refused, the other language is tried.
 */
export async function withFiles<T>(
  sandbox: Sandbox,
  sources: readonly Source[],
  { define = {} }: VerilogOptions,
  isDeferred: boolean,
  job: (commands: string[]) => Promise<T>,
): Promise<T> {
  const macros = Object.entries(define).map(([name, value]) => `\`define ${name} ${value}\n`);
  const preamble = macros.length > 0 ? [`read_verilog ${sandbox.addText("<defines>", macros.join(""))}`] : [];
  const files = [...new Map(sources.map((source) => [source.file, source])).values()].map((source) => {
    const alias = sandbox.addVerilog(source);
    const names = sandbox.withIncluded(alias);
    const isSure = /\.svh?(\.gz)?$/i.test(source.file);
    const isNew = isSure || names.some((name) => NEW_WORDS.test(withoutComments(sandbox.contents[name])));
    return { alias, isSure, isNew, files: names.map((name) => sandbox.placeOf(name)?.file) };
  });
  for (let last: InputError | undefined; ; ) {
    const reads = files.map(
      ({ alias, isNew }) => `read_verilog -icells${isNew ? " -sv" : ""}${isDeferred ? " -defer" : ""} ${alias}`,
    );
    try {
      return await job([...preamble, ...reads]);
    } catch (error) {
      if (!isInputError(error)) throw error;
      const { file, line = 0 } = error.place;
      if (last && last.place.file === file && line <= (last.place.line ?? 0)) throw last;
      const culprit = files.find((candidate) => !candidate.isSure && candidate.files.includes(file));
      if (!culprit || !/syntax error|SystemVerilog/.test(error.message)) throw error;
      [culprit.isNew, culprit.isSure, last] = [!culprit.isNew, true, error];
    }
  }
}

/** A name that is not plain is left for Yosys to find. */
export function plainTop(top: string | undefined, isGiven: boolean): string | undefined {
  const plain = /^[A-Za-z_][\w$.]*$/;
  return top === undefined || !(isGiven || plain.test(top))
    ? undefined
    : checked("the name of a top module", top, plain);
}

/** The command that elaborates the top. Every word in it is ours or has passed `checkOptions`. */
export function hierarchyCommand(top: string | undefined, { parameters = {} }: VerilogOptions): string {
  const overrides = Object.entries(parameters).map(([name, value]) => {
    const text = parameterText(value);
    return ` -chparam ${name} ${text.startsWith("-") ? `32'sd${Number(text) >>> 0}` : text.startsWith('"') ? bitsOf(text.slice(1, -1)) : text}`;
  });
  return `hierarchy ${top === undefined ? "-auto-top" : `-top ${top}`}${overrides.join("")}`;
}

function bitsOf(text: string): string {
  return `${8 * Math.max(1, text.length)}'h${[...text].map((character) => character.charCodeAt(0).toString(16)).join("") || "0"}`;
}
