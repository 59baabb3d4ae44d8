import { sourceOf } from "@careset/core";
import { expect, test } from "vitest";
import { defineStage, defineType, option, parseDocument, runDocument } from "./index.ts";

const number = defineType({ name: "number", summarize: (value) => ({ value }) });
const answer = defineType({ name: "answer", summarize: (status) => ({ status }) });

async function run(stages, ran = []) {
  const stage = (name, inputs, output, options, work) =>
    defineStage({
      name,
      summary: "",
      inputs,
      output,
      options: option.object(options),
      run: (...args) => ran.push(name) && work(...args),
    });
  const plugin = {
    name: "test",
    stages: [
      stage("constant", {}, number, { value: option.count("", 1) }, (_, { value }) => value),
      stage("double", { operand: number }, number, {}, ({ operand }) => 2 * operand),
      stage("answer", {}, answer, { status: option.text("") }, (_, { status }) => status),
    ],
  };
  const text = `{ // comment\n"stages": [\n${stages.map((entry) => `${JSON.stringify(entry)},\n`).join("")}]}`;
  return runDocument(parseDocument(sourceOf(text, "p.json")), {
    plugins: [plugin],
    folder: ".",
    openFiles: () => ({}),
  });
}

const one = { id: "one", use: "constant" };

test("stages run after those that feed them, in whatever order they are written", async () => {
  const { stages } = await run([
    { id: "two", use: "double", in: { operand: "one" } },
    { ...one, with: { value: 21 } },
  ]);
  expect(stages.map(({ id, summary }) => [id, summary.value])).toEqual([
    ["one", 21],
    ["two", 42],
  ]);
});

test.each([
  [["pass", "unknown", "fail"], "fail"],
  [["pass", "unknown"], "unknown"],
  [["found", "pass"], "pass"],
  [["pass", "error"], "error"],
])("the worst of %j is %s", async (statuses, worst) => {
  expect((await run(statuses.map((status) => ({ id: status, use: "answer", with: { status } })))).status).toBe(worst);
});

test("a status of a plugin's own making is refused by name", async () => {
  await expect(run([{ id: "a", use: "answer", with: { status: "passed" } }])).rejects.toThrow(
    /stage 'answer' of plugin 'test': a status must be one of .*, not "passed"/,
  );
});

test.each([
  [{ id: "b", use: "duble" }, "stages[1].use", "did you mean 'double'?"],
  [{ id: "b", use: "constant", with: { valeu: 1 } }, "stages[1].with.valeu", "did you mean 'value'?"],
  [{ id: "b", use: "constant", with: { value: "1" } }, "stages[1].with.value", "must be a number"],
  [{ id: "b", use: "answer" }, "stages[1].with.status", "'status' is missing"],
  [{ id: "b", use: "double" }, "stages[1].in", "needs the input 'operand'"],
  [{ id: "b", use: "double", in: { operand: "on" } }, "stages[1].in.operand", "did you mean 'one'?"],
  [{ id: "b", use: "double", in: { operand: "z" } }, "stages[1].in.operand", "takes a number, but 'z' gives an answer"],
  [{ id: "b", use: "double", in: { operand: "b" } }, "stages[1].in", "cycle: 'b'"],
  [{ id: "b", use: "constant", width: {} }, "stages[1].width", "did you mean 'with'?"],
  [{ id: "b", use: "constant", solver: "z3" }, "stages[1].solver", "unknown solver"],
  [one, "stages[1].id", "two stages have the id"],
])("%j is refused with its place, before anything runs", async (stage, path, message) => {
  const ran = [];
  const error = await run([one, stage, { id: "z", use: "answer", with: { status: "pass" } }], ran).catch(
    (thrown) => thrown,
  );
  expect(error.place).toMatchObject({ file: "p.json", line: 4, path });
  expect(error.message).toContain(message);
  expect(ran).toEqual([]);
});

test.each([
  ['{\n"a": 1\n"b": 2}', "comma expected"],
  ['{\n"a": 1,\n"a": 2}', "given twice"],
])("bad JSON is refused with its line", (text, message) => {
  expect(() => parseDocument(sourceOf(text))).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), place: expect.objectContaining({ line: 3 }) }),
  );
});
