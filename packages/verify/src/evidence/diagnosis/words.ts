import { IntList, workClock } from "@careset/core";
import { DASH, Gate, type Net, type Netlist } from "@careset/netlist";

/** Entry `2 * net + v` has the lanes, of 32 vectors, in which the net is v. */
export type Words = Int32Array;

const GATE_NANOSECONDS = 60;

/** Sets the two words of a gate from those of its fanins, in three-valued logic. */
export function evaluateWords(netlist: Netlist, net: Net, words: Words): void {
  const { fanins, covers } = netlist;
  const gate = netlist.gates[net];
  const first = netlist.faninStart[net];
  const end = first + netlist.faninCount[net];
  let zero = -1;
  let one = 0;
  if (gate === Gate.Mux) {
    const select = 2 * fanins[first];
    const low = 2 * fanins[first + 1];
    const high = 2 * fanins[first + 2];
    zero = (words[select] & words[low]) | (words[select + 1] & words[high]) | (words[low] & words[high]);
    one = (words[select] & words[low + 1]) | (words[select + 1] & words[high + 1]) | (words[low + 1] & words[high + 1]);
  } else if (gate === Gate.Xor || gate === Gate.Xnor) {
    for (let at = first; at < end; at++) {
      const odd = (one & words[2 * fanins[at]]) | (zero & words[2 * fanins[at] + 1]);
      zero = (zero & words[2 * fanins[at]]) | (one & words[2 * fanins[at] + 1]);
      one = odd;
    }
  } else {
    const isCover = gate >= Gate.OnCover;
    for (let rows = isCover ? netlist.coverRows[net] : 1, cell = netlist.coverStart[net]; rows > 0; rows--) {
      let holds = -1;
      let fails = 0;
      for (let at = first; at < end; at++) {
        const wanted = isCover ? covers[cell++] : Number(gate <= Gate.Nand);
        if (wanted === DASH) continue;
        holds &= words[2 * fanins[at] + wanted];
        fails |= words[2 * fanins[at] + 1 - wanted];
      }
      one |= holds;
      zero &= fails;
    }
  }
  const flip = Number(gate === Gate.Nand || gate === Gate.Or || gate === Gate.Xnor || gate === Gate.OffCover);
  words[2 * net + flip] = zero;
  words[2 * net + 1 - flip] = one;
}

/** Evaluates all gates. `after` may change a net before its readers see it. */
export function simulateWords(netlist: Netlist, words: Words, after?: (net: Net) => void): void {
  const { order, gates } = netlist;
  for (let at = 0; at < order.length; at++) {
    if (gates[order[at]] > Gate.Unknown) evaluateWords(netlist, order[at], words);
    after?.(order[at]);
  }
  workClock.charge(GATE_NANOSECONDS * (order.length + netlist.covers.length / 8));
}

/** Follows a change of one net through the gates that some roots depend on. */
export class Fanout {
  readonly positions: Int32Array;
  private readonly starts: Int32Array;
  private readonly readers: Int32Array;
  private readonly isStale: Uint8Array;
  private readonly undo = new IntList();

  constructor(
    private readonly netlist: Netlist,
    cone: Uint8Array,
  ) {
    const { order, fanins, faninStart, faninCount } = netlist;
    this.positions = new Int32Array(order.length);
    this.isStale = new Uint8Array(order.length);
    const starts = new Int32Array(order.length + 1);
    const eachWire = (see: (fanin: Net, reader: Net) => void): void => {
      for (let net = 0; net < order.length; net++)
        for (let at = 0; cone[net] && at < faninCount[net]; at++) see(fanins[faninStart[net] + at], net);
    };
    eachWire((fanin) => starts[fanin]++);
    for (let net = 0; net < order.length; net++) {
      starts[net + 1] += starts[net];
      this.positions[order[net]] = net;
    }
    this.readers = new Int32Array(starts[order.length]);
    eachWire((fanin, reader) => {
      this.readers[--starts[fanin]] = reader;
    });
    this.starts = starts;
  }

  readersOf(net: Net): Int32Array {
    return this.readers.subarray(this.starts[net], this.starts[net + 1]);
  }

  /** Marks a net and all that depends on it. */
  after(net: Net): Uint8Array {
    const { starts, readers } = this;
    const [marks, pending] = [new Uint8Array(this.positions.length), [net]];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      if (marks[next]) continue;
      marks[next] = 1;
      for (let at = starts[next]; at < starts[next + 1]; at++) pending.push(readers[at]);
    }
    return marks;
  }

  /** Forces a net to be 1 in some lanes and 0 in the others, lets `look` see the changed nets, and restores the words. */
  force<T>(words: Words, net: Net, lanes: number, look: (changed: readonly Net[]) => T): T {
    const { netlist, isStale, undo, positions, starts, readers } = this;
    const changed: Net[] = [];
    let [stale, work] = [1, 0];
    undo.length = 0;
    isStale[positions[net]] = 1;
    for (let position = positions[net]; stale > 0; stale--, work++) {
      position = isStale.indexOf(1, position);
      isStale[position] = 0;
      const own = netlist.order[position];
      const zero = words[2 * own];
      const one = words[2 * own + 1];
      if (own !== net) evaluateWords(netlist, own, words);
      else [words[2 * net], words[2 * net + 1]] = [~lanes, lanes];
      if (words[2 * own] === zero && words[2 * own + 1] === one) continue;
      changed.push(own);
      undo.push(zero);
      undo.push(one);
      for (let at = starts[own]; at < starts[own + 1]; at++) {
        stale += 1 - isStale[positions[readers[at]]];
        isStale[positions[readers[at]]] = 1;
      }
    }
    const result = look(changed);
    for (let at = 0; at < changed.length; at++) {
      words[2 * changed[at]] = undo.items[2 * at];
      words[2 * changed[at] + 1] = undo.items[2 * at + 1];
    }
    workClock.charge(1000 + 2 * GATE_NANOSECONDS * work);
    return result;
  }
}
