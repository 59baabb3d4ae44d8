import { InputError, listOf } from "@careset/core";
import {
  activeLevelOf,
  clockEdgeOf,
  Gate,
  markCone,
  type Net,
  type Netlist,
  netName,
  placeOfNet,
  type Register,
} from "@careset/netlist";

/**
 * The index of the input that clocks every register, if the clock is written out. One step of a sequence is one edge
 * of that clock, so a circuit that is clocked in any other way is refused.
 */
export function findClock(netlist: Netlist, observed: readonly Net[]): number | undefined {
  const refuse = ({ state }: Register, cause: string): InputError =>
    new InputError(
      `${cause}; a sequence is defined only for flip-flops on one edge of one clock input`,
      placeOfNet(netlist, state),
    );
  const domains = new Map<string, Register>();
  let clock: Net | undefined;
  for (const register of netlist.registers) {
    const { name, trigger } = register;
    if (trigger === "high" || trigger === "low" || trigger === "async") {
      throw refuse(register, `'${name}' is ${trigger === "async" ? "an asynchronous" : "a level-sensitive"} latch`);
    }
    const source = clockEdgeOf(netlist, register);
    if (source && netlist.gates[source.net] !== Gate.Input) {
      throw refuse(
        register,
        `'${name}' is clocked by '${netName(netlist, source.net)}', which is gated or derived, not an input`,
      );
    }
    const edge = (source?.active ?? activeLevelOf(register)) ? "rising" : "falling";
    const domain = `the ${edge} edge of ${source ? `'${netName(netlist, source.net)}'` : "the implicit clock"}`;
    if (!domains.has(domain)) domains.set(domain, register);
    clock = source?.net;
  }
  if (domains.size > 1) {
    throw refuse(
      [...domains.values()][1],
      `the clocks differ: ${listOf(
        [...domains].map(([domain, { name }]) => `'${name}' is on ${domain}`),
        4,
      )}`,
    );
  }
  if (clock === undefined) return undefined;
  if (markCone(netlist, [...netlist.registers.map(({ next }) => next), ...observed])[clock]) {
    throw refuse(netlist.registers[0], `the clock '${netName(netlist, clock)}' is also used as data`);
  }
  return netlist.inputs.findIndex(({ net }) => net === clock);
}
