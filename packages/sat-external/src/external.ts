import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError, messageOf, Stopped } from "@careset/core";
import { type Answer, type Backend, Formula, type RawSolver, type SolveLimits } from "@careset/sat";
import { abilities } from "./abilities.ts";
import { parseAnswer } from "./answer.ts";
import { endProgram, runProgram } from "./program.ts";

export interface ExternalOptions {
  /** A program on the PATH, or a path from `folder`. It is started without a shell. */
  readonly command: string;
  /** `{input}` is the formula's file, else it comes on standard input; `{output}` is the answer's, else it goes to standard output. */
  readonly args?: readonly string[];
  /** The most seconds for one call. */
  readonly timeout?: number;
  readonly folder?: string;
}

/** Folders of calls in progress. A watchdog that ends a call skips its `finally`, so they are also removed at exit. */
const scratch = new Set<string>();

function removeScratch(): void {
  endProgram();
  for (const folder of scratch) rmSync(folder, { recursive: true, force: true });
  scratch.clear();
}

/** Any solver program that speaks DIMACS. It is started anew for each call. */
export function loadExternal(options: ExternalOptions): Backend {
  process.off("exit", removeScratch).on("exit", removeScratch);
  return { name: "external", abilities, create: () => new External(options) };
}

class External implements RawSolver {
  private readonly formula = new Formula();
  private model = new Set<number>();

  constructor(private readonly options: ExternalOptions) {}

  addClause(literals: ArrayLike<number>): void {
    this.formula.addClause(literals);
  }

  solve(assumptions: ArrayLike<number>, { deadline }: SolveLimits): Answer {
    const units = Array.from(assumptions);
    const seconds = Math.min(
      this.options.timeout ?? Number.POSITIVE_INFINITY,
      deadline?.secondsLeft ?? Number.POSITIVE_INFINITY,
    );
    const reply = this.run(this.formula.toDimacs(units), seconds);
    if (!reply) return "unknown";
    try {
      const { answer, literals } = parseAnswer(reply.text, reply.code);
      this.model = literals;
      const isTrue = (literal: number): boolean => this.value(Math.abs(literal)) === literal > 0;
      if (answer === "sat" && !(this.formula.isSatisfiedBy(isTrue) && units.every(isTrue)))
        throw new Error("gave a model that does not satisfy the formula");
      return answer;
    } catch (error) {
      throw new Error(`the solver program '${this.options.command}' ${messageOf(error)}`);
    }
  }

  value(variable: number): boolean {
    return this.model.has(variable);
  }

  /** Gives nothing if the time ran out. */
  private run(dimacs: string, seconds: number): { text: string; code: number } | undefined {
    const { command, args = [], folder = "." } = this.options;
    const temporary = mkdtempSync(join(tmpdir(), "careset-"));
    scratch.add(temporary);
    try {
      const [input, output] = [join(temporary, "formula.cnf"), join(temporary, "answer")];
      const uses = (mark: string): boolean => args.some((word) => word.includes(mark));
      if (uses("{input}")) writeFileSync(input, dimacs);
      const words = args.map((word) =>
        word.replace(/\{(in|out)put\}/g, (mark) => (mark === "{input}" ? input : output)),
      );
      const program = /[/\\]/.test(command) ? resolve(folder, command) : command;
      const ending = runProgram({ program, words, cwd: folder, input: uses("{input}") ? "" : dimacs }, seconds);
      if (!ending) return undefined;
      const { status, signal, stdout, failure: cause } = ending;
      if (cause === "ENOENT" || cause === "EACCES")
        throw new InputError(`cannot start the solver program '${command}': it is missing or not executable`);
      if (signal === "SIGINT") throw new Stopped("interrupt");
      if (typeof status !== "number" || cause)
        throw new Error(`the solver program '${command}' crashed (${signal ?? cause})`);
      return {
        text: !uses("{output}") ? stdout : existsSync(output) ? readFileSync(output, "latin1") : "",
        code: status,
      };
    } finally {
      removeScratch();
    }
  }
}
