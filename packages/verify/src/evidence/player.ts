import { evaluate, type Netlist, type Register, X } from "@careset/netlist";

const MOST_ROUNDS = 1000;

function either(select: number, low: number, high: number): number {
  return select === 0 ? low : select === 1 || low === high ? high : X;
}

/** Plays changes of the inputs on a design as it was read, in three-valued logic. It shares no code with the engines. */
export class Player {
  nets: Uint8Array | undefined;
  /** The level of the implicit clock. */
  private tick = 0;

  constructor(
    private readonly netlist: Netlist,
    private readonly live: readonly number[],
    public state: Uint8Array,
  ) {}

  /** The first call powers up, and sees no edge. */
  set(inputs: ArrayLike<number>, tick = 0): void {
    const { netlist } = this;
    let [before, earlierTick] = [this.nets, this.tick];
    const seesEdges = before !== undefined;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const nets = evaluate(netlist, inputs, this.state);
      const next = this.state.slice();
      for (const index of this.live) {
        const register = netlist.registers[index];
        const clock = activity(register, nets, tick);
        if (register.trigger === "high" || register.trigger === "low") {
          const isOpen = register.load ? either(nets[register.load.active], clock, 1) : clock;
          next[index] = either(isOpen, next[index], nets[register.next]);
          continue;
        }
        if (seesEdges && before) {
          const earlier = activity(register, before, earlierTick);
          const edge = earlier === clock || earlier === 1 || clock === 0 ? 0 : earlier === 0 && clock === 1 ? 1 : X;
          next[index] = either(edge, next[index], (round === 0 ? before : nets)[register.next]);
        }
        if (register.load) next[index] = either(nets[register.load.active], next[index], nets[register.load.value]);
      }
      [this.nets, this.tick, before, earlierTick] = [nets, tick, nets, tick];
      if (next.every((value, index) => value === this.state[index])) return;
      this.state = next;
    }
    throw new Error("a trace does not replay: the registers never settle");
  }

  /** Changes registers from outside, which is no edge for any other. */
  overwrite(state: Uint8Array, inputs: ArrayLike<number>): void {
    [this.state, this.nets] = [state, undefined];
    this.set(inputs, this.tick);
  }
}

/** 1 after a flip-flop's edge, and while a latch is open. */
function activity({ clock, trigger }: Register, nets: Uint8Array, tick: number): number {
  if (clock === undefined) return tick;
  return nets[clock] !== X && (trigger === "fall" || trigger === "low") ? 1 - nets[clock] : nets[clock];
}
