import { InputError, OutOfMemory, type Place } from "@careset/core";
import type { Sandbox } from "./sandbox.ts";
import { REFUSALS } from "./source/mend.ts";
import { withoutComments } from "./source/tokens.ts";

export const STEP = "careset_step";
/** Slang's messages, and the name of the module in hand, are only in the full log. This brings them to the short one. */
export const ECHO = 'logger -warn ":[0-9]+: (error|warning): |^Generating RTLIL representation"';

const IN_HAND = /^Generating RTLIL representation for module `.*?\\([\w$]+)/gm;
const SWITCH_LEVEL = /\b(trireg|r?[nc]mos|r?pmos|r?tran(?:if[01])?|pullup|pulldown|tri[01])\b/;
/** What speaks of how Yosys would synthesize, or of text that we put in. */
const BESIDE_THE_POINT =
  /^Found log message|high-impedance state|limited support for tri-state|Replacing (memory|floating point)|translate_off|Deep recursion|careset_|<library cells>|experimental/;

/** Valid text that `read_verilog` would get wrong, and that slang reads. */
export class Misread extends InputError {}

function inPlainWords(text: string, sandbox: Sandbox): string {
  return sandbox
    .inUserNames(text.replace(/,? (at |in line )?\(?__file\d+__:[\d.-]+\)?[.!]?$/, ""))
    .replace(/\$paramod(?:\$\w+)?\\([\w$]+)(?:\\\w+=[^\s.`]*?(?=[.\s]|'(?![01xz])|$))?|\$abstract\\/g, "$1")
    .replace(/`\\?([^'`]*)'/g, "'$1'")
    .replace(/(?<=\s)\\(?=\w)/g, "")
    .replace(/[.!]$| \[-W[\w-]+\]$/, "")
    .trim();
}

/** Each warning once, however many instances have it. */
export function warningsIn(log: string, sandbox: Sandbox): { message: string; place?: Place }[] {
  const warnings = [...log.matchAll(/^.*?warning: (.*)$/gim)].flatMap(([whole, text]) => {
    const warning = { message: inPlainWords(text, sandbox), place: sandbox.placeOf(whole) };
    const isOurs = BESIDE_THE_POINT.test(warning.message) || warning.place?.file?.startsWith("<the ");
    return isOurs ? [] : [[JSON.stringify(warning), warning] as const];
  });
  return [...new Map(warnings).values()];
}

/** The first line that has all the words. */
function lineWith(sandbox: Sandbox, ...words: string[]): Place | undefined {
  for (const [alias, text] of Object.entries(sandbox.contents)) {
    const line = withoutComments(text)
      .split("\n")
      .findIndex((row) => words.every((word) => row.split(/[\s\\#(;]+/).includes(word)));
    if (line >= 0) return sandbox.placeOf(`${alias}:${line + 1}`);
  }
  return undefined;
}

/** The error of a run that gave no result, while it was `doing` something. */
export function failureIn(log: string, sandbox: Sandbox, doing: string, mainFile: string): Error {
  const [whole = "", cause] = /^.*?\b(?:ERROR|error): (.*)$/m.exec(log) ?? [];
  if (/bad_alloc|out of memory/i.test(log)) return new OutOfMemory("Yosys ran out of memory");
  if (cause === undefined || /^(Assert|Abort|Feature unimplemented at)|\.(cc|h):\d+/.test(cause)) {
    const module = [...log.matchAll(IN_HAND)].at(-1)?.[1];
    const place = sandbox.placeOf(whole) ?? (module ? lineWith(sandbox, "module", module) : undefined);
    const where = module ? `, in the module '${module}'` : "";
    return new InputError(`Yosys broke down while ${doing}${where}`, place ?? { file: mainFile });
  }
  const refusal = REFUSALS.find(([sign]) => sign.test(cause))?.[1];
  if (refusal) return new Misread(`Yosys's Verilog reader ${refusal}`, sandbox.placeOf(whole) ?? { file: mainFile });
  const missing = /Module `\\(\S+)' referenced in|unknown module '(\S+)'/.exec(cause)?.slice(1).join("");
  const place = sandbox.placeOf(whole) ??
    (missing === undefined ? undefined : lineWith(sandbox, missing)) ?? { file: mainFile };
  const alias = sandbox.aliases.find((candidate) => sandbox.placeOf(candidate)?.file === place.file) ?? "";
  const sourceLine = sandbox.contents[alias]?.split("\n")[(place.line ?? 0) - 1] ?? "";
  const primitive = SWITCH_LEVEL.exec(sourceLine.split("//")[0])?.[1];
  const advice = primitive
    ? `; '${primitive}' is a switch-level primitive, which is not supported in RTL`
    : missing
      ? "; add its file with --library"
      : "";
  return new InputError(inPlainWords(cause, sandbox) + advice, place);
}
