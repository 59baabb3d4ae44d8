import { AigSolver } from "@careset/cnf";
import { Deadline, type Effort, InputError, Stopped, type StopReason, unknownName, withCommas } from "@careset/core";
import { type Cube, type CubeSystem, systemOf } from "@careset/isf";
import { Aig, binary, evaluate, type Literal, lower, type Netlist, placeOfNet, type Rails } from "@careset/netlist";
import type { Backend } from "@careset/sat";

export interface ConstantResult {
  readonly status: "pass" | "fail" | "unknown";
  readonly output: string;
  /** The constant that was proved or refuted. */
  readonly value: 0 | 1 | "x";
  /** For `fail`: inputs on which the output is something else. */
  readonly inputs?: Readonly<Record<string, number>>;
  readonly stopped?: StopReason;
}

function functionOf(netlist: Netlist, output: string): { aig: Aig; net: number; rails: Rails } {
  const port = netlist.outputs.find(({ name }) => name === output);
  if (!port)
    throw new InputError(
      unknownName(
        "output",
        output,
        netlist.outputs.map(({ name }) => name),
      ),
      { file: netlist.file },
    );
  const aig = new Aig();
  for (const _ of netlist.inputs) aig.addInput();
  const railsOf = lower(netlist, aig, [port.net], {
    input: (index) => binary(aig.inputs[index]),
    register(index) {
      const { name, state } = netlist.registers[index];
      throw new InputError(
        `'${output}' depends on the register '${name}', and is no function of the inputs`,
        placeOfNet(netlist, state),
      );
    },
  });
  return { aig, net: port.net, rails: railsOf(port.net) };
}

/** Proves by contradiction that an output has one value on all inputs: the given one, or whichever it has on all zeros. */
export function proveConstant(
  netlist: Netlist,
  output: string,
  backend: Backend,
  options: Effort & { value?: 0 | 1 } = {},
): ConstantResult {
  const { aig, net, rails } = functionOf(netlist, output);
  const { deadline = new Deadline() } = options;
  const value = options.value ?? (evaluate(netlist, new Uint8Array(netlist.inputs.length))[net] === 1 ? 1 : 0);
  let result: ConstantResult | undefined;
  const stopped = deadline.guard(() => {
    const sat = new AigSolver(aig, backend, "few");
    const answer = sat.solve([(value ? rails.one : rails.zero) ^ 1], { deadline });
    if (answer === "unsat") result = { status: "pass", output, value };
    if (answer === "sat") {
      const point = sat.inputValues();
      if (evaluate(netlist, point)[net] === value) throw new Error(`a counterexample for '${output}' does not replay`);
      result = {
        status: "fail",
        output,
        value,
        inputs: Object.fromEntries(netlist.inputs.map(({ name }, at) => [name, point[at]])),
      };
    }
    sat.dispose();
  });
  return result ?? { status: "unknown", output, value, stopped };
}

export interface EnumerateOptions extends Effort {
  readonly set?: "on" | "off";
  /** A larger cover is refused. */
  readonly maxCubes?: number;
}

/** An output's on-set or off-set as a cover of primes: each model is widened as far as it goes, and then excluded. */
export function enumerateSet(
  netlist: Netlist,
  output: string,
  backend: Backend,
  options: EnumerateOptions = {},
): CubeSystem {
  const { set = "on", maxCubes = 100_000, deadline = new Deadline() } = options;
  const { aig, rails } = functionOf(netlist, output);
  const inside = set === "on" ? rails.one : rails.zero;
  const cubes: Cube[] = [];
  const stopped = deadline.guard(() => {
    const [finder, widener] = [new AigSolver(aig, backend), new AigSolver(aig, backend)];
    const possible = (sat: AigSolver, literals: readonly Literal[]): boolean => {
      const answer = sat.solve(literals, { deadline });
      if (answer === "unknown") throw new Stopped(deadline.reason ?? "timeout");
      return answer === "sat";
    };
    while (cubes.length <= maxCubes && possible(finder, [inside])) {
      const point = aig.inputs.map((input) => input ^ finder.value(input) ^ 1);
      let cube = point;
      for (const literal of point) {
        const wider = cube.filter((other) => other !== literal);
        if (wider.length < cube.length && !possible(widener, [inside ^ 1, ...wider]))
          cube = wider.filter(widener.core());
      }
      finder.require(cube.map((literal) => literal ^ 1));
      cubes.push(cube.map((literal) => 2 * aig.right[literal >> 1] + (~literal & 1)));
    }
    finder.dispose();
    widener.dispose();
  });
  if (stopped) throw new Stopped(stopped);
  if (cubes.length > maxCubes)
    throw new InputError(
      `the ${set}-set of '${output}' needs more than ${withCommas(maxCubes)} cubes; 'maxCubes' raises the limit`,
    );
  const { file, namedInputs, namedOutputs } = netlist;
  const frame = {
    file,
    type: set === "on" ? "f" : "r",
    inputs: netlist.inputs.map(({ name }) => name),
    outputs: [output],
    namedInputs,
    namedOutputs,
  } as const;
  return systemOf(
    frame,
    cubes.map((cube) => ({ cube, outputs: set === "on" ? "1" : "0" })),
  );
}
