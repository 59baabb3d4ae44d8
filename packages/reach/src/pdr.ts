import type { AigSolver } from "@careset/cnf";
import { workClock } from "@careset/core";
import { FALSE, type Literal, TRUE } from "@careset/netlist";
import { literalsOf, type StateCube, type System, stateOf, type Trace } from "./system.ts";
import type { Task, Workshop } from "./task.ts";

/** Either a run that reaches the target, or cubes of states that are never reached and that together cover it. */
export type Reachability = { readonly trace: Trace } | { readonly excluded: readonly StateCube[] };

/** States that lead to the target: under `inputs` all of them step into the cube of `successor`. */
interface Lead {
  readonly cube: StateCube;
  readonly inputs: Uint8Array;
  readonly successor?: Lead;
}

/** Each query leaves a spent variable behind, so the solver is built anew after this many. */
const QUERIES_PER_SOLVER = 1000;
const MOST_FAILED_DROPS = 4;

/**
 * Property-directed reachability (Bradley's IC3). Frame k holds cubes that cannot be reached in k steps or fewer. It
 * blocks the states that lead to the target, frame by frame, until two frames are equal or a lead meets the start.
 */
export class Pdr {
  private readonly frames: StateCube[][] = [[], []];
  private sat!: AigSolver;
  /** Knows the start states alone. */
  private starts: AigSolver | undefined;
  private readonly state: Literal[];
  /** Nodes that are read by no gate. */
  private readonly bare: Set<number>;
  /** Assuming one switches on its frame and all later ones. Frame 0 is the start states. */
  private switches: number[] = [];
  /** The variable that switched on the clause of the last query. */
  private spent = 0;
  private readonly values: Uint8Array;
  private readonly activity: Float64Array;

  constructor(
    private readonly system: System,
    private readonly workshop: Workshop,
  ) {
    this.values = new Uint8Array(system.aig.count);
    this.state = stateOf(system);
    this.bare = new Set([system.target, ...system.next].map((literal) => literal >> 1));
    this.activity = new Float64Array(system.next.length);
  }

  /** `cleared` hears of each number of cycles within which the target is proved out of reach. */
  *run(cleared: (cycles: number) => void): Task<Reachability> {
    this.restart();
    try {
      for (let depth = 0; ; depth++) {
        while (yield* this.ask(depth, [this.system.target])) {
          const trace = yield* this.block(this.leadTo([this.system.target]), depth);
          if (trace) return { trace };
        }
        cleared(depth + 1);
        if (depth === 0) continue;
        this.frames.push([]);
        this.addSwitch();
        const excluded = yield* this.propagate();
        if (excluded) return { excluded };
      }
    } finally {
      for (const sat of [this.sat, this.starts]) if (sat) this.workshop.release(sat);
    }
  }

  private restart(): void {
    const { system } = this;
    if (this.sat) this.workshop.release(this.sat);
    this.sat = this.workshop.newSolver(system.aig);
    this.switches = [];
    for (const _ of this.frames) this.addSwitch();
    for (const fact of system.facts ?? []) this.sat.require([fact]);
    for (const [bit, literal] of this.state.entries()) {
      if (system.aig.fanouts[literal >> 1] === 0 && !this.bare.has(literal >> 1)) continue;
      for (const flip of [0, 1])
        if ((system.start[bit] ^ flip) !== TRUE)
          this.addGuarded(this.switches[0], [literal ^ flip ^ 1, system.start[bit] ^ flip]);
    }
    for (const [level, cubes] of this.frames.entries())
      for (const cube of cubes) this.addGuarded(this.switches[level], this.outside(cube));
  }

  private addSwitch(): void {
    const { solver } = this.sat;
    const count = this.switches.push(solver.newVariable());
    if (count > 1) solver.addClause([-this.switches[count - 2], this.switches[count - 1]]);
  }

  private addGuarded(guard: number, clause: readonly Literal[]): void {
    this.sat.solver.addClause([-guard, ...this.sat.encodeAll(clause)]);
  }

  /** Whether the literals can hold in a state of a frame, and outside `avoiding` if that is given. */
  private *ask(level: number, literals: readonly Literal[], avoiding?: StateCube): Task<boolean> {
    if (this.sat.solver.calls > QUERIES_PER_SOLVER) this.restart();
    else if (this.spent) this.sat.solver.addClause([-this.spent]);
    const { sat } = this;
    this.spent = avoiding ? sat.solver.newVariable() : 0;
    if (avoiding) this.addGuarded(this.spent, this.outside(avoiding));
    return yield* this.workshop.solve(sat.solver, [
      this.switches[level],
      ...(avoiding ? [this.spent] : []),
      ...sat.encodeAll(literals),
    ]);
  }

  /** If no other state of the frame before steps into the cube: the part of it that the proof needs. */
  private *blockedPart(cube: StateCube, level: number): Task<StateCube | undefined> {
    const arrivals = literalsOf(cube, this.system.next);
    if (yield* this.ask(level - 1, arrivals, cube)) return undefined;
    const needed = this.sat.core();
    const part = cube.filter((_, at) => needed(arrivals[at]));
    if (yield* this.apartFromStart(part)) return part;
    const apart = (yield* this.apartFromStart(cube)) as StateCube;
    return cube.filter((literal) => apart.includes(literal) || part.includes(literal));
  }

  /** A part of the cube that holds no start state. If the cube holds one, it is the model of `starts`. */
  private *apartFromStart(cube: StateCube): Task<StateCube | undefined> {
    const starts = literalsOf(cube, this.system.start);
    if (starts.includes(FALSE)) return [cube[starts.indexOf(FALSE)]];
    if (starts.every((literal) => literal === TRUE)) return undefined;
    this.starts ??= this.workshop.newSolver(this.system.aig);
    if (yield* this.workshop.possible(this.starts, starts)) return undefined;
    const needed = this.starts.core();
    return cube.filter((_, at) => needed(starts[at]));
  }

  private traceFrom(first: Lead): Trace {
    const { aig, inputCount, next, start } = this.system;
    const isChosen = first.cube.some((literal) => start[literal >> 1] > TRUE);
    const model = (isChosen && this.starts?.inputValues()) || new Uint8Array(aig.inputs.length);
    const inputs: Uint8Array[] = [];
    for (let lead: Lead | undefined = first; lead; lead = lead.successor) inputs.push(lead.inputs);
    return { choices: model.slice(inputCount + next.length), inputs };
  }

  private outside(cube: StateCube): Literal[] {
    return literalsOf(cube, this.state).map((literal) => literal ^ 1);
  }

  private *block(first: Lead, depth: number): Task<Trace | undefined> {
    const queue: Lead[][] = Array.from({ length: depth + 1 }, (_, level) => (level === depth ? [first] : []));
    for (let level = depth; level >= 0; level = queue.findIndex((leads) => leads.length > 0)) {
      const lead = queue[level].pop() as Lead;
      if (!(yield* this.apartFromStart(lead.cube))) return this.traceFrom(lead);
      let blockedAt = this.frames.findLastIndex(
        (cubes, at) => at >= level && cubes.some((cube) => isSubset(cube, lead.cube)),
      );
      if (blockedAt < 0) {
        const part = yield* this.blockedPart(lead.cube, level);
        if (!part) {
          queue[level].push(lead);
          queue[level - 1].push(this.leadTo(literalsOf(lead.cube, this.system.next), lead));
          continue;
        }
        blockedAt = yield* this.learn(part, level);
      }
      queue[blockedAt + 1]?.push(lead);
    }
    return undefined;
  }

  /** Widens a blocked cube by dropping literals, and files it in the last frame in which it holds. */
  private *learn(blocked: StateCube, first: number): Task<number> {
    let cube = blocked;
    let failures = 0;
    for (const literal of blocked.toSorted((a, b) => this.activity[a >> 1] - this.activity[b >> 1])) {
      const wider = cube.filter((other) => other !== literal);
      if (wider.length === cube.length || !(yield* this.apartFromStart(wider))) continue;
      const part = yield* this.blockedPart(wider, first);
      failures = part ? 0 : failures + 1;
      cube = part ?? cube;
      if (failures >= MOST_FAILED_DROPS) break;
    }
    let level = first;
    for (; level < this.frames.length - 1; level++) {
      const part = yield* this.blockedPart(cube, level + 1);
      if (!part) break;
      cube = part;
    }
    for (const literal of cube) this.activity[literal >> 1]++;
    this.file(cube, level);
    return level;
  }

  private file(cube: StateCube, level: number): void {
    for (let at = 1; at <= level; at++) this.frames[at] = this.frames[at].filter((other) => !isSubset(cube, other));
    this.frames[level].push(cube);
    this.addGuarded(this.switches[level], this.outside(cube));
  }

  private *propagate(): Task<StateCube[] | undefined> {
    for (let level = 1; level < this.frames.length - 1; level++) {
      for (const cube of this.frames[level]) {
        if (this.frames[level].includes(cube) && !(yield* this.ask(level, literalsOf(cube, this.system.next))))
          this.file(cube, level + 1);
      }
      if (this.frames[level].length === 0) return this.frames.slice(level).flat();
    }
    return undefined;
  }

  /** The part of the model's state that, with the model's inputs, is enough to make the literals true. */
  private leadTo(literals: readonly Literal[], successor?: Lead): Lead {
    const { values } = this;
    const { left, right } = this.system.aig;
    const { inputCount } = this.system;
    const model = this.sat.inputValues();
    const free = new Uint8Array(values.length);
    const truthOf = (literal: Literal): number => values[literal >> 1] ^ (literal & 1);
    for (let node = 1; node < values.length; node++) {
      const [a, b] = [left[node], right[node]];
      values[node] = a < 0 ? model[b] : truthOf(a) & truthOf(b);
      // A node is free if the inputs alone decide it, so that it costs the cube no literal.
      if (a < 0) free[node] = b < inputCount ? 1 : 0;
      else
        free[node] = values[node]
          ? free[a >> 1] & free[b >> 1]
          : (free[a >> 1] & ~truthOf(a)) | (free[b >> 1] & ~truthOf(b));
    }
    workClock.charge(30 * values.length);
    const needed = new Uint8Array(values.length);
    for (const literal of literals) needed[literal >> 1] = 1;
    const cube: number[] = [];
    for (let node = values.length - 1; node > 0; node--) {
      if (!needed[node] || free[node]) continue;
      const [a, b] = [left[node], right[node]];
      if (a < 0) cube.push(2 * (b - inputCount) + values[node]);
      else if (values[node]) needed[a >> 1] = needed[b >> 1] = 1;
      else needed[(truthOf(a) || (!truthOf(b) && needed[b >> 1]) ? b : a) >> 1] = 1;
    }
    return { cube: cube.reverse(), inputs: model.slice(0, inputCount), successor };
  }
}

function isSubset(small: StateCube, large: StateCube): boolean {
  let at = 0;
  for (const literal of large) if (literal === small[at]) at++;
  return at === small.length;
}
