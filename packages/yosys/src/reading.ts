import { InputError, isInputError, type Source, sourceOf } from "@careset/core";
import type { Definition, Design } from "@careset/gate-level";
import { type Model, supplyLevelOf } from "@careset/netlist/hierarchy";
import { chooseBackend } from "./backends/choose.ts";
import type { Backend } from "./backends/run.ts";
import { Elaboration, type VerilogOptions, type View } from "./elaborate.ts";
import { LibraryView } from "./library-view.ts";
import { Importer, type Modules } from "./models.ts";
import type { Overrides } from "./parameters.ts";
import type { Module } from "./rtlil/model.ts";
import { parseRtlil } from "./rtlil/parse.ts";
import { Sandbox, step } from "./sandbox.ts";

/** The module that holds one instance of each cell to be elaborated. */
const CELL_HOLDER = "careset_cells";

/** The wanted part of a design, as Yosys gets to see it. */
export class Reading {
  readonly elaboration: Elaboration;
  private readonly sandbox: Sandbox;
  private readonly shells: string[];
  private readonly file: string;

  constructor(
    backend: Backend,
    private readonly design: Design,
    wanted: readonly Definition[],
    sources: readonly Source[],
    private readonly options: VerilogOptions,
  ) {
    const view = new LibraryView(design, wanted, options.blackBox);
    this.sandbox = new Sandbox(backend, options, (source) => view.rewrite(source));
    this.shells = view.shellText ? [`read_verilog ${this.sandbox.addText("<library cells>", view.shellText)}`] : [];
    const all = [...design.library.verilogFiles.map(({ source }) => source), ...sources];
    this.elaboration = new Elaboration(this.sandbox, all, options);
    [{ file: this.file }] = sources;
  }

  /** Yosys only parses and elaborates. None of its passes runs, since each may choose a meaning for the text. */
  modules(top: string | undefined, parameters: Overrides, view: View): Promise<Modules> {
    return this.elaboration.run(top, parameters, view, async (commands) => {
      const script = [...this.shells, ...commands, step("writing the design"), "write_rtlil design.il"];
      return parseRtlil(await this.sandbox.run(script, "design.il", this.file));
    });
  }

  importer(modules: Modules, obeysPragmas = false): Importer {
    const { sandbox, elaboration } = this;
    const escaped = new Map<string, boolean>();
    const isEscaped = (name: string): boolean => {
      const stem = name.replace(/(\[-?\d+\])+$/, "");
      if (!escaped.has(stem)) escaped.set(stem, elaboration.mentions(`\\${stem}`));
      return escaped.get(stem) as boolean;
    };
    return new Importer(modules, this.design, this.file, {
      ...this.options,
      placeOf: sandbox.placeOf,
      isEscaped,
      obeysPragmas,
    });
  }
}

/** The module of the instance that a holder of ours has under a name. */
export function heldBy(modules: Modules, holder: string, instance: string): Module {
  return modules.get(modules.get(holder)?.cells.find(({ name }) => name === instance)?.type ?? "") as Module;
}

/** Turns each behavioural library cell into gates, once for each set of parameters. */
export async function elaborateCells(design: Design, top: Model, options: VerilogOptions): Promise<void> {
  for (let kinds = design.unelaborated(top); kinds.length > 0; kinds = design.unelaborated(top)) {
    const instances = kinds.map(({ type, parameters }, at) => {
      const values = Object.entries(parameters).map(([name, value]) =>
        /^\d/.test(name) ? value : `.\\${name} (${value})`,
      );
      return `\\${type} ${values.length > 0 ? `#(${values.join(", ")}) ` : ""}c${at} ();\n`;
    });
    const holder = sourceOf(`module ${CELL_HOLDER}; ${instances.join("")}endmodule`, "<the cells in use>");
    const wanted = design.reachable(kinds.map(({ type }) => type));
    const reading = new Reading(await chooseBackend(options.yosys), design, wanted, [holder], options);
    const modules = await reading.modules(CELL_HOLDER, {}, "synthesis").catch((error) => {
      if (!isInputError(error) || error.place.file !== holder.file) throw error;
      throw new InputError(error.message, (kinds[(error.place.line ?? 1) - 1] ?? kinds[0]).place);
    });
    const importer = reading.importer(modules);
    for (const [at, kind] of kinds.entries()) {
      const model = importer.import(heldBy(modules, CELL_HOLDER, `c${at}`));
      model.isCell = model.builder.registers.length < 2 && model.pins.every(({ nets }) => nets.length <= 8);
      for (const [at, pin] of model.pins.entries())
        if (pin.direction !== "output" && pin.nets.length === 1)
          model.pins[at] = { ...pin, supply: supplyLevelOf(pin.name) };
      design.supply(kind, model);
    }
  }
}
