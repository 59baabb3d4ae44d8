import { type Deadline, OutOfMemory, workClock } from "@careset/core";
import type { Answer, Backend, RawSolver, SolveLimits, Workload } from "@careset/sat";
import { createModule } from "cadical-wasm";
import { abilities } from "./abilities.ts";

/** The C interface. It is called directly, since the package's class costs half as much again on small calls. */
interface Native {
  _ccadical_init(): number;
  _ccadical_release(solver: number): void;
  _ccadical_add(solver: number, literal: number): void;
  _ccadical_assume(solver: number, literal: number): void;
  _ccadical_solve(solver: number): number;
  _ccadical_val(solver: number, literal: number): number;
  _ccadical_failed(solver: number, literal: number): number;
  _ccadical_set_terminate(solver: number, state: number, callback: number): void;
  _ccadical_set_learn(solver: number, state: number, mostLiterals: number, callback: number): void;
}

/** One instance of the WebAssembly module, with a heap that all its solvers share. */
interface Heap {
  readonly native: Native;
  readonly setOption: (solver: number, name: string, value: number) => void;
  readonly limit: (solver: number, name: string, value: number) => void;
  readonly terminator: number;
  /** Charges the work clock for each conflict. */
  readonly meter: number;
  conflictCost: number;
  deadline?: Deadline;
  /** Set during a call. If it is still set afterwards, the call was ended or aborted, and the heap is unusable. */
  busy: boolean;
}

const OPTIONS: Record<Workload, Record<string, number>> = {
  many: { quiet: 1, lucky: 0, inprocessing: 0, ilb: 2, walk: 0 },
  few: { quiet: 1 },
};

let current: Heap | undefined;

async function createHeap(): Promise<Heap> {
  const silence = (): void => {};
  const module = await createModule({ print: silence, printErr: silence });
  const heap: Heap = {
    native: module as unknown as Native,
    setOption: module.cwrap("ccadical_set_option", null, ["number", "string", "number"]),
    limit: module.cwrap("ccadical_limit", null, ["number", "string", "number"]),
    terminator: module.addFunction(() => (heap.deadline?.expired ? 1 : 0), "ii"),
    meter: module.addFunction(() => workClock.charge(heap.conflictCost), "vii"),
    conflictCost: 0,
    busy: false,
  };
  return heap;
}

export async function loadCadical(): Promise<Backend> {
  if (!current || current.busy) current = await createHeap();
  const heap = current;
  return { name: "cadical", abilities, create: (workload) => new Cadical(heap, workload) };
}

class Cadical implements RawSolver {
  private readonly native: Native;
  private readonly handle: number;
  private polls = false;
  private clauses = 0;

  constructor(
    private readonly heap: Heap,
    private readonly workload: Workload,
  ) {
    this.native = heap.native;
    this.enter();
    this.handle = this.native._ccadical_init();
    for (const [name, value] of Object.entries(OPTIONS[workload])) heap.setOption(this.handle, name, value);
    this.native._ccadical_set_learn(this.handle, 0, 2 ** 30, heap.meter);
    heap.busy = false;
  }

  addClause(literals: ArrayLike<number>): void {
    const { native, handle } = this;
    this.enter();
    try {
      for (let at = 0; at < literals.length; at++) native._ccadical_add(handle, literals[at]);
      native._ccadical_add(handle, 0);
      this.clauses++;
    } catch (error) {
      throw explained(error);
    }
    this.heap.busy = false;
  }

  solve(assumptions: ArrayLike<number>, { conflicts, deadline }: SolveLimits): Answer {
    const { native, handle, heap } = this;
    this.enter();
    try {
      heap.deadline = deadline;
      heap.conflictCost = 15_000 + 400 * Math.sqrt(this.clauses);
      if (this.workload === "few") workClock.charge(500 * this.clauses);
      if (!this.polls && deadline?.isFinite) {
        native._ccadical_set_terminate(handle, 0, heap.terminator);
        this.polls = true;
      }
      if (conflicts !== undefined && conflicts < 2 ** 31) heap.limit(handle, "conflicts", conflicts);
      for (let at = 0; at < assumptions.length; at++) native._ccadical_assume(handle, assumptions[at]);
      const code = native._ccadical_solve(handle);
      heap.busy = false;
      return code === 10 ? "sat" : code === 20 ? "unsat" : "unknown";
    } catch (error) {
      throw explained(error);
    }
  }

  value(variable: number): boolean {
    return this.native._ccadical_val(this.handle, variable) > 0;
  }

  failed(assumption: number): boolean {
    this.enter();
    const failed = this.native._ccadical_failed(this.handle, assumption) !== 0;
    this.heap.busy = false;
    return failed;
  }

  dispose(): void {
    if (this.heap.busy) return;
    this.enter();
    this.native._ccadical_release(this.handle);
    this.heap.busy = false;
  }

  private enter(): void {
    if (this.heap.busy) throw new OutOfMemory("CaDiCaL was stopped in the middle of a call, and must be loaded again");
    this.heap.busy = true;
  }
}

/** `Solver` has checked the call, which leaves a failed allocation as the one reason for the module to abort. */
function explained(error: unknown): unknown {
  const aborted = error instanceof WebAssembly.RuntimeError && /abort/i.test(error.message);
  return aborted ? new OutOfMemory("CaDiCaL ran out of memory") : error;
}
