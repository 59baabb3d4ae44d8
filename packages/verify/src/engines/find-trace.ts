import { Deadline } from "@careset/core";
import { Aig, clockInputOf, type Netlist, type Rails } from "@careset/netlist";
import { searchBounded, Unroller, Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";
import { lowerBoth } from "../pairing/miter.ts";
import { bySide, type CircuitSubject, SIDES } from "../problem/subject.ts";

const MOST_CYCLES = 256;
const SECONDS = 10;

/** Whether one cycle means the same in both designs. */
function shareOneClock({ spec, netlist, sources }: CircuitSubject): boolean {
  const isImplicit = (design: Netlist): boolean => design.registers.every(({ trigger }) => trigger === "cycle");
  const [ours, theirs] = [clockInputOf(spec), clockInputOf(netlist)];
  if (ours && theirs) return ours.input === sources[theirs.input] && ours.edge === theirs.edge;
  return (ours !== undefined || isImplicit(spec)) && (theirs !== undefined || isImplicit(netlist));
}

/**
 * Looks for inputs that lead from the initial state to an output that is definite in both designs and differs. A
 * register with no initial value starts as X, so that the trace holds whatever it really starts as.
 */
export function findTrace(subject: CircuitSubject, backend: Backend, limit = new Deadline()): CircuitSubject["trace"] {
  if (!shareOneClock(subject)) return undefined;
  const outputs = subject.comparisons.filter(({ kind }) => kind === "output");
  const aig = new Aig();
  const inputs = subject.inputNames.map(() => aig.addInput());
  const state = bySide((side) =>
    subject[side].registers.map((): Rails => ({ zero: aig.addInput(), one: aig.addInput() })),
  );
  const nets = bySide((side) => subject[side].registers.map(({ next }) => next));
  const { railsOf, scopeOf, cared } = lowerBoth(subject, aig, { inputs, ...state }, outputs, nets);
  const watched = outputs.map((comparison) => {
    const [wanted, got] = [railsOf(comparison.wanted), railsOf(comparison.got)];
    return aig.and(scopeOf(comparison), aig.or(aig.and(wanted.one, got.zero), aig.and(wanted.zero, got.one)));
  });
  const wasCared = aig.addInput();
  const rails = SIDES.flatMap((side) => nets[side].map((net) => railsOf({ side, net, flip: 0 })));
  const next = [...rails.flatMap(({ zero, one }) => [zero, one]), aig.and(wasCared, cared)];
  const start = SIDES.flatMap((side) =>
    subject[side].registers.flatMap(({ initial }) => [initial === 0, initial === 1]),
  );
  const [initial, target] = [Uint8Array.from([...start, true], Number), aig.and(wasCared, aig.orAll(watched))];
  const system = { aig, inputCount: inputs.length, next, initial, target, exclusive: [] };
  const workshop = new Workshop(backend, limit.within(SECONDS));
  const points = workshop.finish(searchBounded(system, MOST_CYCLES, workshop));
  if (!points) return undefined;
  const unroller = new Unroller({ ...system, watched, cone: aig.cone([...next, ...watched]) }, points);
  return {
    check: Array.from(unroller.frameAfter({ start: initial, noise: () => [] }, points.length).watched).indexOf(1),
    points,
  };
}
