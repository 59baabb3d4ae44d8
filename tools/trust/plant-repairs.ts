// Plants single faults, asks for the repair, and has ABC confirm each one. A fault is another gate type, an inversion
// or a wrong wire.
// Usage: npx tsx tools/trust/plant-repairs.ts COUNT SEED CIRCUIT[=LIBRARY] ...
// A circuit with a library is a combinational netlist of cells as Yosys writes it, and its faults are planted in the text.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Random } from "@careset/core";
import type { Verdict } from "@careset/verify";
import { ABC, abcVerdict, checkAbc } from "../bench/abc.ts";
import { launcher } from "../build/layout.ts";

/** The faulty text, and the net or the instance that was changed. */
type Fault = { readonly text: string; readonly culprit: string } | undefined;

const KINDS = ["type", "inversion", "wire"] as const;
type Kind = (typeof KINDS)[number];
const MOST_GATES = 3;

function inBlif(random: Random, text: string, kind: Kind): Fault {
  const tables = [...text.matchAll(/^\.names (.+) (\S+)\n((?:[-01]+ [01]\n)+)/gm)];
  const at = random.below(tables.length);
  const [whole, list, culprit, given] = tables[at];
  let [fanins, rows] = [list.split(" "), given];
  if (kind === "inversion") rows = rows.replace(/ ([01])$/gm, (_, value) => ` ${1 - value}`);
  else if (kind === "type") rows = `${random.pick("01").repeat(fanins.length)} ${random.pick("01")}\n`;
  else {
    // Tables are in order, so what an earlier one reads closes no loop.
    const other = random.pick(tables[random.below(at + 1)][1].split(" "));
    if (fanins.includes(other)) return undefined;
    fanins = fanins.with(random.below(fanins.length), other);
  }
  const { index } = tables[at];
  return {
    culprit,
    text: `${text.slice(0, index)}.names ${fanins.join(" ")} ${culprit}\n${rows}${text.slice(index + whole.length)}`,
  };
}

function inCells(random: Random, text: string, kind: Kind): Fault {
  const cells = [...text.matchAll(/^ +(\w+) (\w+) \(\n((?: +\.\w+\(.*\),?\n)+) +\);/gm)];
  const pinsOf = (cell: RegExpExecArray): string[][] =>
    [...cell[3].matchAll(/\.(\w+)\((.*)\)/g)].map((pin) => pin.slice(1));
  const cell = random.pick(cells);
  const [[whole, type, culprit], pins] = [cell, pinsOf(cell)];
  const namesOf = (other: RegExpExecArray): string =>
    pinsOf(other)
      .map(([name]) => name)
      .join();
  const [pin, net] = random.pick(pins.slice(0, -1)) ?? [];
  const inverter = cells.find((other) => /inv/i.test(other[1]));
  let changed = whole.replace(
    `.${pin}(${net})`,
    () => `.${pin}(${kind === "wire" ? pinsOf(random.pick(cells))[0][1] : "planted"})`,
  );
  if (kind === "type")
    changed = whole.replace(type, random.pick(cells.filter((other) => namesOf(other) === namesOf(cell)))[1]);
  else if (kind === "inversion") {
    if (!inverter) return undefined;
    const [[from], [to]] = pinsOf(inverter);
    changed = `  wire planted;\n  ${inverter[1]} inverter (.${from}(${net}), .${to}(planted));\n${changed}`;
  }
  return { culprit, text: text.slice(0, cell.index) + changed + text.slice(cell.index + whole.length) };
}

checkAbc();
const [count, seed, ...designs] = process.argv.slice(2);
const random = new Random(Number(seed));
const cwd = mkdtempSync(join(tmpdir(), "careset-repairs-"));
const pipeline = (...words: string[]): string =>
  spawnSync(process.execPath, [launcher, ...words], { cwd, encoding: "utf8", maxBuffer: 2 ** 30 }).stdout;
const circuits = designs.map((design, at) => {
  const [file, library] = design.split("=").map((path) => resolve(path));
  const [flags, blif] = [library ? ["-l", library] : [], `right${at}.blif`];
  pipeline("convert", file, blif, ...flags);
  return { design, blif, flags, library, text: readFileSync(library ? file : join(cwd, blif), "utf8") };
});
const counts = { faults: 0, provedSuspect: 0, smallRepair: 0, repair: 0, wrongRepair: 0 };
while (counts.faults < Number(count)) {
  const { design, blif, flags, library, text } = circuits[counts.faults % circuits.length];
  const kind = random.pick(KINDS);
  const fault = (library ? inCells : inBlif)(random, text, kind);
  const bad = library ? "bad.v" : "bad.blif";
  writeFileSync(join(cwd, bad), fault?.text ?? text);
  const { status, suspects, repair }: Verdict = JSON.parse(
    pipeline("verify", blif, bad, ...flags, "--repair", "mended.blif", "--timeout", "60", "--json"),
  );
  // The change may have no effect, or close a loop.
  if (!fault || status !== "fail") continue;
  const isProved = suspects?.singleFixes?.some(
    ({ nets, instance }) => instance === fault.culprit || nets?.includes(fault.culprit),
  );
  const isSmall = repair?.gates !== undefined && repair.gates <= MOST_GATES;
  const isWrong =
    repair?.file &&
    abcVerdict(execFileSync(ABC, ["-q", `cec ${blif} mended.blif`], { cwd, encoding: "utf8" })) !== "pass";
  counts.faults++;
  counts.provedSuspect += Number(isProved === true);
  counts.repair += Number(repair?.file !== undefined);
  counts.smallRepair += Number(isSmall);
  counts.wrongRepair += Number(isWrong === true);
  if (!isProved || !isSmall || isWrong)
    console.log(
      `${design}: ${kind} at ${fault.culprit}, ${isProved ? "" : "not "}proved;${isWrong ? " WRONG" : ""} ${repair?.description}`,
    );
}
rmSync(cwd, { recursive: true });
console.log(counts);
process.exitCode = counts.wrongRepair > 0 ? 1 : 0;
