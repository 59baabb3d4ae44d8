import { InputError, range } from "@careset/core";
import { Aig, levelsOf, type Rails, type Ties } from "@careset/netlist";
import { BinarySimulator, BLOCK_LANES, BLOCK_WORDS } from "@careset/simulation";
import type { Clocking, Start } from "../problem/sequential.ts";
import { type Designs, SIDES, type Side } from "../problem/subject.ts";
import type { Live } from "./designs.ts";
import { Stepper, withClocks } from "./stepper.ts";

export interface ResetOptions {
  /** The reset inputs, each with its active level, or with `auto` for the level that settles more registers. */
  readonly reset?: Ties;
  readonly resetCycles?: number;
}

type Holding = ReadonlyMap<number, 0 | 1>;

const RESET_NAME = /rst|reset|clear|clr/i;
const NAME_WEIGHT = 16;
const [GUESS_CYCLES, MOST_CYCLES] = [8, 1000];

/** Three-valued simulation of one design from all x, with some inputs held and the others x. */
class Settler {
  private readonly simulator: BinarySimulator;
  private readonly next: number[];

  constructor(
    private readonly designs: Designs,
    side: Side,
    live: readonly number[],
    clocking: Clocking,
  ) {
    const aig = new Aig();
    const rails = (): Rails => ({ zero: aig.addInput(), one: aig.addInput() });
    const point = withClocks(clocking, designs.inputNames.map(rails), 0);
    const state: Rails[] = [];
    for (const index of live) state[index] = rails();
    const stepper = new Stepper(designs, side, live, clocking, aig, false);
    const after = stepper.pulse(stepper.settle(state, point), point);
    this.next = live.flatMap((index) => [after[index].zero, after[index].one]);
    this.simulator = new BinarySimulator(aig, this.next);
  }

  /** For each way of holding inputs, the registers that it settles; and the cycles after which no more did. */
  run(holdings: readonly Holding[], most: number): { settled: Set<number>[]; cycles: number } {
    const { simulator, next } = this;
    const { words } = simulator;
    const firstState = 2 * this.designs.inputNames.length * BLOCK_WORDS;
    words.fill(0, 0, firstState);
    for (const [lane, holding] of holdings.entries())
      for (const [input, level] of holding) words[(2 * input + level) * BLOCK_WORDS + (lane >> 5)] |= 1 << lane;
    const state = new Int32Array(next.length * BLOCK_WORDS);
    let cycles = 0;
    for (; cycles < most; cycles++) {
      words.set(state, firstState);
      simulator.run();
      for (const [at, literal] of next.entries()) simulator.copyBlock(literal, state, at * BLOCK_WORDS);
      if (state.every((word, at) => word === words[firstState + at])) break;
    }
    const isSet = (rail: number, lane: number): number => (state[rail * BLOCK_WORDS + (lane >> 5)] >>> lane) & 1;
    const registers = range(next.length / 2);
    return {
      cycles,
      settled: holdings.map(
        (_, lane) => new Set(registers.filter((at) => isSet(2 * at, lane) | isSet(2 * at + 1, lane))),
      ),
    };
  }

  /** For each input, the level at which it settles more registers, and those that only this level settles. */
  effectsOf(inputs: readonly number[]): { input: number; level: 0 | 1; settles: number[] }[] {
    return range(Math.ceil((2 * inputs.length) / BLOCK_LANES)).flatMap((batch) => {
      const some = inputs.slice((batch * BLOCK_LANES) / 2, ((batch + 1) * BLOCK_LANES) / 2);
      const { settled } = this.run(
        some.flatMap((input) => ([0, 1] as const).map((level) => new Map([[input, level]]))),
        GUESS_CYCLES,
      );
      return some.map((input, at) => {
        const level = settled[2 * at + 1].size > settled[2 * at].size ? 1 : 0;
        return {
          input,
          level,
          settles: [...settled[2 * at + level]].filter((one) => !settled[2 * at + 1 - level].has(one)),
        };
      });
    });
  }
}

/** The input that does most, with a name as a weight; then others with the name of a reset, for what is left. */
function guessResets(designs: Designs, clocking: Clocking, settler: Settler): Holding {
  const { inputs } = designs.spec;
  const isNamed = (input: number): boolean => RESET_NAME.test(inputs[input].name);
  const isFree = (input: number): boolean =>
    (inputs[input].held ?? inputs[input].box ?? inputs[input].supply) === undefined &&
    !clocking.clocks.some((clock) => clock.input === input);
  const score = ({ input, settles }: { input: number; settles: number[] }): number =>
    settles.length * (isNamed(input) ? NAME_WEIGHT : 1);
  const [resets, settled] = [new Map<number, 0 | 1>(), new Set<number>()];
  for (const { input, level, settles } of settler
    .effectsOf(range(inputs.length).filter(isFree))
    .sort((a, b) => score(b) - score(a))) {
    if ((resets.size > 0 && !isNamed(input)) || settles.every((register) => settled.has(register))) continue;
    resets.set(input, level);
    for (const register of settles) settled.add(register);
  }
  return resets;
}

/** The inputs that `--reset` names, with their levels where those are given. */
export function namedResets(designs: Designs, reset: Ties): Map<number, 0 | 1 | undefined> {
  const { spec, netlist, sources, inputNames } = designs;
  const resets = new Map<number, 0 | 1 | undefined>();
  for (const [name, level] of Object.entries(reset)) {
    if (!/^(0|1|auto)$/.test(`${level}`))
      throw new InputError(`the reset '${name}' is active at 0 or 1, not at '${level}'`);
    const [ours, theirs] = levelsOf(
      { [name]: 0 },
      [inputNames, netlist.inputs.map((port) => port.name)],
      netlist.file,
      "reset by",
    );
    for (const input of [...ours.keys(), ...[...theirs.keys()].map((index) => sources[index])]) {
      if ((spec.inputs[input] ?? netlist.inputs[sources.indexOf(input)]).held !== undefined)
        throw new InputError(`the reset '${name}' is tied, so it would never begin or never end`, {
          file: netlist.file,
        });
      resets.set(input, level === "auto" ? undefined : (Number(level) as 0 | 1));
    }
  }
  return resets;
}

export const POWER_UP: Start = { resets: new Map(), cycles: 0, isGuessed: false, keepsInitial: true };

export function chooseStart(
  designs: Designs,
  live: Live,
  clocking: Clocking,
  { reset = {}, resetCycles }: ResetOptions,
): Start {
  const named = namedResets(designs, reset);
  const isGuessed = named.size === 0;
  const isInitialized = (side: Side): boolean =>
    live[side].every((index) => designs[side].registers[index].initial !== undefined);
  if (isGuessed && SIDES.every(isInitialized)) return POWER_UP;
  const settlerOf = (side: Side): Settler => new Settler(designs, side, live[side], clocking);
  const settler = settlerOf("spec");
  const resets = new Map(isGuessed ? guessResets(designs, clocking, settler) : []);
  for (const { input, level, settles } of settler.effectsOf([...named.keys()])) {
    const [name, file] = [designs.inputNames[input], designs.spec.file];
    if (clocking.clocks.some((clock) => clock.input === input))
      throw new InputError(`'${name}' is a clock, and cannot be a reset`, { file });
    if (named.get(input) === undefined && settles.length === 0)
      throw new InputError(`neither level of '${name}' settles a register; give the level, as --reset ${name}=0`, {
        file,
      });
    resets.set(input, named.get(input) ?? level);
  }
  if (resets.size === 0) return POWER_UP;
  const cycles =
    resetCycles ??
    Math.max(1, ...[settler, settlerOf("netlist")].map((each) => each.run([resets], MOST_CYCLES).cycles));
  return { resets, cycles, isGuessed, keepsInitial: isGuessed };
}
