import { didYouMean, InputError, listOf, unknownName } from "@careset/core";
import * as z from "zod/mini";
import type { JsonDocument, JsonPath } from "./document.ts";
import type { Options } from "./plugin.ts";

const built = new WeakMap<object, z.core.$ZodObject>();
const noOptions = (): z.core.$ZodObject => z.strictObject({});

export function schemaOf(options: Options<z.core.$ZodObject> = noOptions): z.core.$ZodObject {
  if (typeof options !== "function") return options;
  const schema = built.get(options) ?? options();
  built.set(options, schema);
  return schema;
}

/** Collects the faults of one document, so that the user sees them all at once. */
export class Faults {
  private readonly document: JsonDocument;
  private readonly found: InputError[] = [];

  constructor(document: JsonDocument) {
    this.document = document;
  }

  add(message: string, path: JsonPath): undefined {
    this.found.push(new InputError(message, this.document.placeOf(path)));
  }

  /** Checks a value against an object schema. Unknown keys are faults even where the schema would drop them. */
  parse<Schema extends z.core.$ZodObject>(
    schema: Schema,
    value: unknown,
    path: JsonPath,
    noun: string,
    hintFor?: (key: string) => string,
  ): z.output<Schema> | undefined {
    const known = Object.keys(schema._zod.def.shape);
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    const strangers = isObject ? Object.keys(value).filter((key) => !known.includes(key)) : [];
    for (const key of strangers) {
      const hint = hintFor && !didYouMean(key, known) ? `; ${hintFor(key)}` : "";
      this.add(`${unknownName(noun, key, known)}${hint}`, [...path, key]);
    }
    const result = z.safeParse(schema, value, { reportInput: true, jitless: true, error: explain });
    for (const issue of result.error?.issues ?? []) {
      if (issue.code === "unrecognized_keys" && issue.path.length === 0) continue;
      const key = issue.path.findLast((part) => typeof part === "string");
      const subject = key === undefined ? "this" : `'${key}'`;
      const missing = issue.input === undefined && issue.code !== "custom";
      this.add(missing ? `${subject} is missing` : `${subject} ${issue.message}`, [...path, ...issue.path]);
    }
    return strangers.length === 0 ? result.data : undefined;
  }

  throwIfAny(): void {
    const [first, ...others] = this.found;
    if (first) throw new InputError(first.message, first.place, others);
  }
}

const KINDS: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

function explain(issue: z.core.$ZodRawIssue): string {
  const given = JSON.stringify(issue.input)?.slice(0, 40);
  switch (issue.code) {
    case "invalid_type":
      return `must be ${KINDS[issue.expected] ?? issue.expected}, not ${given}`;
    case "invalid_value": {
      const choices = issue.values.map(String);
      return `must be one of ${listOf(choices, 12)}, not ${given}${didYouMean(String(issue.input), choices)}`;
    }
    case "too_small":
      if (issue.origin === "string" || issue.origin === "array") return "is empty or too short";
      return `must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    case "too_big":
      return `must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}`;
    case "unrecognized_keys":
      return `has no field named ${listOf(issue.keys)}`;
    default:
      return `cannot be ${given}`;
  }
}
