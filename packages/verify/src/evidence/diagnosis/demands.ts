import { implicitValue, Mark } from "@careset/isf";
import { Aig, binary, FALSE, type Literal, markCone, type Net, type Netlist, type Rails } from "@careset/netlist";
import { leavesOf, lowerBoth } from "../../pairing/miter.ts";
import { coverBuilder, freedWhereUntied } from "../../pairing/system.ts";
import type { Problem } from "../../problem/problem.ts";
import type { CircuitSubject, Comparison, SystemSubject } from "../../problem/subject.ts";

/** Where a net must be 1, and where it must be 0. */
export interface Demand extends Rails {
  readonly check: number;
  readonly net: Net;
}

/** What the specification asks, as a graph over the inputs of a problem that has no gate of the netlist yet. */
export interface Demands {
  readonly aig: Aig;
  readonly list: readonly Demand[];
  readonly leaves: { input(index: number): Rails; register(index: number): Rails };
  /** Nets on which the demands themselves rest, as where two registers of the netlist are held against each other. */
  readonly entangled?: Uint8Array;
}

/** `netlist` is the subject's, with other nets on some outputs and next states. */
export function demandsOf(problem: Problem, netlist: Netlist): Demands {
  const [{ subject }, aig] = [problem, new Aig()];
  for (const _ of problem.aig.inputs) aig.addInput();
  return subject.form === "system" ? ofSystem(subject, netlist, aig) : ofCircuit(subject, netlist, aig);
}

function ofSystem(subject: SystemSubject, netlist: Netlist, aig: Aig): Demands {
  const spec = freedWhereUntied(subject.spec, subject.tied);
  const [sumOf, implicit] = [coverBuilder(spec, aig), implicitValue(spec)];
  const list = subject.outputs.partners.map((partner, check): Demand => {
    const [on, off, free] = [Mark.On, Mark.Off, Mark.Free].map((mark) => sumOf(check, mark));
    const cared = (literal: Literal): Literal => aig.and(literal, free ^ 1);
    const [one, zero] = [implicit === 1 ? aig.or(on, off ^ 1) : on, implicit === 0 ? aig.or(off, on ^ 1) : off];
    return { check, net: netlist.outputs[partner].net, one: cared(one), zero: cared(zero) };
  });
  return {
    aig,
    list,
    leaves: {
      input: (index) => binary(aig.inputs[subject.sources[index]]),
      register: () => ({ one: FALSE, zero: FALSE }),
    },
  };
}

function ofCircuit(subject: CircuitSubject, netlist: Netlist, aig: Aig): Demands {
  const { comparisons, states, sources } = subject;
  const leaves = leavesOf(subject, states, aig);
  const blind = comparisons.map((comparison) => ({ ...comparison, got: { constant: 0 } }));
  const { railsOf, scopeOf } = lowerBoth(subject, aig, leaves, blind);
  const registers = new Map(netlist.registers.map(({ name }, at) => [name, at]));
  /** The net of an output or a next state in the subject, and in the netlist that has buffers on them. */
  const endsOf = ({ kind, name }: Comparison, check: number): (Net | undefined)[] =>
    [subject.netlist, netlist].map((own) => {
      if (kind === "output") return own.outputs[subject.outputs.partners[check]]?.net;
      return kind === "next state" ? own.registers[registers.get(name) ?? -1]?.next : undefined;
    });
  const list = comparisons.flatMap((comparison, check): Demand[] => {
    const { got, wanted } = comparison;
    if (!("net" in got)) return [];
    const [scope, { one, zero }] = [scopeOf(comparison), railsOf(wanted)];
    const [before, after = got.net] = endsOf(comparison, check);
    return [{ check, net: before === got.net ? after : got.net, one: aig.and(scope, one), zero: aig.and(scope, zero) }];
  });
  const own = comparisons.flatMap(({ wanted, when }) =>
    [wanted, when].flatMap((signal) => (signal && "side" in signal && signal.side === "netlist" ? signal.net : [])),
  );
  return {
    aig,
    list,
    leaves: { input: (index) => binary(leaves.inputs[sources[index]]), register: (index) => leaves.netlist[index] },
    entangled: own.length > 0 ? markCone(netlist, own) : undefined,
  };
}
