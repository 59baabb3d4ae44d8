import { checkLimit, InputError, isInputError, limitsOf, type Place, type Source } from "@careset/core";
import type { DesignOptions } from "@careset/gate-level";
import type { Caveat } from "@careset/netlist";
import { WAYS_TO_SLANG } from "./backends/choose.ts";
import { Misread } from "./messages.ts";
import { type Overrides, overridesText, parameterText } from "./parameters.ts";
import { type Sandbox, step, type YosysOptions } from "./sandbox.ts";
import { leastDepth } from "./source/depth.ts";
import { levelListsIn, listLacks, missingFrom } from "./source/lists.ts";
import { firstHidden, markLists, markPromises, translated } from "./source/marks.ts";
import { mendForYosys } from "./source/mend.ts";
import { lineAt, tokensOf, withEdits, withoutComments } from "./source/tokens.ts";

export interface VerilogOptions extends YosysOptions, DesignOptions {
  /** Values for the top module's parameters, as Verilog expressions. */
  readonly parameters?: Overrides;
  /** The parameters are meant for two designs, so this one need not have them all. */
  readonly sharedParameters?: boolean;
}

/** How the text is to be read: by a simulator, by synthesis with its pragmas marked, or just as Yosys does. */
export type View = "simulation" | "synthesis" | "plain";

/** The module that holds the top, where that is given parameters. */
export const TOP_HOLDER = "careset_top";

const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const SLANG = [
  "read_slang -j 1 --no-proc --best-effort-hierarchy --single-unit --ignore-assertions --ignore-timing",
  "--allow-use-before-declare --relax-enum-conversions --unroll-limit 1000000 -Wno-unconnected-port",
  "-Wno-error=range-oob -Wno-error=range-width-oob -Wno-error=index-oob",
].join(" ");
/** `-sv` takes words such as `bit` and `logic` away from plain Verilog, which may use them as names. */
const NEW_WORDS =
  /\b(always_(ff|comb|latch)|typedef|package|interface|unique|priority\s+(case|if)|(logic|bit|int)\s+[[a-zA-Z_])|\+\+|'[01]\b|\.\*/;
const REAL =
  /\breal(time)?\b|\$(itor|rtoi|ceil|floor|sqrt|pow|ln|log10|exp|sin|cos)\b|(?<![\w$.'])\d[\d_]*(\.\d|[eE][-+]?\d)/;

function checked(what: string, word: string, pattern: RegExp): string {
  if (!pattern.test(word)) throw new InputError(`'${word}' cannot be ${what}`);
  return word;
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

/** A name that is not plain is left for Yosys to find. */
export function plainTop(top: string | undefined, isGiven: boolean): string | undefined {
  const plain = /^[A-Za-z_][\w$.]*$/;
  return top === undefined || !(isGiven || plain.test(top))
    ? undefined
    : checked("the name of a top module", top, plain);
}

interface File {
  readonly alias: string;
  /** Its own name, and those of the files that it includes. */
  readonly names: readonly (string | undefined)[];
  isNew: boolean;
  isSure: boolean;
}

/** The files of a design, and the commands that make Yosys elaborate them. */
export class Elaboration {
  /** Where the first text is that only one of a simulator and synthesis reads. */
  readonly hidden: Place | undefined;
  frontEnd: "read_verilog" | "read_slang" = "read_verilog";
  private readonly files: File[];
  private readonly macros: string[];
  private readonly originals: Record<string, string>;

  constructor(
    private readonly sandbox: Sandbox,
    sources: readonly Source[],
    options: VerilogOptions,
  ) {
    const { define = {}, top } = options;
    const macros = Object.entries(define).map(([name, value]) => `\`define ${name} ${value}\n`);
    this.macros = macros.length > 0 ? [sandbox.addText("<defines>", macros.join(""))] : [];
    this.files = [...new Map(sources.map((source) => [source.file, source])).values()].map((source) => {
      const alias = sandbox.addVerilog(source);
      const aliases = sandbox.withIncluded(alias);
      const isSure = /\.svh?(\.gz)?$/i.test(source.file);
      const isNew = isSure || aliases.some((name) => NEW_WORDS.test(withoutComments(sandbox.contents[name])));
      return { alias, isSure, isNew, names: aliases.map((name) => sandbox.placeOf(name)?.file) };
    });
    this.originals = { ...sandbox.contents };
    const [texts, limits] = [Object.values(this.originals), limitsOf(options)];
    if (texts.join().split("endmodule").length > limits.depth)
      checkLimit(limits, "depth", leastDepth(texts.map(tokensOf), top, limits.depth), { file: sources[0].file });
    [this.hidden] = sandbox.aliases.flatMap((alias) => {
      const text = this.originals[alias];
      const start = /SYNTHESIS|_off\b/.test(text) ? firstHidden(tokensOf(text)) : undefined;
      return start === undefined ? [] : (sandbox.placeOf(`${alias}:${lineAt(text, start)}`) ?? []);
    });
  }

  /** What Yosys's own front end lets us find in the logic. */
  get caveatsOfSlang(): Caveat[] {
    return (this.frontEnd === "read_slang" ? this.sandbox.aliases : []).flatMap((alias) => {
      const tokens = tokensOf(this.originals[alias]);
      return levelListsIn(tokens).flatMap((list) => {
        const [names, line] = [missingFrom(list, tokens), lineAt(this.originals[alias], list.start)];
        return names.length > 0 ? { message: listLacks(names), ...this.sandbox.placeOf(`${alias}:${line}`) } : [];
      });
    });
  }

  /** Whether the text has a word at all. */
  mentions(word: string): boolean {
    return Object.values(this.originals).some((text) => text.includes(word));
  }

  /**
   * Hands `job` the commands that leave the top elaborated. SystemVerilog goes to slang where there is one, and Verilog
   * to Yosys's own reader; what one refuses, the other gets.
   */
  async run<T>(
    top: string | undefined,
    parameters: Overrides,
    view: View,
    job: (commands: string[]) => Promise<T>,
  ): Promise<T> {
    const { sandbox, files } = this;
    const overrides = overridesText(parameters);
    if (overrides && top === undefined) throw new InputError("to set parameters, name the top module with --top");
    const holder = overrides
      ? [sandbox.addText("<the parameters>", `module ${TOP_HOLDER}; \\${top} ${overrides} top (); endmodule\n`)]
      : [];
    const root = overrides ? TOP_HOLDER : top;
    const byYosys = (): Promise<T> => {
      this.prepare(view, "read_verilog");
      return this.byYosys(holder, root, view, job);
    };
    if (!sandbox.backend.hasSlang) {
      return byYosys().catch((error: unknown) => {
        if (error instanceof Misread)
          throw new InputError(`${error.message}. It needs slang: ${WAYS_TO_SLANG}`, error.place);
        const isNew = isInputError(error) && files.some((file) => file.isNew && file.names.includes(error.place.file));
        if (!isNew || /--library|switch-level/.test(error.message)) throw error;
        throw new InputError(
          `${error.message}. If this is valid SystemVerilog, it needs slang: ${WAYS_TO_SLANG}`,
          error.place,
        );
      });
    }
    const bySlang = (): Promise<T> => {
      this.prepare(view, "read_slang");
      const flags = [...(root ? ["--top", root] : []), ...(view === "simulation" ? ["--no-synthesis-define"] : [])];
      const aliases = [...this.macros, ...files.map(({ alias }) => alias), ...holder];
      return job([step("elaborating the design"), [SLANG, ...flags, ...aliases].join(" ")]);
    };
    const [first, second] = files.some(({ isNew }) => isNew) ? [bySlang, byYosys] : [byYosys, bySlang];
    return first().catch((error: unknown) => {
      if (!isInputError(error)) throw error;
      return second().catch((later: unknown) => Promise.reject(isInputError(later) ? error : later));
    });
  }

  private prepare(view: View, frontEnd: Elaboration["frontEnd"]): void {
    const { sandbox, originals } = this;
    this.frontEnd = frontEnd;
    if (view === "plain") return;
    const tokens = new Map(sandbox.aliases.map((alias) => [alias, tokensOf(originals[alias])]));
    for (const [alias, own] of tokens) {
      const included = sandbox
        .withIncluded(alias)
        .slice(1)
        .map((other) => tokens.get(other) ?? []);
      const edits = [markPromises(own), markLists(own), translated(own, view === "simulation")];
      edits.push(mendForYosys(own, included, frontEnd === "read_slang"));
      sandbox.contents[alias] = withEdits(originals[alias], edits.flat());
    }
  }

  /** A `.v` file is taken for SystemVerilog by its words; if it is then refused, the other language is tried. */
  private async byYosys<T>(
    holder: string[],
    root: string | undefined,
    view: View,
    job: (commands: string[]) => Promise<T>,
  ): Promise<T> {
    const files = this.files.map((file) => ({ ...file }));
    // Yosys folds some constant operators wrongly, so they are left to us. But only it can fold real numbers.
    const texts = [...this.sandbox.aliases, ...this.macros, ...holder].map((alias) => this.sandbox.contents[alias]);
    let folds = view === "plain" || texts.some((text) => REAL.test(withoutComments(text)));
    for (let last: InputError | undefined; ; ) {
      const flags = [folds || "-noopt", root && "-defer", view === "simulation" && "-nosynthesis"];
      const read = ["read_verilog -icells", ...flags.filter((flag) => typeof flag === "string")].join(" ");
      try {
        return await job([
          ...[...this.macros, ...holder].map((alias) => `${read} ${alias}`),
          ...files.flatMap(({ alias, isNew }) => [step(`parsing ${alias}`), `${read}${isNew ? " -sv" : ""} ${alias}`]),
          step("elaborating the design"),
          `hierarchy ${root ? `-top ${root}` : "-auto-top"}`,
        ]);
      } catch (error) {
        if (!isInputError(error)) throw error;
        // What it cannot elaborate may lie in a branch that folding drops.
        if (
          !folds &&
          !(error instanceof Misread) &&
          !/syntax error|SystemVerilog|--library|broke down/.test(error.message)
        ) {
          folds = true;
          continue;
        }
        const { file, line = 0 } = error.place;
        if (last && last.place.file === file && line <= (last.place.line ?? 0)) throw last;
        const culprit = files.find((candidate) => !candidate.isSure && candidate.names.includes(file));
        if (!culprit || !/syntax error|SystemVerilog/.test(error.message)) throw error;
        [culprit.isNew, culprit.isSure, last] = [!culprit.isNew, true, error];
      }
    }
  }
}
