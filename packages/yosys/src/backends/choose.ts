import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { serialize } from "node:v8";
import { decode, InputError } from "@careset/core";
import { type Backend, runProgram } from "./run.ts";

/** The build that comes with Careset, and the later one that Node 22 can load, under the name it is installed by. */
const [BUNDLED, LATER] = [
  { name: "yowasp", module: "@yowasp/yosys", version: "0.55.944", hasSlang: false },
  { name: "yowasp-next", module: "yosys-next", version: "0.70.62-dev.1236", hasSlang: true },
];
const INSTALL = `npm install ${LATER.module}@npm:${BUNDLED.module}@${LATER.version}`;
export const WAYS_TO_SLANG = `give --yosys PATH for a Yosys that has read_slang, or use Node 22 or later after '${INSTALL}'`;

/** For a small job, optimizing Yosys's WebAssembly costs far more than it saves. */
const QUICK_START = ["--liftoff", "--no-wasm-tier-up", "--no-wasm-dynamic-tiering"];
const SMALL_JOB_CHARACTERS = 300_000;

function inWebAssembly({ module, ...build }: typeof BUNDLED): Backend {
  return {
    ...build,
    run(job, deadline) {
      const size = Object.values(job.files).reduce((sum, text) => sum + text.length, 0);
      const script = fileURLToPath(new URL("./yosys-process.mjs", import.meta.url));
      const flags = size < SMALL_JOB_CHARACTERS ? QUICK_START : [];
      return runProgram([process.execPath, ...flags, script, module], { input: serialize(job), deadline });
    },
  };
}

function laterBuild(): Backend | undefined {
  if (Number.parseInt(process.versions.node, 10) < 22) return undefined;
  for (const folder of createRequire(import.meta.url).resolve.paths(LATER.module) ?? []) {
    try {
      const { version } = JSON.parse(readFileSync(join(folder, LATER.module, "package.json"), "utf8"));
      return inWebAssembly({ ...LATER, version });
    } catch {
      // It may be in the next folder.
    }
  }
  return undefined;
}

async function program(given: string): Promise<Backend> {
  const path = /[\\/]/.test(given) ? resolve(given) : given;
  const { output } = await runProgram([path, "-Q", "-p", "help read_slang"], {}).catch(() => ({ output: undefined }));
  const text = output ? decode(output) : "";
  const version = /^Yosys (.*)/m.exec(text)?.[1];
  if (version === undefined) throw new InputError(`cannot run '${given}' as Yosys`);
  return {
    name: given,
    version,
    hasSlang: /--ignore-assertions/.test(text),
    async run({ script, files, result }, deadline) {
      const cwd = mkdtempSync(join(tmpdir(), "careset-yosys-"));
      try {
        for (const [name, content] of Object.entries({ ...files, "script.ys": script }))
          writeFileSync(join(cwd, name), content);
        const reply = await runProgram([path, "-q", "-s", "script.ys"], { cwd, deadline });
        return { ...reply, output: reply.output && readFileSync(join(cwd, result)) };
      } finally {
        rmSync(cwd, { recursive: true, force: true });
      }
    },
  };
}

/** By the name of a YoWASP build or the path of a program. Without either, the later build where it can be had. */
export async function chooseBackend(given: string | undefined): Promise<Backend> {
  if (given === undefined) return laterBuild() ?? inWebAssembly(BUNDLED);
  if (given === BUNDLED.name) return inWebAssembly(BUNDLED);
  if (given !== LATER.name) return program(given);
  const later = laterBuild();
  if (!later) throw new InputError(`'${LATER.name}' needs Node 22 or later, and '${INSTALL}'`);
  return later;
}
