import { InputError, unknownName } from "@careset/core";
import { Gate, holdInputs, influenceOf, isIgnored, type Netlist, type Port, type Ties } from "@careset/netlist";
import type { Designs, Side } from "../problem/subject.ts";
import { alignBoxes, impliedLevels, outputNets, tiedLevels } from "./assumptions.ts";
import { type MatchRule, pairOutputs, pairPorts, portListOf, sourcesOf, withRepeatsFor } from "./ports.ts";

const namesOf = (ports: Netlist["inputs"]): string[] => ports.map(({ name }) => name);

/** An inout port that the design never drives is as good as an input. */
function isNeverDriven({ gates, faninCount }: Netlist, { inout, enable }: Port): boolean {
  return inout === true && enable !== undefined && gates[enable] === Gate.Or && faninCount[enable] === 0;
}

export function pairDesigns(
  first: Netlist,
  second: Netlist,
  match: MatchRule,
  care?: Netlist,
  tie: Ties = {},
): Designs {
  const byPosition = match === "position" || !first.namedOutputs || !second.namedOutputs;
  const [wanted, given] = [
    [first, second],
    [second, first],
  ].map(([own, other]) => withRepeatsFor(own, byPosition ? other.outputs.length : -1));
  const tied = tiedLevels(tie, namesOf(wanted.inputs), given);
  const driven = wanted.outputs.filter(
    (port) => !isNeverDriven(wanted, port) || given.outputs.some(({ name }) => name === port.name),
  );
  let [spec, netlist] = [alignBoxes({ ...wanted, outputs: driven }, given), given].map((design, at) =>
    holdInputs(design, tied[at]),
  );
  const { outputs, checked } = pairOutputs(
    portListOf(spec, "outputs", () => false),
    netlist,
    match,
    (index) => !given.outputs[index].inout || isNeverDriven(given, given.outputs[index]),
  );
  // A clock needs no partner where the other design's is implicit.
  const inputList = (design: Netlist, other: Netlist, checked: readonly Port[]) => {
    let read: Uint8Array | undefined;
    return portListOf(design, "inputs", (index) => {
      read ??= influenceOf(
        design,
        outputNets(checked),
        other.registers.some(({ trigger }) => trigger !== "cycle"),
      );
      return read[design.inputs[index].net] === 0 || isIgnored(design, design.inputs[index].net);
    });
  };
  const inputs = pairPorts("input", inputList(spec, netlist, spec.outputs), inputList(netlist, spec, checked), match);
  const implied = impliedLevels(inputs, spec, netlist);
  [spec, netlist] = [spec, netlist].map((design, at) => holdInputs(design, implied[at]));
  const inputNames = [...namesOf(spec.inputs), ...inputs.onlyInNetlist];
  if (care) checkCare(care, inputNames);
  return {
    spec,
    netlist,
    care,
    inputs,
    outputs,
    checked,
    sources: sourcesOf(inputs, netlist.inputs.length),
    inputNames,
  };
}

function checkCare({ file, inputs, outputs, registers, gates }: Netlist, names: readonly string[]): void {
  const stranger = inputs.find(({ name }) => !names.includes(name));
  if (stranger) throw new InputError(`the care set reads an ${unknownName("input", stranger.name, names)}`, { file });
  if (outputs.length === 0 || registers.length > 0 || gates.includes(Gate.Unknown)) {
    throw new InputError("a care set must be combinational, have an output, and hold no x", { file });
  }
}

/** For each side, the registers that a checked output depends on. */
export type Live = Readonly<Record<Side, readonly number[]>>;

export function liveRegisters({ spec, netlist, checked }: Designs): Live {
  const live = (design: Netlist, ports: readonly Port[]): number[] => {
    const marks = design.registers.length > 0 ? influenceOf(design, outputNets(ports), true) : [];
    return [...design.registers.keys()].filter((index) => marks[design.registers[index].state]);
  };
  return { spec: live(spec, spec.outputs), netlist: live(netlist, checked) };
}
