import { gzipSync } from "node:zlib";
import { runPipeline } from "@careset/cli";
import { range } from "@careset/core";
import { describe, expect, test } from "vitest";
import { folderWith, pipeline } from "../testing/command.ts";
import { fuzz } from "../testing/fuzz.ts";
import { GATES, SAMPLES } from "../testing/samples.ts";

const CLEAN = Object.fromEntries(Object.entries(SAMPLES).map(([file, { text }]) => [file, text]));
const TEXTS = { ...SAMPLES, "a.f": { comment: "//", text: "+define+X=1\n-v cells.v\n./gates.v\n" } };

const SAVED_AS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "a legacy code page in a comment": (text, comment) =>
    Buffer.from(comment ? `${comment} Gr\xf6\xdfe\n${text}` : text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  tabs: (text) => text.replaceAll(" ", "\t"),
  "blank rows": (text) => `\n${text.replace(/(?<!\\)\n/g, "\n \n")}`,
  "no last newline": (text) => text.trimEnd(),
  "a closing Ctrl-Z": (text) => `${text}\x1a`,
  "keywords in capitals": (text) => text.replace(/^\.[a-z]+|^aag|fdr/gm, (word) => word.toUpperCase()),
  gzip: (text) => gzipSync(text),
};

describe.each(Object.entries(TEXTS).filter(([file]) => file !== "a.aig"))(
  "%s",
  (file, { text, comment, isLibrary }) => {
    async function statusOf(name, content) {
      const folder = folderWith({ ...CLEAN, "gates.v": GATES, [name]: content });
      const config = JSON.parse(
        CLEAN["pipeline.json"].replace(/,(\s*[\]}])/g, "$1").replace(/pla|kiss/.test(file) ? "a.pla" : "a.blif", name),
      );
      if (isLibrary) config.stages[1].with = { file: "gates.v", library: [name] };
      return (await runPipeline(file === "pipeline.json" ? `${folder}/${name}` : config, { folder })).status;
    }

    test.each(Object.entries(SAVED_AS))("reads the same with %s", async (_, save) => {
      expect(await statusOf(file, save(text, comment))).toBe("pass");
    });

    // A list is known by its extension alone.
    test.each([`mes données/é ${file.toUpperCase()}`, ...(file === "a.f" ? [] : ["no-extension", "saved.txt"])])(
      "reads the same under the name %s",
      async (name) => {
        expect(await statusOf(name, text)).toBe("pass");
      },
    );

    test("is an error when empty", () => expect(statusOf(file, "")).rejects.toThrow(/empty|names no file/));
  },
);

test.each(Object.keys(SAMPLES))("mutations of %s give a result or a located error", async (file) => {
  const { read, refused } = await fuzz(file, file === "a.json" ? 300 : 2000, 1);
  expect(Math.min(read, refused)).toBeGreaterThan(5);
});

describe("limits", () => {
  const nested = (levels, copies) =>
    `${range(levels)
      .map(
        (level) =>
          `.model m${level}\n.inputs a b\n.outputs f\n${range(copies)
            .map((copy) => `.subckt m${level + 1} a=a b=b f=${copy ? "g" : "f"}\n`)
            .join("")}`,
      )
      .join("")}.model m${levels}\n.inputs a b\n.outputs f\n.names a b f\n10 1\n`;
  const nestedModules = (levels, copies) =>
    `${range(levels)
      .map(
        (level) =>
          `module m${level}(input a, b, output f); wire g; ${range(copies)
            .map((copy) => `m${level + 1} u${copy}(a, b, ${copy ? "g" : "f"});`)
            .join(" ")} endmodule\n`,
      )
      .join("")}module m${levels}(input a, b, output f); assign f = a & ~b; endmodule`;
  const bomb = () => Buffer.concat(new Array(300).fill(gzipSync(Buffer.alloc(1e7, 32))));

  test.each([
    ["ports", "a.pla", () => ".i 2000000000\n.o 1\n"],
    ["gates", "a.blif", () => nested(60, 2)],
    ["depth", "a.blif", () => nested(1100, 1)],
    ["gates", "a.blif", () => "aig 2000000000 2 0 1 1999999998\n", "a.aig"],
    ["gates", "a.blif", () => nestedModules(60, 2), "a.v"],
    ["depth", "a.blif", () => nestedModules(1100, 1), "a.v"],
    ["gates", "a.blif", () => "module m(input a, b, output f); wire [2000000000:0] w; endmodule", "a.v"],
    ["gates", "a.blif", () => "module m(input a, b, output f); assign f = {99999{{99999{a}}}}; endmodule", "a.v"],
    ["depth", "a.blif", () => nestedModules(1100, 1).replace(/assign f = a & ~b/, "assign f = a - b"), "a.v"],
    ["gates", "a.blif", () => "module m(input [4095:0] a, b, output [8191:0] f); assign f = a * b; endmodule", "a.v"],
    ["unpackedBytes", "a.pla", bomb],
  ])("past %s, it exits 2 and names the option", (limit, file, content, name = file) => {
    const { code, stderr } = pipeline(
      "verify a.pla a.blif".replace(file, name),
      folderWith({ ...CLEAN, [name]: content() }),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining(`--limit ${limit}=N`)]);
  });

  test("an option moves each limit", () => {
    const folder = folderWith({
      ...CLEAN,
      "deep.blif": nested(1100, 1),
      "a.v": nestedModules(3, 2),
      "a.gz": gzipSync(CLEAN["a.pla"] + "\n".repeat(1000)),
    });
    expect([2, 3].map((depth) => pipeline(`verify a.pla a.v --limit depth=${depth}`, folder).code)).toEqual([2, 0]);
    expect(
      [1000, 2000].map((size) => pipeline(`verify a.gz a.blif --limit unpackedBytes=${size}`, folder).code),
    ).toEqual([2, 0]);
    expect(pipeline("verify a.pla deep.blif --limit depth=2000", folder).code).toBe(0);
    for (const limit of ["cubes=2", "fileBytes=10"])
      expect(pipeline(`verify a.pla a.blif --limit ${limit}`, folder).code).toBe(2);
    expect(pipeline("sync a.bench --max-length 5 --limit frames=4", folder).code).toBe(2);
  });

  test.each(["auto", "sat-cubes", "sat-log"])("a chain 200,000 gates deep needs no stack (%s)", (method) => {
    const chain = range(200_000)
      .map((at) => `g${at + 1} = ${at % 2 ? "OR" : "AND"}(g${at}, ${at % 2 ? "g0" : "a"})\n`)
      .join("");
    const folder = folderWith({
      ...CLEAN,
      "c.bench": `INPUT(a)\nINPUT(b)\nOUTPUT(f)\nn = NOT(b)\ng0 = AND(a, n)\n${chain}f = NOT(g200000)`,
    });
    expect(pipeline(`verify a.pla c.bench --method ${method} --json`, folder).json.status).toBe("fail");
  });
});

describe("a plugin that breaks down", () => {
  const withSolver = (load, ...flags) => {
    const folder = folderWith({
      ...CLEAN,
      "p.mjs": `import { isMainThread } from "node:worker_threads";\nexport default { name: "p", solvers: [{ name: "s", abilities: {}, load: ${load} }] };`,
    });
    return pipeline(
      [
        "verify",
        "a.pla",
        "a.blif",
        "--method",
        "sat-cubes",
        "--plugin",
        "./p.mjs",
        "--solver",
        "s",
        "--json",
        ...flags,
      ],
      folder,
    );
  };
  const solving = (body) =>
    `() => ({ name: "s", abilities: {}, create: () => ({ addClause() {}, solve() { ${body} } }) })`;

  test("out of memory gives unknown", () => {
    expect(withSolver(solving('throw new RangeError("Array buffer allocation failed")'))).toMatchObject({
      code: 3,
      json: { stopped: "memory" },
    });
  });

  test("one that never settles, and keeps the process alive, exits 4 after the time limit", () => {
    expect(withSolver("() => new Promise(() => setInterval(() => {}, 100))", "--timeout", "2").code).toBe(4);
  });

  test("a worker that dies exits 4", () => {
    const slowHere =
      'if (!isMainThread) process.exit(0); for (const end = Date.now() + 450; Date.now() < end; ); return "unknown";';
    const many = { "a.pla": `.i 2\n.o 1\n.type fr\n${"10 1\n0- 0\n".repeat(3)}` };
    const folder = folderWith({
      ...CLEAN,
      ...many,
      "p.mjs": `import { isMainThread } from "node:worker_threads";\nexport default { name: "p", solvers: [{ name: "s", abilities: {}, load: ${solving(slowHere)} }] };`,
    });
    const { code, json } = pipeline(
      "verify a.pla a.blif --method sat-cubes --plugin ./p.mjs --solver s --jobs 2 --json",
      folder,
    );
    expect([code, json.error.message]).toEqual([4, expect.stringContaining("worker thread ended")]);
  });
});
