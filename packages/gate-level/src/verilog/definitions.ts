import { InputError, isInputError, limitsOf, type Place, type Source } from "@careset/core";
import { NetlistBuilder } from "@careset/netlist";
import { Model } from "@careset/netlist/hierarchy";
import { ModuleParser } from "./module.ts";
import { readOutline } from "./outline.ts";
import { SWITCH_LEVEL } from "./primitives.ts";
import { code, Token } from "./scanner.ts";
import { type Macros, type TokenOptions, Tokens, Unsupported } from "./tokens.ts";
import { readUserPrimitive } from "./user-primitive.ts";

/** A module or a primitive of a Verilog file. */
export interface Definition {
  readonly name: string;
  readonly place: Place;
  /** Absent if it is not structural. It throws if the text is at fault. */
  readonly model?: () => Model;
  readonly isPrimitive: boolean;
  /** Why no reader may use it. */
  readonly fault?: InputError;
  /** It has ports and nothing else. */
  readonly isEmpty?: boolean;
  /** The names of what it instantiates. If it is not structural, there may be other names among them. */
  readonly uses: ReadonlySet<string>;
  /** Where it lies in the bytes of its file, unless a macro wrote it. */
  readonly span?: readonly [start: number, end: number];
}

export interface VerilogFile {
  readonly definitions: Definition[];
  /** Whether it has more than modules and primitives, such as a package. */
  hasOtherItems: boolean;
}

export interface FileOptions extends TokenOptions {
  readonly blackBox?: readonly string[];
}

/** Finds the definitions of any Verilog file, and reads those that are structural. */
export function readDefinitions(source: Source, macros: Macros, options: FileOptions, isLibrary: boolean): VerilogFile {
  const tokens = new Tokens(source, macros, options);
  const file: VerilogFile = { definitions: [], hasOtherItems: false };
  while (tokens.kind !== Token.End) {
    const isPrimitive = tokens.is("primitive");
    const { scanner, place, attributes } = tokens;
    const { start, attributeStart } = scanner;
    if (!isPrimitive && !tokens.is("module") && !tokens.is("macromodule")) {
      file.hasOtherItems ||= tokens.kind !== code(";");
      tokens.next();
      continue;
    }
    tokens.next();
    if (tokens.take("automatic") || !tokens.isName) file.hasOtherItems = true;
    const name = tokens.text;
    tokens.next();
    const body = isPrimitive
      ? { model: once(readUserPrimitive(tokens, name, place)), uses: new Set<string>() }
      : readModule(tokens, name, place, options, {
          isLibrary,
          isMarkedEmpty: /[\s*,]blackbox\b(?!\s*=\s*\S*0\b)/.test(attributes),
        });
    const isWritten = tokens.scanner === scanner && scanner.file !== "";
    const span = isWritten ? ([attributeStart ? attributeStart - 1 : start, scanner.end] as const) : undefined;
    file.definitions.push({ name, place, isPrimitive, span, ...body });
    tokens.next();
    if (tokens.take(code(":"))) tokens.next();
  }
  return file;
}

export function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

function readModule(
  tokens: Tokens,
  name: string,
  place: Place,
  options: FileOptions,
  { isLibrary, isMarkedEmpty }: { isLibrary: boolean; isMarkedEmpty: boolean },
): Pick<Definition, "model" | "uses" | "isEmpty" | "fault"> {
  const limits = limitsOf(options);
  const model = new Model(new NetlistBuilder(name, place.file as string, limits), place.line);
  if (options.blackBox?.includes(name)) {
    readOutline(tokens, model);
    return { model: () => model, uses: new Set() };
  }
  const parser = new ModuleParser(tokens, model, limits, isLibrary);
  const usedSoFar = (): Set<string> => new Set(model.kinds.map(({ type }) => type));
  try {
    parser.parse();
    if (isMarkedEmpty && !model.opaque) throw new Unsupported("a black box with a body", place);
    // A netlist that is given as a library keeps its names and lines.
    model.isCell = isLibrary && model.pins.every(({ nets }) => nets.length === 1) && model.labels.count <= 32;
    return { model: () => model, uses: usedSoFar(), isEmpty: model.opaque !== undefined };
  } catch (error) {
    if (!(error instanceof Unsupported) && (!isInputError(error) || error.message.includes("--limit"))) throw error;
    const uses = usedSoFar().add(parser.lastType);
    const refuse = (): Model => {
      throw error;
    };
    return { fault: skipModule(tokens, uses), model: error instanceof Unsupported ? undefined : refuse, uses };
  }
}

/** Moves to `endmodule`, and notes what looks like an instance. A switch is a fault, since Yosys reads it as a buffer. */
function skipModule(tokens: Tokens, uses: Set<string>): InputError | undefined {
  let fault: InputError | undefined;
  for (
    let [last, before, afterMacro] = ["", 0, false];
    tokens.kind !== Token.End && !tokens.is("endmodule");
    tokens.next()
  ) {
    const mayFollowType = tokens.isName || tokens.kind === code("#") || tokens.kind === code("(");
    if (last && (afterMacro || tokens.isName || tokens.kind === code("#"))) uses.add(last);
    // A macro with arguments may make an instance of any name in its text or among them.
    afterMacro = tokens.kind === Token.Directive || (afterMacro && tokens.kind !== code(")"));
    for (const word of tokens.kind === Token.Directive ? tokens.wordsOfMacro() : []) uses.add(word);
    if (mayFollowType && before === Token.Word && SWITCH_LEVEL.test(last))
      fault ??= new InputError(`'${last}' is a switch-level primitive, which is not supported`, tokens.place);
    [last, before] = [tokens.isName ? tokens.text : "", tokens.kind];
  }
  return fault;
}
