import { range, workClock } from "@careset/core";
import { Gate, type Net } from "@careset/netlist";
import { Draft, type Operand, type Patch, wordsOf } from "./patch.ts";
import type { Need, Samples } from "./samples.ts";
import type { Sites } from "./sites.ts";
import { fitTable } from "./table.ts";

const TYPES = [
  [Gate.And, "AND"],
  [Gate.Nand, "NAND"],
  [Gate.Or, "OR"],
  [Gate.Nor, "NOR"],
  [Gate.Xor, "XOR"],
  [Gate.Xnor, "XNOR"],
] as const;
const MOST_OPERANDS = 12;
const MOST_FACTORS = 200;

/** The kinds of patch, the smallest first. */
export const KINDS = ["retype", "rewire", "rewireInverted", "extend", "combine", "tabulate"] as const;

type Namer = (net: Net) => string;

const spell = ({ net, flip }: Operand, nameOf: Namer): string => `${flip ? "NOT " : ""}${nameOf(net)}`;

/** Patches for one net that are right on all samples. */
export class Guesses {
  private knownSources: Net[] | undefined;

  /** `pool` holds the nets that a patch may read, the most welcome first. */
  constructor(
    private readonly net: Net,
    private readonly sites: Sites,
    private readonly samples: Samples,
    private readonly pool: () => readonly Net[],
  ) {}

  first(kind: (typeof KINDS)[number]): Patch | undefined {
    const need = this.samples.needOf(this.net);
    const fits = (patch: Patch): boolean =>
      this.samples.batches.every((batch, at) => {
        const [zero, one] = wordsOf(patch, batch);
        return need && !((need.on[at] & ~one) | (need.off[at] & ~zero));
      });
    for (const patch of need ? this[kind](need) : []) {
      workClock.charge(50_000);
      if (fits(patch)) return patch;
    }
    return undefined;
  }

  /** Never a net that depends on this one, which would close a loop. */
  private get sources(): Net[] {
    if (!this.knownSources) {
      const [isAfter, { netlist }] = [this.samples.fanout.after(this.net), this.sites];
      // The fanout leaves out what no demand reads.
      for (const net of netlist.order)
        for (let at = 0; at < netlist.faninCount[net]; at++)
          isAfter[net] |= isAfter[netlist.fanins[netlist.faninStart[net] + at]];
      this.knownSources = this.pool().filter((net) => !isAfter[net]);
    }
    return this.knownSources;
  }

  private get operands(): Net[] {
    const operands = this.sites.operandsOf(this.net);
    return operands.length > MOST_OPERANDS ? [] : operands;
  }

  private make(build: (draft: Draft) => Net, words?: Patch["words"]): Patch {
    const draft = new Draft(this.sites);
    return draft.finish(build(draft), words);
  }

  private *matching({ on, off }: Need, flips: readonly number[]): Generator<Operand> {
    const { batches } = this.samples;
    workClock.charge(30 * this.sources.length);
    for (const net of this.sources) {
      for (const flip of flips) {
        let at = on.length - 1;
        while (
          at >= 0 &&
          !((on[at] & ~batches[at].words[2 * net + 1 - flip]) | (off[at] & ~batches[at].words[2 * net + flip]))
        )
          at--;
        if (at < 0) yield { net, flip };
      }
    }
  }

  private *retype(): Generator<Patch> {
    const { net, operands, sites } = this;
    const isBuffer = sites.buffers.has(net);
    const list = (nameOf: Namer): string => operands.map(nameOf).join(", ");
    for (const [gate, name] of operands.length > 1 ? TYPES : [])
      yield this.make(
        (draft) => draft.gate(gate, ...operands.map((operand) => draft.use({ net: operand, flip: 0 }))),
        (nameOf) => `be ${name}(${list(nameOf)})`,
      );
    for (const level of [0, 1] as const)
      yield this.make(
        (draft) => draft.builder.constant(level),
        () => `be ${level}`,
      );
    yield this.make(
      (draft) => draft.gate(Gate.Nand, draft.old(net)),
      () => "be inverted",
    );
    for (const [at, operand] of isBuffer || operands.length < 2 ? [] : operands.entries())
      yield this.withOperand(at, { net: operand, flip: 1 });
  }

  private withOperand(at: number, source: Operand): Patch {
    return this.make(
      (draft) => draft.old(this.net, (_, own) => (own === at ? draft.use(source) : undefined)),
      (nameOf) => `read ${spell(source, nameOf)} in place of ${nameOf(this.operands[at])}`,
    );
  }

  private *rewire(need: Need, flip = 0): Generator<Patch> {
    const { batches } = this.samples;
    for (const source of this.matching(need, [flip]))
      yield this.make(
        (draft) => draft.use(source),
        (nameOf) => `be ${spell(source, nameOf)}`,
      );
    for (const at of this.sites.buffers.has(this.net) ? [] : this.operands.keys()) {
      const [off, on] = ([1, 0] as const).map((level) => {
        const tied = this.make((draft) =>
          draft.old(this.net, (_, own) => (own === at ? draft.builder.constant(level) : undefined)),
        );
        return batches.map((batch, index) => {
          const [zero, one] = wordsOf(tied, batch);
          return (need.on[index] & ~one) | (need.off[index] & ~zero);
        });
      });
      for (const source of this.matching({ on, off }, [flip])) yield this.withOperand(at, source);
    }
  }

  private rewireInverted(need: Need): Generator<Patch> {
    return this.rewire(need, 1);
  }

  /** The old driver, and one more gate with another net. */
  private *extend({ on, off }: Need): Generator<Patch> {
    const old = this.samples.batches.map(({ words }) => words[2 * this.net + 1]);
    const mix = (ifOne: readonly number[], ifZero: readonly number[]): number[] =>
      old.map((word, at) => (word & ifOne[at]) | (~word & ifZero[at]));
    const ways = [
      [Gate.And, "AND", { on, off: mix(off, on) }],
      [Gate.Or, "OR", { on: mix(off, on), off }],
      [Gate.Xor, "XOR", { on: mix(off, on), off: mix(on, off) }],
    ] as const;
    for (const [gate, name, need] of ways)
      for (const source of this.matching(need, [0, 1]))
        yield this.make(
          (draft) => draft.gate(gate, draft.old(this.net), draft.use(source)),
          (nameOf) => `be what it is ${name} ${spell(source, nameOf)}`,
        );
  }

  /** One gate of any two nets. */
  private *combine({ on, off }: Need): Generator<Patch> {
    const { batches } = this.samples;
    const none = on.map(() => 0);
    for (const flip of [0, 1]) {
      const [ones, zeros] = flip ? [off, on] : [on, off];
      const factors: Operand[] = [];
      for (const factor of this.matching({ on: ones, off: none }, [0, 1]))
        if (factors.push(factor) === MOST_FACTORS) break;
      const left = factors.map((factor) =>
        zeros.map((lanes, at) => lanes & ~batches[at].words[2 * factor.net + factor.flip]),
      );
      workClock.charge(20 * factors.length ** 2);
      for (const second of factors.keys()) {
        for (const first of range(second).filter((other) =>
          left[other].every((lanes, at) => !(lanes & left[second][at])),
        )) {
          const pair = [factors[first], factors[second]].map((factor) => ({
            net: factor.net,
            flip: factor.flip ^ flip,
          }));
          yield this.make(
            (draft) => draft.gate(flip ? Gate.Or : Gate.And, ...pair.map((operand) => draft.use(operand))),
            (nameOf) => `be ${pair.map((operand) => spell(operand, nameOf)).join(flip ? " OR " : " AND ")}`,
          );
        }
      }
    }
  }

  private *tabulate(need: Need): Generator<Patch> {
    const { batches } = this.samples;
    const rows = fitTable(need, batches, this.operands) ?? fitTable(need, batches, [...this.operands, ...this.sources]);
    if (!rows) return;
    const product = (draft: Draft, row: readonly Operand[]): Net =>
      row.length === 1 ? draft.use(row[0]) : draft.gate(Gate.And, ...row.map((operand) => draft.use(operand)));
    yield this.make(
      (draft) => draft.gate(Gate.Or, ...rows.map((row) => product(draft, row))),
      (nameOf) =>
        `be ${rows.map((row) => `(${row.map((operand) => spell(operand, nameOf)).join(" AND ")})`).join(" OR ")}`,
    );
  }
}
