import { didYouMean, InputError, unknownName } from "@careset/core";
import yargs from "yargs";
import manifest from "../../../package.json" with { type: "json" };
import type { Session } from "./commands/command.ts";
import { commands } from "./commands/index.ts";
import type { Outcome } from "./outcome.ts";

const EXIT_CODES = "Exit codes: 0 proved or found, 1 refuted or none, 2 bad input, 3 undecided, 4 a fault in the tool.";
const COMPLETION = "Print a script that gives bash or zsh completion";
/** yargs reads a lone dash as an empty flag, so it travels under a name that no path can have. */
const DASH = "\0-";

/** Ends the parse at the handler, after which yargs would lay out a help text just in case: a tenth of our start-up. */
const CHOSEN = Symbol("chosen");

const nameOf = ({ usage }: { usage: string }): string => usage.split(" ")[0];

function restoreDashes(value: unknown): unknown {
  return Array.isArray(value) ? value.map(restoreDashes) : value === DASH ? "-" : value;
}

/** Parses the command line and runs the command. */
export async function execute(words: readonly string[], session: Session): Promise<Outcome> {
  let work: (() => Promise<Outcome>) | undefined;
  const parser = yargs()
    .scriptName("pipeline")
    .locale("en")
    .parserConfiguration({ "camel-case-expansion": false, "dot-notation": false, "parse-positional-numbers": false })
    .usage(`$0 <command>\n\n${manifest.description}`)
    .option("json", { type: "boolean", describe: "Print one JSON object; everything else goes to standard error" })
    .version(manifest.version)
    .alias("h", "help")
    .epilogue(EXIT_CODES)
    .wrap(Math.min(process.stdout.columns || 100, 120))
    .strict()
    .demandCommand(1, "name a command, such as 'verify' or 'run'");
  for (const command of commands) {
    parser.command(
      command.usage,
      command.summary,
      (builder) => {
        for (const [name, describe] of Object.entries(command.operands))
          builder.positional(name, { type: "string", describe });
        for (const [example, purpose] of command.examples) builder.example(`$0 ${example}`, purpose);
        return builder.options(command.flags).epilogue(EXIT_CODES);
      },
      (args) => {
        const restored = Object.fromEntries(Object.entries(args).map(([name, value]) => [name, restoreDashes(value)]));
        work = () => command.run(restored, session);
        throw CHOSEN;
      },
    );
  }
  // yargs's own command prints its script even when it is asked for help.
  if (words[0] !== "completion" || !words.some((word) => word === "--help" || word === "-h"))
    parser.completion("completion", COMPLETION);
  else
    parser.command("completion", COMPLETION, (builder) =>
      builder.example("$0 completion >> ~/.bashrc", "Complete commands and flags in new shells"),
    );
  for (const {
    examples: [[example, purpose]],
  } of commands.slice(0, 3))
    parser.example(`$0 ${example}`, purpose);

  let printed = "";
  try {
    await parser.parse(
      words.map((word) => (word === "-" ? DASH : word)),
      {},
      (error, _, output) => {
        if (error) work = () => Promise.reject(usageError(error, words));
        printed = output;
      },
    );
  } catch (error) {
    if (error !== CHOSEN) throw error;
  }
  return work?.() ?? { exitCode: 0, json: { status: "done", text: printed }, text: () => `${printed}\n` };
}

function usageError({ message }: Error, words: readonly string[]): InputError {
  const command = commands.find((candidate) => words.includes(nameOf(candidate)));
  const first = words.find((word) => !word.startsWith("-"));
  if (!command && first) return new InputError(unknownName("command", first, commands.map(nameOf)));
  const help = `see 'pipeline ${command ? `${nameOf(command)} ` : ""}--help'`;
  const stranger = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (stranger && words.some((word) => word.startsWith(`--${stranger}`))) {
    const flags = [...Object.keys(command?.flags ?? {}), "json"].map((flag) => `--${flag}`);
    return new InputError(`unknown flag '--${stranger}'${didYouMean(`--${stranger}`, flags) || `; ${help}`}`);
  }
  const file = words.find((word) => /\.json$/i.test(word));
  if (file && command && message.startsWith("Not enough non-option"))
    return new InputError(`usage: pipeline ${command.usage}; to run a pipeline file, try 'pipeline run ${file}'`);
  const cause = message.startsWith("Not enough non-option") ? `usage: pipeline ${command?.usage}` : message;
  return new InputError(`${cause.replace(/\s+/g, " ").replaceAll(DASH, "-")}${cause.endsWith("?") ? "" : `; ${help}`}`);
}
