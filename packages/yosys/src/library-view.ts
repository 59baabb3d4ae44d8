import { decode, type Source, sourceOf } from "@careset/core";
import { type Definition, type Design, verilogBytes } from "@careset/gate-level";
import { verilogIdentifier } from "@careset/netlist";
import type { Model } from "@careset/netlist/hierarchy";

const KEPT = /`(?:(?:ifn?def|elsif|undef)\s+\w+|else\b|endif\b|define\b(?:.*\\\n)*.*)|\n/g;

/**
 * What Yosys gets to see of a design and its libraries. Cells that we read ourselves are cut from the text, where Yosys
 * could misread or refuse them, and stand as empty shells.
 */
export class LibraryView {
  private readonly edits = new Map<string, Map<number, { end: number; isHidden: boolean }>>();
  private readonly shells: string[] = [];

  /** `wanted` are the definitions that the job needs. */
  constructor(design: Design, wanted: readonly Definition[], blackBox: readonly string[] = []) {
    const isWanted = new Set(wanted);
    const shown = new Set<string>();
    const consider = (definition: Definition, isShown: boolean): void => {
      const { name, span, place } = definition;
      if (isShown) shown.add(name);
      if (!span || (isShown && !blackBox.includes(name))) return;
      if (!this.edits.has(place.file as string)) this.edits.set(place.file as string, new Map());
      this.edits.get(place.file as string)?.set(span[0], { end: span[1], isHidden: !isShown });
    };
    for (const definition of design.library.verilogFiles.flatMap(({ definitions }) => definitions)) {
      const { name, model } = definition;
      consider(definition, isWanted.has(definition) && (!model || blackBox.includes(name)) && !name.startsWith("$_"));
    }
    for (const definition of design.own.values()) {
      // A file may be part of the design and be named as a library too.
      if (definition.span) this.edits.get(definition.place.file as string)?.delete(definition.span[0]);
      consider(definition, !definition.isPrimitive && design.entryOf(definition.name) === definition);
    }
    for (const name of new Set(wanted.flatMap(({ uses }) => [...uses]))) {
      const outline = shown.has(name) || name.startsWith("$_") ? undefined : design.outline(name);
      if (outline) this.shells.push(shellOf(outline));
    }
  }

  get shellText(): string {
    return this.shells.join("");
  }

  /** A file with its lines where they were. */
  rewrite(source: Source): Source {
    const edits = this.edits.get(source.file);
    if (!edits?.size) return source;
    const bytes = verilogBytes(source);
    let [text, at] = ["", 0];
    for (const [start, { end, isHidden }] of [...edits].sort(([a], [b]) => a - b)) {
      const body = decode(bytes.subarray(start, end));
      const directives = (): string[] =>
        body.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (note) => note.replace(/.+/g, "")).match(KEPT) ?? [];
      text += decode(bytes.subarray(at, start)) + (isHidden ? directives().join(" ") : `(* blackbox *) ${body}`);
      at = end;
    }
    return sourceOf(text + decode(bytes.subarray(at)), source.file);
  }
}

/** Outputs are declared as inouts, so that Yosys leaves a bus of several cells to us. */
function shellOf({ name, pins }: Model): string {
  const ports = pins.map((pin) => {
    const range = pin.nets.length > 1 ? `[${pin.nets.length - 1}:0] ` : "";
    return `${pin.direction === "input" ? "input" : "inout"} wire ${range}${verilogIdentifier(pin.name)}`;
  });
  return `(* blackbox *) module \\${name} (${ports.join(", ")}); endmodule\n`;
}
