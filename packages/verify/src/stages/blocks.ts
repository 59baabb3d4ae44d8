import { netlistType } from "@careset/netlist/stages";
import { defineReader, Faults, option, parseDocument } from "@careset/pipeline";
import type { PlaBlock } from "../problem/blocks.ts";
import { library } from "./types.ts";

export const blocksReader = defineReader({
  name: "blocks",
  summary: "A JSON list of PLA blocks, wired by name.",
  extensions: [".json"],
  output: netlistType,
  recognizes: (head) => /^(\s|\/\/.*\n)*(\[|\{[\s\S]*"blocks"\s*:)/.test(head),
  async read([source], context) {
    const [{ assembleBlocks }, { readPla }] = await Promise.all([library(), import("@careset/isf")]);
    const document = parseDocument(source);
    const faults = new Faults(document);
    const ports = { inputs: option.texts(""), outputs: option.texts("") };
    const isList = Array.isArray(document.value);
    const top = faults.parse(
      option.object({ ...ports, blocks: option.list("") }),
      isList ? { blocks: document.value } : document.value,
      [],
      "field",
    );
    const blocks = (top?.blocks ?? []).flatMap((entry, index): PlaBlock[] => {
      const path = isList ? [index] : ["blocks", index];
      const schema = option.object({ ...ports, file: option.text(""), name: option.optionalText("") });
      const block = faults.parse(schema, typeof entry === "string" ? { file: entry } : entry, path, "field");
      if (!block) return [];
      const name = block.name ?? block.file.replace(/^.*[/\\]|\.pla(\.gz)?$/gi, "");
      return [
        {
          ...block,
          name,
          system: readPla(context.files.read(block.file, source.file), context),
          place: document.placeOf(path),
        },
      ];
    });
    faults.throwIfAny();
    return assembleBlocks({ ...top, file: source.file, blocks }, context);
  },
});

export const plaCircuitReader = defineReader({
  name: "pla-circuit",
  givesWay: true,
  summary: "A PLA where a circuit is needed: the sum of its products.",
  extensions: [],
  standsInFor: "pla",
  output: netlistType,
  async read([source], context) {
    const [{ circuitOf }, { readPla }] = await Promise.all([import("../problem/blocks.ts"), import("@careset/isf")]);
    const circuit = circuitOf(readPla(source, context), context);
    if (circuit.wasLoose)
      context.warn("this PLA is taken as a circuit, so its don't-cares are left out", { file: source.file });
    return circuit;
  },
});
