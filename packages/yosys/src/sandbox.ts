import {
  checkLimit,
  type Deadline,
  decode,
  InputError,
  limitsOf,
  OutOfMemory,
  type Place,
  type ReadOptions,
  type Source,
} from "@careset/core";
import { findIncluded, verilogBytes } from "@careset/gate-level";
import { runYosys } from "./run.ts";

export interface YosysOptions extends ReadOptions {
  readonly deadline?: Deadline;
  /** Folders in which included files are looked for, after that of the including file. */
  readonly include?: readonly string[];
}

const SIZE_MARK = "careset_instances_end";
/** Commands that stop a job whose hierarchy is past the limits, before it is flattened. */
export const CHECK_SIZE = ["select =* %C", "write_rtlil -selected", "select -clear", `log -stderr -n ${SIZE_MARK}`];

const ALIAS = /__file(\d+)__/g;
/** Comments and strings come first, so that a directive inside one is passed over. */
const REFERENCES = /\/\/.*|\/\*[\s\S]*?\*\/|(`include\s*|\$readmem[hb]\s*\(\s*)"([^"\n]*)"|"(?:\\.|[^"\\\n])*"/g;
const SWITCH_LEVEL = /\b(trireg|r?[nc]mos|r?pmos|r?tran(?:if[01])?|pullup|pulldown|tri[01])\b/;

/** The files of one job. Yosys knows them only by names of ours, so that no user's path can become a command. */
export class Sandbox {
  readonly contents: Record<string, string> = {};
  private readonly names: string[] = [];
  private readonly included = new Map<string, string[]>();

  /** `rewrite` gives the text of a Verilog file that Yosys is to see. */
  constructor(
    private readonly options: YosysOptions,
    private readonly rewrite: (source: Source) => Source = (source) => source,
  ) {}

  addText(file: string, text: string): string {
    const alias = `__file${this.names.push(file) - 1}__`;
    this.contents[alias] = text;
    return alias;
  }

  /** Adds a Verilog file with all that it includes or loads into memories. */
  addVerilog(source: Source): string {
    if (this.names.includes(source.file)) return `__file${this.names.indexOf(source.file)}__`;
    const alias = this.addText(source.file, "");
    const included: string[] = [];
    this.included.set(alias, included);
    const text = decode(verilogBytes(this.rewrite(source)));
    this.contents[alias] = `${text.replace(REFERENCES, (whole, directive?: string, path = "") => {
      // A file that is nowhere is left for Yosys to report, since the directive may be switched off.
      const found = directive === undefined ? undefined : findIncluded(path, source.file, this.options);
      if (!found) return whole;
      included.push(this.addVerilog(found));
      return `${directive}"${included.at(-1)}"`;
    })}\n`;
    return alias;
  }

  withIncluded(alias: string): string[] {
    const aliases = new Set([alias]);
    for (const known of aliases) for (const inner of this.included.get(known) ?? []) aliases.add(inner);
    return [...aliases];
  }

  /** A place as Yosys writes it, `file:line.column-...`, in the user's names. */
  placeOf(text: string): Place | undefined {
    const [, index, line] = /__file(\d+)__(?::(\d+))?/.exec(text) ?? [];
    return index === undefined ? undefined : { file: this.names[Number(index)], line: Number(line) || undefined };
  }

  /** Runs a script, and returns one of its files. Yosys's errors become ours, at their place. */
  async run(commands: readonly string[], result: string, mainFile: string): Promise<Uint8Array> {
    const limits = limitsOf(this.options);
    const sizeCheck = { mark: SIZE_MARK, gates: limits.gates, depth: limits.depth };
    const { outputs, exceeded, log } = await runYosys(
      { script: `${commands.join("\n")}\n`, files: this.contents, results: [result], sizeCheck },
      this.options.deadline,
    );
    if (exceeded) checkLimit(limits, exceeded, Number.POSITIVE_INFINITY, { file: mainFile });
    const inUserNames = (text: string): string =>
      text
        .replace(ALIAS, (_, index) => this.names[index])
        .replace(/`\\?([^'`]*)'/g, "'$1'")
        .trim();
    const clash = /Warning: (multiple conflicting drivers for .*?|Drivers conflicting with a constant .*?):?$/m.exec(
      log,
    );
    if (clash) throw new InputError(inUserNames(clash[1]), { file: mainFile });
    for (const [, place, warning] of log.matchAll(/^(\S+): Warning: (.*(?:implicitly declared|out of bounds).*)$/gm)) {
      this.options.warn?.(inUserNames(warning), this.placeOf(place));
    }
    if (outputs?.[result]) return outputs[result];
    const [whole = "", cause] = /^.*ERROR: (.*)$/m.exec(log) ?? [];
    if (cause === undefined) {
      if (/bad_alloc|out of memory/i.test(log)) throw new OutOfMemory("Yosys ran out of memory");
      throw new InputError(`Yosys gave up without a message: ${log.trim().split("\n").at(-1)}`, { file: mainFile });
    }
    const missing = /Module `\\(\S+)' referenced in/.exec(cause)?.[1];
    const place = this.placeOf(whole) ??
      (missing === undefined ? undefined : this.firstUse(missing)) ?? { file: mainFile };
    const sourceLine =
      this.contents[`__file${this.names.indexOf(place.file as string)}__`]?.split("\n")[(place.line ?? 0) - 1] ?? "";
    const primitive = SWITCH_LEVEL.exec(sourceLine.split("//")[0])?.[1];
    const advice = primitive
      ? `; '${primitive}' is a switch-level primitive, which is not supported in RTL`
      : missing
        ? "; add its file with --library"
        : "";
    throw new InputError(`${inUserNames(cause).replace(/\.$/, "")}${advice}`, place);
  }

  private firstUse(module: string): Place | undefined {
    for (const [alias, text] of Object.entries(this.contents)) {
      const line = withoutComments(text)
        .split("\n")
        .findIndex((row) => row.split(/[\s\\#(;]+/).includes(module));
      if (line >= 0) return this.placeOf(`${alias}:${line + 1}`);
    }
    return undefined;
  }
}

/** Verilog with its comments and strings blanked out, and its lines where they were. */
export function withoutComments(text: string): string {
  return text.replace(/\\\S+|\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"/g, (piece) =>
    piece[0] === "\\" ? piece : piece.replace(/.+/g, " "),
  );
}
