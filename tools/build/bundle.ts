// Builds dist/: the command as one script, the library as ES modules, and their types.
import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import manifest from "../../package.json" with { type: "json" };
import { warmCodeCache } from "./code-cache.ts";
import { writeDeclarations } from "./declarations.ts";
import { PUBLIC_PACKAGES, root } from "./layout.ts";
import { noticesFor } from "./notices.ts";

const inDist = (path: string): string => join(root, "dist", path);
const inCli = (file: string): string => join(root, "packages/cli/src", file);
const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

const commandSubstitutes: Plugin = {
  name: "substitutes",
  setup({ onResolve }) {
    onResolve({ filter: /\/native-import\.ts$/ }, () => ({ path: "./native-import.cjs", external: true }));
    // jsonc-parser's formatter, which we never call, fills a table of indents when it loads.
    onResolve({ filter: /^\.\/string-intern$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, `${path}.js`),
      sideEffects: false,
    }));
    onResolve({ filter: /^string-width$/ }, () => ({ path: join(root, "tools/build/string-width.ts") }));
  },
};

rmSync(inDist(""), { recursive: true, force: true });
const entries = {
  index: inCli("library.ts"),
  ...Object.fromEntries(PUBLIC_PACKAGES.map((name) => [name, join(root, "packages", name, "src/index.ts")])),
};
const results = await Promise.all([
  build({
    ...common,
    entryPoints: entries,
    outdir: inDist("lib"),
    format: "esm",
    splitting: true,
    external: Object.keys(manifest.dependencies),
  }),
  // The launcher calls this file as a function of `require` and its own name.
  build({
    ...common,
    entryPoints: [inCli("main.ts")],
    outfile: inDist("lib/command.cjs"),
    format: "cjs",
    minify: !process.argv.includes("--readable"),
    legalComments: "none",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: {
      js: '(function (require, file) { "use strict"; const module = {}, bundleUrl = require("node:url").pathToFileURL(file).href;',
    },
    footer: { js: "return module.exports; })" },
    plugins: [commandSubstitutes],
  }),
  build({
    ...common,
    entryPoints: [inCli("native-import.ts")],
    outfile: inDist("lib/native-import.cjs"),
    format: "cjs",
  }),
  build({ ...common, entryPoints: [inCli("launcher.cts")], outfile: inDist("pipeline.cjs"), format: "cjs" }),
]);
if (!isAscii(readFileSync(inDist("lib/command.cjs"))))
  throw new Error("the launcher reads the bundle as ASCII, which is fastest");
chmodSync(inDist("pipeline.cjs"), 0o755);
copyFileSync(createRequire(import.meta.url).resolve("cadical-wasm/cadical.wasm"), inDist("lib/cadical.wasm"));
copyFileSync(join(root, "packages/yosys/src/backends/yosys-process.mjs"), inDist("lib/yosys-process.mjs"));
writeFileSync(inDist("NOTICES.txt"), noticesFor(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))));
writeFileSync(inDist("pipeline.schema.json"), execFileSync(process.execPath, [inDist("pipeline.cjs"), "schema"]));
warmCodeCache(inDist("pipeline.cjs"));
if (!process.argv.includes("--no-types")) writeDeclarations(Object.values(entries));
