import * as z from "zod/mini";

function described<Schema extends z.ZodMiniType>(schema: Schema, help: string): Schema {
  z.globalRegistry.add(schema, { description: help });
  return schema;
}

/** Short forms for the usual kinds of option, each with its line of help. Any zod schema serves as well. */
export const option = {
  object: <Shape extends z.core.$ZodLooseShape>(shape: Shape) => z.strictObject(shape),
  text: (help: string) => described(z.string().check(z.minLength(1)), help),
  optionalText: (help: string) => described(z.optional(z.string().check(z.minLength(1))), help),
  anyText: (help: string) => described(z.optional(z.string()), help),
  texts: (help: string) => described(z.optional(z.array(z.string())), help),
  oneOrMore: (help: string) =>
    described(z.union([z.string().check(z.minLength(1)), z.array(z.string()).check(z.minLength(1))]), help),
  flag: (help: string, initial = false) => described(z._default(z.boolean(), initial), help),
  count: (help: string, initial: number, least = 0, most = Number.MAX_SAFE_INTEGER) =>
    described(z._default(z.int().check(z.gte(least), z.lte(most)), initial), help),
  optionalCount: (help: string, least = 0) => described(z.optional(z.int().check(z.gte(least))), help),
  seconds: (help: string) => described(z.optional(z.number().check(z.gte(0))), help),
  choice: <const Choices extends readonly [string, ...string[]]>(help: string, choices: Choices) =>
    described(z._default(z.enum(choices), choices[0] as never), help),
  optionalChoice: <const Choices extends readonly [string, ...string[]]>(help: string, choices: Choices) =>
    described(z.optional(z.enum(choices)), help),
  /** Under the name `expect`, the runner takes this status for a pass, and the other for a failure. */
  expect: <const Choices extends readonly [string, ...string[]]>(choices: Choices) =>
    described(
      z.optional(z.enum(choices)),
      "The status to require. The stage then passes on that, and `unknown` stays unknown.",
    ),
  seed: () =>
    described(
      z.optional(z.int().check(z.gte(0))),
      "Starts the random choices. With one seed, one input gives one answer.",
    ),
  bit: (help: string) => described(z.optional(z.literal([0, 1])), help),
  list: (help: string) => described(z.array(z.unknown()).check(z.minLength(1)), help),
  values: (help: string) => described(z.optional(z.record(z.string(), z.union([z.string(), z.number()]))), help),
};
