// Writes docs/stages.md from what the built command says about its stages, readers and solvers.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { launcher, root } from "./build/layout.ts";

/** The part of JSON Schema that options use. */
interface Schema {
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
}

interface Entry {
  readonly name: string;
  readonly summary: string;
}

interface Stage extends Entry {
  readonly inputs: readonly { readonly name: string; readonly type: string; readonly optional: boolean }[];
  readonly output: string;
  readonly options: Schema;
}

interface Reader extends Entry {
  readonly extensions: readonly string[];
}

interface Solver extends Entry {
  readonly abilities: Readonly<Record<string, boolean>>;
  readonly options: Schema;
}

export const referenceFile = join(root, "docs/stages.md");

const COMMON_OPTIONS = {
  timeout: "Seconds after which the stage stops and gives what it has.",
  seed: "Starts the random choices. With one seed, one input gives one answer.",
  expect: "The status to require: `pass` or `fail`, or of a search `found` or `none`. The stage then passes on that.",
};

const code = (text: unknown): string => `\`${text}\``;

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(line)].join("\n");
}

function valuesOf(schema: Schema): string {
  if (schema.enum) return schema.enum.map(code).join(", ");
  if (schema.anyOf) return schema.anyOf.map(valuesOf).join(" or ");
  if (schema.items) return `${valuesOf(schema.items)} list`;
  return [schema.type ?? "any"].flat().join(" or ");
}

function optionTables({ properties = {}, required = [] }: Schema, omitted: readonly string[] = []): string[] {
  const own = Object.entries(properties).filter(([name]) => !omitted.includes(name));
  const rows = own.map(([name, option]) => [
    code(name),
    valuesOf(option),
    required.includes(name) ? "required" : option.default === undefined ? "" : code(JSON.stringify(option.default)),
    option.description ?? "",
  ]);
  return rows.length > 0 ? [table(["Option", "Values", "Default", "Meaning"], rows)] : [];
}

function stageSection({ name, summary, inputs, output, options }: Stage): string[] {
  const ports = inputs.map(({ name: port, type, optional }) => {
    const notes = [...(optional ? ["optional"] : []), ...(port === type ? [] : [`of type ${code(type)}`])];
    return notes.length > 0 ? `${code(port)} (${notes.join(", ")})` : code(port);
  });
  const wiring = `Ports: ${ports.join(", ") || "none"}. Gives: ${code(output)}.`;
  const common = Object.keys(COMMON_OPTIONS).filter((option) => options.properties?.[option]);
  const also = common.length > 0 ? ` Takes ${common.map(code).join(", ")}.` : "";
  return [`### ${name}`, `${summary}\n${wiring}${also}`, ...optionTables(options, common)];
}

function solverSection({ name, summary, abilities, options }: Solver): string[] {
  const able = Object.keys(abilities).filter((ability) => abilities[ability]);
  return [`### ${name}`, `${summary}\nAbilities: ${able.map(code).join(", ") || "none"}.`, ...optionTables(options)];
}

export function renderReference(): string {
  const ask = <T>(command: string): T =>
    JSON.parse(execFileSync(process.execPath, [launcher, command, "--json"], { encoding: "utf8" }));
  const { stages, readers } = ask<{ stages: Stage[]; readers: Reader[] }>("stages");
  const { solvers } = ask<{ solvers: Solver[] }>("solvers");
  const blocks = [
    "# Stage reference",
    "<!-- Written by tools/write-reference.ts. Do not edit. -->",
    "What a [pipeline file](pipelines.md) can use. Ports go under `in`, and options under `with`. A port's type is its\n" +
      "name unless another is given. `pipeline stages` and `pipeline solvers` print the same.",
    "## Stages",
    stages.map(({ name }) => `[${name}](#${name})`).join(",\n"),
    "Some options mean the same in every stage that takes them.",
    table(
      ["Option", "Meaning"],
      Object.entries(COMMON_OPTIONS).map(([name, meaning]) => [code(name), meaning]),
    ),
    ...stages.flatMap(stageSection),
    "## Readers",
    table(
      ["Format", "Extensions", "Reads"],
      readers.map(({ name, extensions, summary }) => [code(name), extensions.map(code).join(" "), summary]),
    ),
    "## Solvers",
    "The first is the default. [Plugins](plugins.md#a-solver) explains the abilities.",
    ...solvers.flatMap(solverSection),
  ];
  return `${blocks.join("\n\n")}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(referenceFile, renderReference());
