import { type Source, textOf } from "@careset/core";
import { Design } from "@careset/gate-level";
import type { Netlist } from "@careset/netlist";
import { chooseBackend } from "./backends/choose.ts";
import type { VerilogOptions } from "./elaborate.ts";
import { isImportable } from "./gates/import-module.ts";
import { Importer, type Modules, topOf } from "./models.ts";
import { elaborateCells } from "./reading.ts";
import { moduleFromJson, parseJson } from "./rtlil/from-json.ts";
import { parseRtlil } from "./rtlil/parse.ts";
import { Sandbox, step } from "./sandbox.ts";

/** Cells that only synthesis makes, and that Yosys can turn into plainer ones. */
const COMPOUND = ["alu", "macc*", "fa", "lcu", "sop", "divfloor", "modfloor", "concat", "slice", "sr"];

/** Reads what Yosys's `write_json` wrote. Yosys is loaded only for memories and the compound cells of synthesis. */
export async function readYosysJson(source: Source, options: VerilogOptions = {}): Promise<Netlist> {
  const { file } = source;
  const text = textOf(source);
  let modules: Modules = new Map(
    Object.entries(parseJson(text, file)).map(([name, json]) => [name, moduleFromJson(name, json, file)]),
  );
  const { name } = topOf(modules, file, options.top);
  if (![...modules.values()].every(({ cells }) => cells.every(isImportable))) {
    const sandbox = new Sandbox(await chooseBackend(options.yosys), options);
    const commands = [
      step("mapping the cells"),
      `read_json ${sandbox.addText(file, text)}`,
      "memory_collect",
      "memory_nordff",
      "memory_narrow",
      "memory_unpack",
      `techmap ${COMPOUND.map((type) => `t:$${type}`).join(" ")}`,
      "write_rtlil design.il",
    ];
    modules = parseRtlil(await sandbox.run(commands, "design.il", file));
  }
  const placeOf = (reference: string) => {
    const [, path, line] = /^"?(?!\/share\/|__file)([^"]+):(\d+)/.exec(reference) ?? [];
    return path === undefined ? undefined : { file: path, line: Number(line) };
  };
  const design = new Design([], options);
  const top = new Importer(modules, design, file, { ...options, placeOf }).import(topOf(modules, file, name));
  await elaborateCells(design, top, options);
  return { ...design.link(top), file };
}
