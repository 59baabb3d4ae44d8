// Small clocked machines as plain data, with a simulator and a search of their own, to judge the sequential engines by.
import { type Random, range } from "@careset/core";
import type { Verdict } from "@careset/verify";

/** 0, 1, X, a name, or an operator with its operands. */
type Term = number | string | Term[];
type Nets = Record<string, number>;
type Pair = Nets[];
type Traits = { hasClocks?: boolean; hasX?: boolean };

/** It loads `data` when its `clock` rises, or as a latch while that is 1. */
interface Register {
  name: string;
  data: Term;
  clock: Term;
  isLatch?: boolean;
  clear?: string;
  initial?: number;
}

interface Machine {
  registers: Register[];
  output: Term;
}

const X = 2;
const INPUTS = ["clk", "rst", "a", "b"];
const not = (value: Term): Term => ["not", value];
const mux = (select: Term, low: Term, high: Term): Term => ["mux", select, low, high];

function levelOf(term: Term, nets: Nets): number {
  if (!Array.isArray(term)) return typeof term === "string" ? nets[term] : term;
  const [a, b, c] = term.slice(1).map((operand) => levelOf(operand, nets));
  if (term[0] === "not") return a === X ? X : 1 - a;
  if (term[0] === "and") return a === 0 || b === 0 ? 0 : Math.max(a, b);
  if (term[0] === "xor") return a === X || b === X ? X : a ^ b;
  return a === 0 ? b : a === 1 || b === c ? c : X;
}

function randomTerm(random: Random, names: string[], depth: number): Term {
  if (depth === 0 || random.below(4) === 0) return random.below(3) ? random.pick(names) : not(random.pick(names));
  const operator = random.pick(["and", "xor", "mux"]);
  return [operator, ...range(operator === "mux" ? 3 : 2).map(() => randomTerm(random, names, depth - 1))];
}

export function randomMachine(random: Random, { hasClocks, hasX }: Traits): Machine {
  const names = range(2 + random.below(2)).map((at) => `r${at}`);
  const latches = hasClocks && random.below(2) ? ["l"] : [];
  const term = (depth: number, more = latches) => randomTerm(random, ["a", "b", ...names, ...more], depth);
  const hasInitial = random.below(3) === 0;
  const registers = names.map((name): Register => {
    const value = hasX && random.below(2) ? mux(term(1), term(2), X) : term(2);
    const [style, enable] = [random.pick(["none", "sync", "sync", hasClocks ? "async" : "sync"]), term(1, [])];
    const held = random.below(2) ? mux(enable, name, value) : value;
    return {
      name,
      clock: hasClocks && random.below(4) === 0 ? not("clk") : "clk",
      data: style === "sync" ? mux("rst", held, random.below(2)) : held,
      clear: style === "async" ? "rst" : undefined,
      initial: hasInitial ? random.below(2) : undefined,
    };
  });
  for (const name of latches)
    registers.push({ name, isLatch: true, clock: random.pick(["clk", not("clk")]), data: term(1, []) });
  return { registers, output: ["xor", random.pick(names), term(2)] };
}

function mapped({ registers, output }: Machine, change: (term: Term) => Term): Machine {
  const walk = (term: Term): Term => change(Array.isArray(term) ? [term[0], ...term.slice(1).map(walk)] : term);
  return {
    registers: registers.map((register) => ({ ...register, data: walk(register.data), clock: walk(register.clock) })),
    output: walk(output),
  };
}

/** What synthesis might do to a machine. Some of it is wrong, such as a clock gate that has no latch. */
export function synthesized(random: Random, spec: Machine, { hasClocks }: Traits): Machine {
  let machine = mapped(spec, (term) => (term === X ? random.below(2) : term));
  const [first, second] = machine.registers;
  const isAlike = !first.clear && !second.clear && `${first.clock}` === `${second.clock}`;
  if (isAlike && random.below(2)) {
    const initial = first.initial === undefined ? undefined : first.initial ^ Number(second.initial);
    const recoded = { ...first, name: "code", data: ["xor", first.data, second.data], initial };
    machine = mapped({ ...machine, registers: machine.registers.with(0, recoded) }, (term) =>
      term === "r0" ? ["xor", "code", "r1"] : term,
    );
  }
  const registers = machine.registers.flatMap((register): Register | Register[] => {
    const { name, data, clock, isLatch } = register;
    if (!hasClocks || isLatch || !Array.isArray(data) || data[0] !== "mux" || data[2] !== name) return register;
    const gate = { name: `gate_${name}`, isLatch: true, clock: not(clock), data: data[1] };
    if (random.below(4) === 0) return { ...register, data: data[3], clock: ["and", clock, data[1]] };
    return [{ ...register, data: data[3], clock: ["and", clock, gate.name] }, gate];
  });
  return { ...machine, registers };
}

export function withFault(random: Random, machine: Machine): Machine {
  const at = random.below(machine.registers.length);
  const register = machine.registers[at];
  const rarely = ["and", "a", ["and", "b", random.pick(machine.registers.filter(({ isLatch }) => !isLatch)).name]];
  const change = random.pick<Partial<Register>>([
    { data: ["xor", register.data, rarely] },
    {
      data: Array.isArray(register.data) && register.data[1] === "rst" ? register.data[2] : register.data,
      clear: undefined,
    },
    { initial: undefined },
    { clock: not(register.clock) },
  ]);
  return { ...machine, registers: machine.registers.with(at, { ...register, ...change }) };
}

export function blifOfMachine({ registers, output }: Machine): string {
  const lines = [`.inputs ${INPUTS.join(" ")}`, ".outputs y", ".names $undef"];
  const netOf = (term: Term): string => {
    if (!Array.isArray(term)) return typeof term === "string" ? term : ["$false", "$true", "$undef"][term];
    const [a, b, c] = term.slice(1).map(netOf);
    const pins = term[0] === "mux" ? `S=${a} A=${b} B=${c}` : `A=${a}${b ? ` B=${b}` : ""}`;
    return `n${lines.push(`.subckt $_${String(term[0]).toUpperCase()}_ ${pins} Y=n${lines.length + 1}`)}`;
  };
  for (const { name, data, clock, clear, isLatch, initial } of registers) {
    const [d, c] = [data, clock].map(netOf);
    lines.push(
      clear
        ? `.subckt $_DFF_PP0_ C=${c} R=${clear} D=${d} Q=${name}`
        : `.latch ${d} ${name} ${isLatch ? "ah" : "re"} ${c} ${initial ?? 3}`,
    );
  }
  lines.push(`.conn ${netOf(output)} y`);
  return lines.join("\n");
}

/** All nets after the inputs have changed. Without earlier inputs in `before`, there is no edge. */
function react({ registers }: Machine, before: Nets, inputs: Nets): Nets {
  let [earlier, nets] = [before.clk === undefined ? undefined : before, { ...before, ...inputs }];
  for (let round = 0; round < 50; round++) {
    const next = { ...nets };
    for (const { name, data, clock, clear, isLatch } of registers) {
      if (isLatch) next[name] = levelOf(mux(clock, name, data), nets);
      else if (earlier) {
        const [was, is] = [levelOf(clock, earlier), levelOf(clock, nets)];
        const edge = was === is ? 0 : levelOf(["and", not(was), is], {});
        next[name] = levelOf(mux(edge, nets[name], levelOf(data, round === 0 ? earlier : nets)), {});
      }
      if (clear && nets[clear] === 1) next[name] = 0;
    }
    if (registers.every(({ name }) => next[name] === nets[name])) return nets;
    [earlier, nets] = [earlier && nets, next];
  }
  throw new Error("the machine oscillates");
}

const pointsOf = (names: string[]): Nets[] =>
  range(2 ** names.length).map((bits) => Object.fromEntries(names.map((name, at) => [name, (bits >> at) & 1])));

/**
 * Searches all pairs of states that are reached from `start`, as a verdict gives it, for an output that the specification
 * defines and the netlist gets wrong. With `borrows`, an unsettled register starts as its namesake does.
 */
export function canDiffer(
  spec: Machine,
  netlist: Machine,
  start: NonNullable<Verdict["start"]>,
  { borrows, isPlain }: Record<string, boolean>,
): boolean {
  const keepsInitial = start.kind === "initial" || start.guessed;
  const known = ({ registers }: Machine): Nets =>
    Object.fromEntries(
      registers.flatMap(({ name, initial, clear }) =>
        keepsInitial && !clear && initial !== undefined ? [[name, initial]] : [],
      ),
    );
  const open = netlist.registers.map(({ name }) => name).filter((name) => !(name in known(netlist)));
  const unknown = Object.fromEntries(spec.registers.map(({ name }) => [name, X]));
  const distinct = (pairs: Pair[]) => [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
  const apply = (pair: Pair, inputs: Nets) => [react(spec, pair[0], inputs), react(netlist, pair[1], inputs)];
  const cycle = (pair: Pair, inputs: Nets) => [0, 1, 0].reduce((now, clk) => apply(now, { ...inputs, clk }), pair);
  const data = pointsOf(INPUTS.slice(1));
  // An input that gates a clock is a clock too, and may change along with it.
  const inClocks = [spec, netlist]
    .flatMap(({ registers }) => registers.map(({ clock }) => clock))
    .join()
    .split(",");
  const gating = pointsOf(["a", "b"].filter((name) => inClocks.includes(name)));
  let pairs: Pair[] = pointsOf(open).map((state) => [
    { ...unknown, ...known(spec) },
    { ...state, ...known(netlist) },
  ]);
  for (const _ of range(start.cycles ?? 0))
    pairs = distinct(pairs.flatMap((pair) => data.map((inputs) => cycle(pair, { ...inputs, ...start.inputs }))));
  pairs = pairs.flatMap(([ours, theirs]) => {
    const { clk, ...state } = ours;
    for (const { name } of borrows ? spec.registers : []) if (state[name] === X) state[name] = theirs[name] ?? X;
    if (clk !== undefined) return [[react(spec, state, { clk }), theirs]];
    return pointsOf(isPlain ? [] : INPUTS).map((inputs) =>
      apply([state, theirs], { clk: 0, rst: 0, a: 0, b: 0, ...inputs }),
    );
  });
  const isWrong = ([ours, theirs]: Pair) => ![X, levelOf(netlist.output, theirs)].includes(levelOf(spec.output, ours));
  const seen = new Map(pairs.map((pair) => [JSON.stringify(pair), pair]));
  for (const pair of seen.values()) {
    // Under one plain clock, outputs count once the reset has had all its cycles and new inputs have come.
    if (!isPlain && isWrong(pair)) return true;
    const settled = data.map((inputs) => apply(pair, inputs));
    if (settled.some(isWrong)) return true;
    const next = isPlain
      ? data.map((inputs) => cycle(pair, inputs))
      : [...settled, ...gating.map((inputs) => apply(pair, { ...inputs, clk: 1 - pair[0].clk }))];
    for (const each of next) seen.set(JSON.stringify(each), each);
  }
  return false;
}
