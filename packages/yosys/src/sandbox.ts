import { type Deadline, decode, type Place, type ReadOptions, type Source, Stopped } from "@careset/core";
import { findIncluded, verilogBytes } from "@careset/gate-level";
import { runCached } from "./backends/cache.ts";
import type { Backend } from "./backends/run.ts";
import { ECHO, failureIn, STEP, warningsIn } from "./messages.ts";

export interface YosysOptions extends ReadOptions {
  readonly deadline?: Deadline;
  /** Folders in which included files are looked for, after that of the including file. */
  readonly include?: readonly string[];
  /** The path of a Yosys program, `yowasp` or `yowasp-next`. */
  readonly yosys?: string;
}

const ALIAS = /__file(\d+)__/g;
/** Comments and strings come first, so that a directive inside one is passed over. */
const REFERENCES = /\/\/.*|\/\*[\s\S]*?\*\/|(`include\s*|\$readmem[hb]\s*\(\s*)"([^"\n]*)"|"(?:\\.|[^"\\\n])*"/g;

/** A command that notes what the next ones do, for a run that is stopped. */
export function step(doing: string): string {
  return `log -stderr ${STEP} ${doing}`;
}

/** The files of one job. Yosys knows them only by names of ours, so that no user's path can become a command. */
export class Sandbox {
  readonly contents: Record<string, string> = {};
  private readonly names: string[] = [];
  private readonly included = new Map<string, string[]>();

  /** `rewrite` gives the text of a Verilog file that Yosys is to see. */
  constructor(
    readonly backend: Backend,
    private readonly options: YosysOptions,
    private readonly rewrite: (source: Source) => Source = (source) => source,
  ) {}

  /** Those of the user's files. */
  get aliases(): string[] {
    return [...this.included.keys()];
  }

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
  readonly placeOf = (text: string): Place | undefined => {
    const [, index, line] = /__file(\d+)__(?::(\d+))?/.exec(text) ?? [];
    return index === undefined ? undefined : { file: this.names[Number(index)], line: Number(line) || undefined };
  };

  inUserNames(text: string): string {
    return text.replace(ALIAS, (_, index) => this.names[index]);
  }

  /** Runs a script, and returns one of its files. Yosys's errors and warnings become ours, at their place. */
  async run(commands: readonly string[], result: string, mainFile: string): Promise<string> {
    const { deadline, warn } = this.options;
    const job = { script: `${[ECHO, ...commands].join("\n")}\n`, files: this.contents, result };
    const { output, log, signal } = await runCached(this.backend, job, deadline);
    if (output) {
      for (const { message, place } of warningsIn(log, this)) warn?.(message, place);
      return decode(output);
    }
    const doing = this.inUserNames(log.split(`${STEP} `).slice(1).at(-1)?.split("\n")[0].trim() ?? "starting");
    if (!deadline?.reason && signal !== "SIGINT") throw failureIn(log, this, doing, mainFile);
    warn?.(`stopped while Yosys was ${doing}`, { file: mainFile });
    throw new Stopped(deadline?.reason ?? "interrupt");
  }
}
