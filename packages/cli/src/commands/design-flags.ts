import { InputError } from "@careset/core";
import type { DesignOptions } from "@careset/netlist/stages";
import type { InferredOptionTypes } from "yargs";
import { list, namedValues, text } from "./command.ts";

export const designFlags = {
  top: text("The top model or module"),
  library: { ...list("A Liberty or genlib library, or a further Verilog file with modules or cells"), alias: "l" },
  include: { ...list("A folder with included Verilog files"), alias: "I" },
  define: { ...list("A Verilog macro, as NAME or NAME=TEXT"), alias: "D" },
  param: { ...list("A parameter of the top module, as NAME=EXPRESSION"), alias: "P" },
  yosys: text("The Yosys that reads RTL: the path of a program, yowasp or yowasp-next"),
  tie: list("Hold an input at a level, as NAME=0 or NAME=1"),
  "black-box": list("Cut out the instances of a module, such as a memory"),
};

function tiesFrom(words: readonly string[]): Record<string, string> {
  const ties = namedValues("tie", words);
  const overruled = words.find((word) => !Object.entries(ties).some((entry) => entry.join("=") === word));
  if (overruled) throw new InputError(`--tie ${overruled} contradicts a later tie`);
  return ties;
}

export function designFrom(
  file: string,
  { top, library, include, define, param, yosys, tie, "black-box": blackBox }: InferredOptionTypes<typeof designFlags>,
): DesignOptions {
  return {
    file,
    top,
    library,
    include,
    define: namedValues("define", define, "1"),
    parameters: namedValues("param", param),
    yosys,
    tie: tie && tiesFrom(tie),
    blackBox,
  };
}
