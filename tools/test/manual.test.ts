import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, pipeline, root } from "../testing/command.ts";
import { referenceFile, renderReference } from "../write-reference.ts";

const pages = ["README.md", ...readdirSync(join(root, "docs")).map((file) => `docs/${file}`)]
  .filter((file) => file.endsWith(".md"))
  .map((file) => {
    const text = readFileSync(join(root, file), "utf8");
    return { file, text, commands: commandsIn(text) };
  });

/** The lines of `sh` blocks that give arguments to the command, each with the exit code that its comment promises. */
function commandsIn(text: string) {
  const lines = [...text.matchAll(/^```sh\n(.*?)^```/gms)].flatMap(([, block]) =>
    block.replaceAll("\\\n", " ").split("\n"),
  );
  return lines.flatMap((line) => {
    const [, words, comment = ""] = /^\s*(?:npm start(?: -s)? --|npx pipeline) (.*?)(?:\s+#(.*))?$/.exec(line) ?? [];
    if (words === undefined) return [];
    const args = Array.from(words.matchAll(/"([^"]*)"|'([^']*)'|\S+/g), ([word, a, b]) => a ?? b ?? word);
    return [{ line, args, code: Number(/\bexits (\d+)/.exec(comment)?.[1] ?? 0) }];
  });
}

/** As much of a clone as the manual's commands need. */
function folderWithExamples(text: string): string {
  const files = [...text.matchAll(/^```\w+\n(\/\/ (\w+\.js(?:on)?)\n.*?)^```/gms)].map(([, body, name]) => [
    name,
    body,
  ]);
  const gates = /^```gates\n(.*?)^```/ms.exec(text)?.[1] ?? "";
  const folder = folderWith({
    "package.json": '{ "type": "module" }',
    "majority.gates": gates,
    ...Object.fromEntries(files),
  });
  cpSync(join(root, "examples"), join(folder, "examples"), {
    recursive: true,
    filter: (path) => basename(path) !== "out",
  });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/careset"), "junction");
  return folder;
}

test("commands are found, with their exit codes", () => {
  expect(pages[0].commands.map(({ code }) => code)).toEqual(expect.arrayContaining([0, 1]));
  expect(pages.flatMap(({ commands }) => commands).length).toBeGreaterThan(20);
});

// The commands of a page share a folder, so that one may use what an earlier one wrote.
test.for(pages.filter(({ commands }) => commands.length > 0))("the commands in $file work", ({ commands, text }) => {
  const folder = folderWithExamples(text);
  for (const { line, args, code } of commands) {
    const run = pipeline(args, folder);
    expect.soft(run.code, `${line}\n${run.stdout}${run.stderr}`).toBe(code);
  }
});

test("the stage reference is up to date", () => {
  expect(readFileSync(referenceFile, "utf8"), "run `npx tsx tools/write-reference.ts`").toBe(renderReference());
});

test("relative links lead to files", () => {
  const broken = pages.flatMap(({ file, text }) =>
    Array.from(text.replace(/^```.*?^```/gms, "").matchAll(/\]\((?!\w+:)([^)#]+)[^)]*\)/g), ([, target]) => target)
      .filter((target) => !existsSync(join(root, dirname(file), target)))
      .map((target) => `${file}: ${target}`),
  );
  expect(broken).toEqual([]);
});

test("the README stays short", () => {
  expect(pages[0].text.split("\n").length).toBeLessThan(150);
});
