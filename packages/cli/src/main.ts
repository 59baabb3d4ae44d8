import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { Deadline, isInputError, messageOf } from "@careset/core";
import { nodeWatchdog } from "@careset/core/node";
import { execute } from "./arguments.ts";
import { errorOutcome, FAULT, type Outcome } from "./outcome.ts";
import { outputStyle, Terminal } from "./terminal.ts";

/** A wrapper such as npm passes on the Ctrl-C that we also got from the terminal, so only a later one is a second. */
const SAME_PRESS_MILLISECONDS = 1000;
const KILLED_BY_SIGINT = 130;

/** Runs the command and ends the process. No way out but a finished command can give exit code 0. */
export function main(words: readonly string[]): void {
  if (!isMainThread) {
    void import("./serve-thread.ts").then(({ serveThread }) => serveThread());
    return;
  }
  const json = words.some((word) => /^--json(=true)?$/.test(word));
  const terminal = new Terminal();
  const deadline = new Deadline(undefined, nodeWatchdog);
  let finalCode: number | undefined;

  const jsonText = ({ json: fields }: Outcome): string =>
    `${JSON.stringify(terminal.warnings.length > 0 ? { ...fields, warnings: terminal.warnings } : fields, null, 2)}\n`;
  const finish = (outcome: Outcome): void => {
    if (finalCode !== undefined) return;
    const text = json ? jsonText(outcome) : outcome.text(outputStyle());
    finalCode = outcome.exitCode;
    terminal.clear();
    process.stdout.on("error", () => {});
    process.stdout.write(text, () => process.exit(finalCode));
  };
  const report = (error: unknown): Outcome => {
    if (isInputError(error))
      for (const { message, place } of [error, ...error.others]) terminal.note("error", message, place);
    else {
      terminal.note("error", `a fault in the tool: ${messageOf(error)} (CARESET_TRACE=1 shows where)`);
      if (process.env.CARESET_TRACE) console.error(error);
    }
    return errorOutcome(error);
  };
  const fail = (error: unknown): void => finish(report(error));

  process.on("uncaughtException", fail);
  process.on("beforeExit", () => fail(new Error("a stage never finished")));
  process.on("exit", () => {
    if (finalCode === undefined) {
      const outcome = report(new Error("the process was ended before the run was finished"));
      if (json) writeSync(1, jsonText(outcome));
    }
    process.exitCode = finalCode ?? FAULT;
  });
  let firstPress = Number.POSITIVE_INFINITY;
  process.on("SIGINT", () => {
    if (performance.now() - firstPress > SAME_PRESS_MILLISECONDS) {
      finalCode = KILLED_BY_SIGINT;
      process.exit();
    }
    firstPress = Math.min(firstPress, performance.now());
    deadline.interrupt();
  });
  // What a plugin logs must not end up inside the JSON.
  if (json) console.log = console.info = console.debug = (...parts) => console.error(...parts);

  execute(words, { terminal, deadline }).then(finish).catch(fail);
}
