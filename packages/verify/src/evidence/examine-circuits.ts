import { evaluate, type Netlist, placeOfNet, X } from "@careset/netlist";
import { bySide, type CircuitSubject, type Side, type Signal } from "../problem/subject.ts";
import type { Examiner } from "./examiner.ts";

type State = Record<Side, ArrayLike<number>>;

/** Both designs evaluated on one vector of inputs in one state. */
export function scene(subject: CircuitSubject, point: Uint8Array, state: State) {
  const { spec, care, sources, inputNames, comparisons } = subject;
  const nets: Partial<Record<Side, Uint8Array>> = {};
  const netsOf = (side: Side): Uint8Array => {
    nets[side] ??= evaluate(
      subject[side],
      side === "spec" ? point : sources.map((source) => point[source]),
      state[side],
    );
    return nets[side];
  };
  const read = (signal: Signal): number => {
    if ("constant" in signal) return signal.constant;
    const value = netsOf(signal.side)[signal.net];
    return value === X ? X : value ^ signal.flip;
  };
  const beside = (circuit: Netlist): Uint8Array =>
    evaluate(
      circuit,
      circuit.inputs.map(({ name }) =>
        inputNames.includes(name)
          ? point[inputNames.indexOf(name)]
          : state.spec[spec.registers.findIndex((register) => register.name === name)],
      ),
    );
  const isCared = (): boolean =>
    !care || ((values) => care.outputs.every(({ net }) => values[net] === 1))(beside(care));
  const demands = (check: number): (0 | 1)[] => {
    const { wanted, when, freedBy } = comparisons[check];
    const isFree = spec.dontCare !== undefined && freedBy !== undefined && beside(spec.dontCare)[freedBy] === 1;
    return isFree || !isCared() || (when && read(when) === 0) || read(wanted) === X ? [] : [read(wanted) as 0 | 1];
  };
  return { read, netsOf, demands, isCared };
}

function stateAt({ states }: CircuitSubject, point: Uint8Array, unpairedAs?: number): State {
  return bySide((side) =>
    states[side].map(
      ({ input, flip, paired }) => (paired ? undefined : unpairedAs) ?? (input < 0 ? 0 : point[input]) ^ flip,
    ),
  );
}

/** Whether a check fails at a point whatever the registers without a partner hold. Otherwise the point shows nothing. */
export function failsRegardless(subject: CircuitSubject, check: number, point: Uint8Array): boolean {
  if (subject.unpaired.length === 0) return true;
  const { read, demands } = scene(subject, point, stateAt(subject, point, X));
  return demands(check).includes((1 - read(subject.comparisons[check].got)) as 0 | 1);
}

export function examineCircuits(subject: CircuitSubject): Examiner {
  const { netlist, comparisons } = subject;
  return {
    netlist,
    inputSources: subject.sources,
    probeOf: (check) => comparisons[check].got,
    stateAt: (point) => stateAt(subject, point).netlist,
    demands: (check, point) => scene(subject, point, stateAt(subject, point)).demands(check),
    explain(check, point) {
      const { kind, name, detail, wanted } = comparisons[check];
      const state = stateAt(subject, point).netlist;
      const hasState =
        subject.spec.registers.length + netlist.registers.length > 0 &&
        kind !== "initial value" &&
        kind !== "kind of register";
      return {
        output: name,
        kind,
        detail,
        source: "side" in wanted ? placeOfNet(subject[wanted.side], wanted.net) : undefined,
        registers: hasState
          ? Object.fromEntries(netlist.registers.map((register, at) => [register.name, state[at] as 0 | 1]))
          : undefined,
        mayBeUnreachable: hasState || undefined,
      };
    },
  };
}
