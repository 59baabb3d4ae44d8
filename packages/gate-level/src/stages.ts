import { cellsType, type DesignSettings } from "@careset/netlist/stages";
import { definePlugin, defineReader } from "@careset/pipeline";

const cellsReader = defineReader({
  name: "cells",
  givesWay: true,
  summary: "Liberty and genlib libraries, for a design's `library`.",
  extensions: [".lib", ".liberty", ".genlib"],
  output: cellsType,
  manyFiles: true,
  read: async (libraries, context, settings: DesignSettings) =>
    new (await import("./library.ts")).Library({ ...context, ...settings, libraries }),
});

export const gateLevelPlugin = definePlugin({ name: "gate-level", readers: [cellsReader] });
