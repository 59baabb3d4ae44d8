import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { launcher, root } from "../build/layout.ts";

export { launcher, root };

/** A temporary folder with these files, removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "careset-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs the built command. `json` is its standard output, parsed. */
export function pipeline(
  words: string | readonly string[],
  cwd = root,
  extra: { input?: string | Uint8Array; env?: NodeJS.ProcessEnv; node?: string } = {},
) {
  const args = typeof words === "string" ? words.split(" ") : words;
  const env = { ...process.env, ...extra.env };
  const { status, stdout, stderr } = spawnSync(extra.node ?? process.execPath, [launcher, ...args], {
    cwd,
    ...extra,
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return {
    code: status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** A pair that holds but that no solver proves in years: the pigeonhole principle as a circuit that is never 1. */
export function hopelessPair(holes = 16): { "spec.pla": string; "impl.bench": string } {
  const pigeons = Array.from({ length: holes + 1 }, (_, pigeon) =>
    Array.from({ length: holes }, (_, hole) => `p${pigeon}h${hole}`),
  );
  const conditions = pigeons.flatMap((seats, pigeon) => [
    `OR(${seats.join(", ")})`,
    ...pigeons.slice(0, pigeon).flatMap((others) => seats.map((seat, hole) => `NAND(${seat}, ${others[hole]})`)),
  ]);
  const lines = [
    ...pigeons.flat().map((seat) => `INPUT(${seat})`),
    "OUTPUT(housed)",
    ...conditions.map((gate, index) => `c${index} = ${gate}`),
    `housed = AND(${conditions.map((_, index) => `c${index}`).join(", ")})`,
  ];
  const width = pigeons.flat().length;
  return { "spec.pla": `.i ${width}\n.o 1\n.type fr\n${"-".repeat(width)} 0\n`, "impl.bench": lines.join("\n") };
}
