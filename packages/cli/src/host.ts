import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { decode, InputError, isInputError } from "@careset/core";
import { type FileObserver, NodeFiles } from "@careset/core/node";
import { type Host, type JsonDocument, type Plugin, parseDocument } from "@careset/pipeline";
import { defaultPlugins } from "./plugins.ts";

interface HostOptions {
  readonly file?: string;
  readonly folder?: string;
  readonly plugins?: readonly Plugin[];
  readonly observer?: FileObserver;
}

/** The runner's host on Node, for a pipeline in `file`, or for one without a file whose paths start at `folder`. */
export function nodeHost({
  file,
  folder = file ? dirname(file) : ".",
  plugins = [],
  observer,
}: HostOptions = {}): Host {
  const entry = launcher();
  return {
    plugins: [...defaultPlugins, ...plugins],
    folder,
    // Plugins given as objects cannot be copied to a thread.
    fork:
      entry && plugins.length === 0
        ? async (errand, deadline) => (await import("./thread.ts")).runInThread(entry, errand, folder, deadline)
        : undefined,
    openFiles(limits) {
      const files = new NodeFiles(folder, limits, observer);
      if (file) files.protect(resolve(file));
      return files;
    },
    async importPlugin(specifier) {
      const { nativeImport } = await import("./native-import.ts");
      const url = await locatePlugin(specifier, folder);
      observer?.read(fileURLToPath(url), readFileSync(new URL(url)));
      const { default: plugin } = await nativeImport(url);
      // TypeScript compiles a default export to a field of that name in CommonJS.
      return typeof plugin === "object" && plugin !== null && "default" in plugin ? plugin.default : plugin;
    },
  };
}

/** The built command, which is also where threads and other processes start. There is none beside the sources. */
export function launcher(): string | undefined {
  const file = fileURLToPath(new URL("../pipeline.cjs", import.meta.url));
  return existsSync(file) ? file : undefined;
}

export function readDocument(file: string, observer?: FileObserver): JsonDocument {
  const source = new NodeFiles(".", undefined, observer).read(file);
  try {
    return parseDocument(source);
  } catch (error) {
    if (!isInputError(error) || /\.jsonc?$/i.test(file) || /^\s*\{/.test(decode(source.bytes.subarray(0, 100))))
      throw error;
    const hint = `'run' takes a pipeline file; to check a design, try 'pipeline verify ${file} CIRCUIT'`;
    throw new InputError(`${error.message}; ${hint}`, error.place);
  }
}

/** A package is looked for from the pipeline's folder, and then from where the toolkit is installed. */
async function locatePlugin(specifier: string, folder: string): Promise<string> {
  const path = resolve(folder, specifier);
  if (/^\.\.?[/\\]/.test(specifier) || isAbsolute(specifier)) {
    if (!existsSync(path)) throw new Error(`there is no file ${path}`);
    return pathToFileURL(path).href;
  }
  const { resolve: resolveModule } = await import("import-meta-resolve");
  for (const parent of [pathToFileURL(resolve(folder, "pipeline.json")).href, import.meta.url]) {
    try {
      const url = resolveModule(specifier, parent);
      if (url.startsWith("file:")) return url;
    } catch {
      // Try the next place.
    }
  }
  throw new Error(
    existsSync(path) || /\.[cm]?[jt]s$/.test(specifier)
      ? `a path must start with ./ as in './${specifier}'`
      : "no such package is installed",
  );
}
