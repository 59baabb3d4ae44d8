import { activeLevelOf, markCone, type Net, type Register, sourceOfNet } from "@careset/netlist";
import type { Clocking } from "../problem/sequential.ts";
import { type Designs, placeOfInput, SIDES, type Side } from "../problem/subject.ts";
import { outputNets } from "./assumptions.ts";
import type { Live } from "./designs.ts";

const CLOCK_NAME = /cl(oc)?k|(^|[^a-z])ck/i;

export function isLatch({ trigger }: Register): boolean {
  return trigger === "high" || trigger === "low";
}

/**
 * Finds the clocks. Which inputs count as such shapes the reset and the form of a trace; a proof covers every change of
 * every input. Gives nothing where a register's timing is not defined, such as a latch without a control.
 */
export function findClocking(designs: Designs, live: Live): Clocking | undefined {
  const triggers = new Set<number>();
  const data = new Set(designs.care?.inputs.map(({ name }) => designs.inputNames.indexOf(name)));
  /** For each input, the registers on its falling and on its rising side. */
  const direct = new Map<number, [number, number]>();
  let [hasImplicit, isPlain] = [false, true];
  for (const side of SIDES) {
    const design = designs[side];
    const registers = live[side].map((index) => design.registers[index]);
    const places = new Map(design.inputs.map(({ net }, index) => [net, placeOfInput(designs, side, index)]));
    const collect = (roots: readonly Net[], into: Set<number>): void => {
      const cone = markCone(design, roots);
      for (const [net, place] of places) if (cone[net]) into.add(place);
    };
    collect(
      registers.flatMap(({ clock }) => clock ?? []),
      triggers,
    );
    collect([...registers.map(({ next }) => next), ...checkedNets(designs, side)], data);
    for (const register of registers) {
      if (register.load || isLatch(register)) isPlain = false;
      if (register.clock === undefined) {
        if (register.trigger !== "cycle") return undefined;
        hasImplicit = true;
        continue;
      }
      if (register.trigger === "async") return undefined;
      const { net, inverted } = sourceOfNet(design, register.clock);
      const input = places.get(net);
      if (input === undefined) isPlain = false;
      else {
        const counts = direct.get(input) ?? [0, 0];
        counts[activeLevelOf(register) ^ Number(inverted)]++;
        direct.set(input, counts);
      }
    }
  }
  const named = [...triggers].filter((input) => direct.has(input) || CLOCK_NAME.test(designs.inputNames[input]));
  const load = (input: number): number => (direct.get(input) ?? [0, 0]).reduce((a, b) => a + b);
  const clocks = (named.length > 0 ? named : [...triggers].filter((input) => !data.has(input)))
    .sort((a, b) => load(b) - load(a))
    .map((input) => ({ input, rest: direct.get(input)?.[1] === 0 && !hasImplicit && isPlain ? 1 : 0 }) as const);
  const [main] = clocks;
  if (main) isPlain &&= clocks.length === 1 && !data.has(main.input) && direct.get(main.input)?.[main.rest] === 0;
  // The implicit clock is the rising edge of the other design's only one.
  return hasImplicit && !isPlain && clocks.length !== 1 ? undefined : { clocks, triggers, isPlain };
}

export function checkedNets({ spec, checked }: Designs, side: Side): Net[] {
  return outputNets(side === "spec" ? spec.outputs : checked);
}
