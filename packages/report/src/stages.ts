import { InputError } from "@careset/core";
import { definePlugin, defineStage, defineType, fileType, option, writesFile } from "@careset/pipeline";
import type { EarliestResult, SequenceWithEvidence } from "@careset/sequence";
import type { Counterexample, VerdictWithEvidence } from "@careset/verify";

type Result = VerdictWithEvidence | SequenceWithEvidence | EarliestResult;

const same = (result: Result): Result => result;
const resultType = defineType<Result>({ name: "result", from: { verdict: same, sequence: same, earliest: same } });
const playableType = defineType<VerdictWithEvidence | SequenceWithEvidence>({
  name: "verdict or sequence",
  from: { verdict: (verdict: VerdictWithEvidence) => verdict, sequence: (sequence: SequenceWithEvidence) => sequence },
});

const writer = {
  output: fileType,
  options: () => option.object({ file: option.text("The file to write.") }),
  paths: writesFile,
};

export const htmlStage = defineStage({
  ...writer,
  name: "html",
  summary: "Write a result as one self-contained page.",
  inputs: { result: resultType },
  async run({ result }, { file }, { files, history }) {
    const { sequencePage, verdictPage } = await import("./html/page.ts");
    return {
      file: files.write(
        file,
        "kind" in result ? sequencePage(result, history) : verdictPage(result, await result.evidence(), history),
      ),
    };
  },
});

export const junitStage = defineStage({
  ...writer,
  name: "junit",
  summary: "Write a result as JUnit XML, with a case for each output.",
  inputs: { result: resultType },
  async run({ result }, { file }, { files, history }) {
    const run = history.find(({ value }) => value === result);
    if (!run) throw new InputError("the result is not from a stage of this pipeline");
    const name = "kind" in result ? result.file : result.netlist.file;
    return { file: files.write(file, (await import("./junit.ts")).junitXml([{ ...run, name }])) };
  },
});

export const vcdStage = defineStage({
  ...writer,
  name: "vcd",
  summary: "Write counterexamples or a sequence for a waveform viewer.",
  inputs: { result: playableType },
  async run({ result }, { file }, { files }) {
    const [{ writeVcd }, { sequenceWaves, verdictWaves }] = await Promise.all([
      import("./vcd.ts"),
      import("./waves.ts"),
    ]);
    if (!("kind" in result)) {
      const [{ stepping, clocks = {} } = {}] = result.counterexamples as Partial<Counterexample>[];
      const [[name, active] = ["clock", 1 as const]] = Object.entries(clocks);
      const waves = verdictWaves(result, await result.evidence());
      return { file: files.write(file, writeVcd(waves, stepping === "cycles" ? { name, active } : undefined)) };
    }
    return {
      file: files.write(
        file,
        writeVcd(sequenceWaves(result), { name: result.clock ?? "clock", active: result.clockEdge === "fall" ? 0 : 1 }),
      ),
    };
  },
});

export const testbenchStage = defineStage({
  ...writer,
  name: "testbench",
  summary: "Write a self-checking Verilog testbench, and beside it the design's Verilog where it had none.",
  inputs: { result: playableType },
  async run({ result }, { file }, { files }) {
    const { counterexampleBench, sequenceBench } = await import("./testbench.ts");
    const harness = (await result.evidence()).harness();
    const text =
      "kind" in result ? sequenceBench(result, harness) : counterexampleBench(result, await result.evidence(), harness);
    const design = harness.design && files.write(`${file.replace(/\.s?v$/i, "")}.design.v`, harness.design);
    return { file: files.write(file, text), design };
  },
});

export const reportPlugin = definePlugin({ name: "report", stages: [htmlStage, vcdStage, testbenchStage, junitStage] });
