import { checkLimit, DEFAULT_LIMITS, InputError, type Limits, Random, range } from "@careset/core";
import { type Cube, type CubeSystem, systemOf } from "@careset/isf";
import { evaluate, Gate, type Net, type Netlist, NetlistBuilder } from "@careset/netlist";
import { decidingFanins } from "../evidence/critical.ts";

export interface GenerateOptions {
  readonly inputs: number;
  readonly outputs: number;
  readonly gates: number;
  readonly cubes: number;
  readonly seed: number;
  /** Change one gate so that at least one row is broken. */
  readonly bug?: boolean;
  readonly limits?: Limits;
}

interface Blueprint {
  readonly gate: Gate;
  readonly fanins: readonly Net[];
  /** Where set, the gate is written as `s AND g OR NOT s AND g` on this net s, which simulation alone cannot see through. */
  readonly detour?: Net;
}

const KINDS = [Gate.And, Gate.Or, Gate.Nand, Gate.Nor, Gate.Xor, Gate.Mux];
const DETOUR_EVERY = 40;
const MOST_OUTPUTS_PER_ROW = 3;

/** A random system of type fr, and a network that realizes it. The same options always give the same pair, and more cubes only add rows to it. */
export function generatePair(options: GenerateOptions): { spec: CubeSystem; netlist: Netlist } {
  const { inputs, outputs, gates, limits = DEFAULT_LIMITS } = options;
  checkLimit(limits, "ports", Math.max(inputs, outputs), {});
  checkLimit(limits, "gates", gates, {});
  checkLimit(limits, "cubes", options.cubes, {});
  if (gates < outputs) throw new InputError(`${outputs} outputs need at least as many gates, not ${gates}`);
  const random = new Random(options.seed);
  const blueprints = drawGates(options, random);
  const plain = build(
    options,
    blueprints.map(({ gate, fanins }) => ({ gate, fanins })),
  );
  const rows = range(options.cubes).map(() => drawRow(plain, random));
  const namesOf = (ports: Netlist["inputs"]): string[] => ports.map(({ name }) => name);
  const frame = {
    file: "generated.pla",
    type: "fr",
    inputs: namesOf(plain.inputs),
    outputs: namesOf(plain.outputs),
    namedInputs: true,
    namedOutputs: true,
  } as const;
  return {
    spec: systemOf(frame, rows),
    netlist: build(options, options.bug ? withBug(options, blueprints, rows[0], new Random(options.seed)) : blueprints),
  };
}

/** Gates lie in a few layers, and mostly read the layer before, so that logic is wide and little of it is dead. */
function drawGates({ inputs, gates }: GenerateOptions, random: Random): Blueprint[] {
  const width = Math.ceil(gates / Math.max(2, Math.log2(gates)));
  return range(gates).map((index) => {
    const layer = Math.floor(index / width);
    const earlier = (): Net =>
      layer > 0 && random.below(4) > 0
        ? inputs + (layer - 1) * width + random.below(width)
        : random.below(inputs + layer * width);
    const gate = random.pick(KINDS);
    return {
      gate,
      fanins: range(gate === Gate.Mux ? 3 : 2).map(earlier),
      detour: random.below(DETOUR_EVERY) === 0 ? earlier() : undefined,
    };
  });
}

function build({ inputs, outputs, limits }: GenerateOptions, blueprints: readonly Blueprint[]): Netlist {
  const builder = new NetlistBuilder("generated", "generated.blif", limits);
  for (const input of range(inputs)) builder.addInput(builder.net(`x${input}`));
  const firstOutput = blueprints.length - outputs;
  const nets = blueprints.map((_, index) => builder.net(index < firstOutput ? `g${index}` : `y${index - firstOutput}`));
  for (const [index, { gate, fanins, detour }] of blueprints.entries()) {
    if (detour === undefined) builder.drive(nets[index], gate, fanins);
    else {
      builder.drive(nets[index], Gate.OnCover, [detour, builder.gate(gate, ...fanins)]);
      for (const side of [0, 1]) builder.addCoverRow(nets[index], [side, 1]);
    }
    if (index >= firstOutput) builder.addOutput(nets[index]);
  }
  return builder.finish();
}

interface Row {
  readonly cube: Cube;
  readonly outputs: string;
  readonly point: Uint8Array;
}

/** A random vector, of which only the inputs are kept that decide a few chosen outputs. */
function drawRow(netlist: Netlist, random: Random): Row {
  const point = Uint8Array.from(netlist.inputs, () => random.below(2));
  const values = evaluate(netlist, point);
  const chosen = new Set(range(1 + random.below(MOST_OUTPUTS_PER_ROW)).map(() => random.pick(netlist.outputs).net));
  const needed = new Set(chosen);
  for (const net of needed) for (const fanin of decidingFanins(netlist, net, values)) needed.add(fanin);
  const cube = netlist.inputs.flatMap(({ net }, input) => (needed.has(net) ? 2 * input + point[input] : []));
  return { cube, outputs: netlist.outputs.map(({ net }) => (chosen.has(net) ? values[net] : "-")).join(""), point };
}

/** Changes the kind of some gate so that the row is broken. Inverting one of the row's outputs always does. */
function withBug(
  options: GenerateOptions,
  blueprints: readonly Blueprint[],
  { point, outputs }: Row,
  random: Random,
): Blueprint[] {
  const breaksRow = (candidate: readonly Blueprint[]): boolean => {
    const netlist = build(options, candidate);
    const values = evaluate(netlist, point);
    return netlist.outputs.some(({ net }, at) => outputs[at] === String(1 - values[net]));
  };
  const last = blueprints.length - options.outputs + outputs.search(/[01]/);
  for (let attempt = 0; ; attempt++) {
    const index = attempt < 100 ? random.below(blueprints.length) : last;
    const candidate = blueprints.with(index, {
      gate: random.pick([Gate.And, Gate.Nand, Gate.Or, Gate.Nor, Gate.Xor]),
      fanins: blueprints[index].fanins,
    });
    if (breaksRow(candidate)) return candidate;
  }
}
