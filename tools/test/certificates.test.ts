import { existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hopelessPair, pipeline, root } from "../testing/command.ts";

const [PLA, RIGHT, WRONG] = ["decoder.pla", "decoder.blif", "decoder-bug.blif"].map((file) =>
  join(root, "examples/rv32i-decoder", file),
);
const certify = (folder, ...words) => pipeline(["verify", ...words, "--certificate", "proof", "--json"], folder);
const check = (folder, ...words) => pipeline(["check-certificate", "proof", ...words, "--json"], folder);

test("a certificate holds for its designs alone, whatever its stored claim says", () => {
  const folder = folderWith();
  expect(certify(folder, PLA, RIGHT).json.certificate).toMatchObject({ folder: "proof", claims: 1 });
  writeFileSync(join(folder, "proof/outputs.cnf"), "p cnf 1 2\n1 0\n-1 0\n");
  expect([check(folder, PLA, RIGHT).code, check(folder, PLA, WRONG).code]).toEqual([0, 1]);
  truncateSync(join(folder, "proof/outputs.drat"), 40);
  expect(check(folder, PLA, RIGHT).json).toMatchObject({
    status: "fail",
    flaw: expect.stringContaining("outputs.drat"),
  });
});

test("a fail or a time-out leaves no certificate, not even an earlier one", () => {
  const folder = folderWith(hopelessPair());
  for (const [code, ...words] of [
    [1, PLA, WRONG],
    [3, "spec.pla", "impl.bench", "--timeout", "1"],
  ]) {
    certify(folder, PLA, RIGHT);
    expect([certify(folder, ...words).code, readdirSync(join(folder, "proof"))]).toEqual([code, []]);
  }
});

test("a pass that cannot be certified in time is unknown, and says so", () => {
  const product = (body) => `module m(input [11:0] a, b, output [23:0] y); assign y = ${body}; endmodule`;
  const folder = folderWith({ "a.v": product("a * b"), "b.v": product("b * a") });
  expect(pipeline("verify a.v b.v", folder).code).toBe(0);
  expect(certify(folder, "a.v", "b.v", "--timeout", "12").json).toMatchObject({
    status: "unknown",
    uncertified: expect.stringContaining("not finished"),
  });
  expect(readdirSync(join(folder, "proof"))).toEqual([]);
});

test("a folder that cannot be read or written exits 2", () => {
  const folder = folderWith({ file: "" });
  expect([
    check(folder, PLA, RIGHT).code,
    pipeline(["verify", PLA, RIGHT, "--certificate", "file/proof"], folder).code,
  ]).toEqual([2, 2]);
  certify(folder, PLA, RIGHT);
  const manifest = JSON.parse(readFileSync(join(folder, "proof/certificate.json"), "utf8"));
  for (const text of [
    "{",
    "null",
    JSON.stringify({ ...manifest, claims: [{ proof: "../file" }] }),
    JSON.stringify({ ...manifest, groups: [{}] }),
  ]) {
    writeFileSync(join(folder, "proof/certificate.json"), text);
    expect(check(folder, PLA, RIGHT).code, text).toBe(2);
  }
});

test("shards certify their shares, and all must be there", () => {
  const folder = folderWith();
  for (const shard of ["1/3", "2/3", "3/3"]) certify(folder, PLA, RIGHT, "--shard", shard);
  expect([check(folder, PLA, RIGHT).code, check(folder, PLA, WRONG).code]).toEqual([0, 1]);
  rmSync(join(folder, "proof/shard-2-of-3"), { recursive: true });
  expect(check(folder, PLA, RIGHT).json.flaw).toMatch("missing, among them 2");
  expect(existsSync(join(folder, "proof/certificate.json"))).toBe(false);
});

test("a recoded machine has an invariant, and a care set and a black box are part of a claim", () => {
  const folder = folderWith({
    "a.v":
      "module m(input a, b, output y); wire n; box u(a & b, n); assign y = n & a; endmodule module box(input i, output o); endmodule",
    "b.v": "module m(input a, b, output y); box u(b, y); endmodule module box(input i, output o); endmodule",
    "care.pla": ".i 1\n.o 1\n.ilb a\n.ob care\n1 1\n",
  });
  const machines = ["arbiter.v", "one-hot.v"].map((file) => join(root, "examples/recoded", file));
  expect(certify(folder, ...machines).json).toMatchObject({ compared: "outputs", certificate: { claims: 3 } });
  expect(check(folder, ...machines).json).toMatchObject({
    status: "pass",
    assumes: expect.arrayContaining([expect.stringContaining("runs start after")]),
  });
  expect(check(folder, ...machines, "-D", "BUG").code).toBe(1);
  const boxed = ["a.v", "b.v", "--black-box", "box"];
  certify(folder, ...boxed, "--care", "care.pla");
  expect([check(folder, ...boxed, "--care", "care.pla").code, check(folder, ...boxed).code]).toEqual([0, 1]);
});
