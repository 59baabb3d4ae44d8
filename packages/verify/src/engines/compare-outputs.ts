import { InputError, stopReasonOf } from "@careset/core";
import { Aig, FALSE, influenceOf, type Literal, TRUE } from "@careset/netlist";
import {
  checkInvariant,
  chosen,
  type Decision,
  type Depth,
  decide,
  type Elsewhere,
  findCorrespondence,
  forAWhile,
  play,
  race,
  reduce,
  type System,
  searchBounded,
  searchTraces,
  type Task,
  type Trace,
  type Workshop,
} from "@careset/reach";
import { unpairedIn } from "../pairing/match-proof.ts";
import { Observation } from "../pairing/observe.ts";
import { Pairs } from "../pairing/pairs.ts";
import { buildProduct, type Product } from "../pairing/product.ts";
import type { Setting } from "../pairing/start-states.ts";
import type { Finding, Run, Stepping } from "../problem/sequential.ts";
import type { Group } from "../problem/subject.ts";
import { type Unproved, unprovedAhead } from "./cycle-ahead.ts";
import { runOf, tidied, traceOf } from "./runs.ts";

export interface Means {
  readonly workshop: Workshop;
  readonly unproved: Unproved;
  readonly elsewhere?: Elsewhere;
}

type Outcome = Pick<Finding, "status" | "method" | "stopped" | "restsOn"> & { readonly run?: Run };

const SHORTEN_MILLISECONDS = 2000;
const RELATION_CONFLICTS = 3000;

/**
 * Compares the outputs of two designs in every run from their start states.
 *
 * A trace counts only in the *exact* product, which takes nothing for granted but the partners that names or proofs
 * give. A proof is sought in a smaller one, in which each pair of registers that has not been seen to differ is one bit,
 * and the parting of a pair is a target too. What is left there is the part that synthesis really changed. A trace of
 * that product which the exact one does not confirm takes pairs apart, and the search begins again.
 *
 * With `knownOnly`, it is enough that the outputs agree wherever the specification's known registers decide them.
 */
export async function compareOutputs(
  setting: Setting,
  groups: readonly Group[],
  means: Means,
  knownOnly = false,
): Promise<Finding> {
  const comparer = new Comparer(setting, groups, means);
  const outcome = await comparer.run(knownOnly).catch((error: unknown): Outcome => {
    const stopped = stopReasonOf(error);
    if (!stopped) throw error;
    return comparer.best ?? { status: "unknown", method: "sequential search", stopped };
  });
  return comparer.findingOf(outcome);
}

class Comparer {
  /** A failure that is still being shortened. */
  best: Outcome | undefined;
  private assumedEqual = 0;
  private hasDemanded = false;
  private readonly depths: Record<Stepping, Depth> = { cycles: { cycles: 0 }, events: { cycles: 0 } };
  private exacts: Partial<Record<Stepping, Product>> = {};
  private readonly stepping: Stepping;
  private readonly pairs: Pairs;

  constructor(
    private readonly setting: Setting,
    groups: readonly Group[],
    private readonly means: Means,
  ) {
    this.pairs = new Pairs(setting, groups);
    this.stepping = setting.clocking.isPlain ? "cycles" : "events";
  }

  findingOf({ run, ...outcome }: Outcome): Finding {
    const { clocking, start, live } = this.setting;
    const { trusted: partners, merged } = this.pairs;
    const unpaired = unpairedIn(merged, live);
    return {
      ...outcome,
      clocking,
      start,
      partners,
      merged,
      unpaired,
      assumedEqual: this.assumedEqual,
      runs: run ? [run] : [],
      depth: this.depths.cycles.cycles,
    };
  }

  async run(knownOnly: boolean): Promise<Outcome> {
    const seen = await this.finish(this.pairBySimulation());
    if (seen.run) return this.failure(seen.run, "simulation");
    for (;;) {
      const { setting, stepping, pairs } = this;
      const { merged, partners } = pairs;
      const product = buildProduct(setting, { stepping, partners, merged, loose: "any" });
      this.assumedEqual = product.borrowed.length;
      const system = merged.length > 0 ? await this.narrowed(product) : product.system;
      const { method, trace, run } = await this.decideBeside(system, product);
      if (run) return this.failure(run, method);
      if (!trace)
        return knownOnly || this.hasDemanded ? { status: "pass", method } : this.unlessVacuous(partners, method);
      const exact = this.exact(stepping);
      const prefix = traceOf(exact, runOf(product, trace));
      const observation = await this.finish(new Observation(exact, setting.live).run({ prefix }));
      const real = observation.trace && runOf(exact, observation.trace);
      if (real)
        return real.check >= 0 ? this.failure(real, method) : { status: "unknown", method, stopped: "oscillation" };
      const parted = [
        chosen(product.system, product.partedAtStart, new Aig(), trace.choices),
        ...play(product.system, trace, product.parted),
      ];
      pairs.part((group, at) => parted.some((values) => values[at] === 1) || !observation.allows(group));
      // If no pair parted, the difference lies where the specification is x.
      if (pairs.merged.length === merged.length) pairs.unmergeWhereX();
      if (pairs.merged.length < merged.length) continue;
      const last = await this.decideBeside(exact.system, exact);
      const lastRun = last.run ?? (last.trace && runOf(exact, last.trace));
      if (lastRun && lastRun.check >= 0) return this.failure(lastRun, last.method);
      const { check } = runOf(product, trace);
      if (lastRun || (check < 0 && !knownOnly)) return { status: "unknown", method, stopped: "oscillation" };
      const restsOn = check < 0 ? exact.loose : this.looseBehind(check);
      return knownOnly
        ? { status: "pass", method, restsOn }
        : { status: "unknown", method, stopped: "unsettled", restsOn };
    }
  }

  private exact(stepping: Stepping): Product {
    this.exacts[stepping] ??= buildProduct(this.setting, {
      stepping,
      partners: this.pairs.trusted,
      merged: [],
      loose: "x",
    });
    return this.exacts[stepping];
  }

  private finish<T>(task: Task<T>): Promise<T> {
    return this.means.workshop.finishWithPauses(task);
  }

  /** Drops the names that simulation refutes, and guesses partners for the registers that cannot do without. */
  private *pairBySimulation(): Task<{ run?: Run }> {
    const { setting, pairs } = this;
    let product = buildProduct(setting, { stepping: "cycles", partners: [], merged: [], loose: "x" });
    if (product.loose.length === 0) this.exacts.cycles = product;
    const open = new Set(product.loose);
    for (let isFirst = true; ; isFirst = false) {
      const observation = yield* new Observation(product, setting.live).run({ seed: this.means.workshop.seed });
      const run = observation.trace && runOf(product, observation.trace);
      if (run) return run.check >= 0 ? { run } : {};
      this.hasDemanded ||= observation.hasDemanded;
      pairs.learnFrom(observation, open);
      if (!isFirst || open.size === 0) return {};
      pairs.distrustRefuted(observation);
      product = this.exact("cycles");
      this.assumedEqual = product.borrowed.length;
    }
  }

  /** Relates the registers that are not merged, and then leaves to the combinational engines all that they can prove. */
  private async narrowed({ system: given, badStart: { aig, literal, seam }, resets }: Product): Promise<System> {
    const { workshop, unproved } = this.means;
    // Open latches pass on the results of all the logic before the first step.
    const startsWell =
      resets.length === 0 && literal > TRUE && (await unproved(aig, termsOf(aig, literal), seam)).length === 0;
    const whole = reduce(startsWell ? { ...given, start: given.start.with(-1, FALSE) } : given);
    const relation = await this.finish(
      findCorrespondence(whole, workshop, { bitsOnly: true, conflicts: RELATION_CONFLICTS }),
    );
    await this.finish(checkInvariant(whole, relation, false, workshop));
    const system = reduce(whole, relation);
    const terms = await unproved(system.aig, termsOf(system.aig, system.target), system.hints?.seam);
    return { ...system, target: system.aig.orAll(await unprovedAhead(system, terms, unproved)) };
  }

  /** Decides a product, while a small share of the time goes to a search for a trace of whole cycles in the exact one. */
  private async decideBeside(system: System, product: Product): Promise<Decision & { run?: Run }> {
    const { workshop, elsewhere } = this.means;
    const [exact, depth] = [() => this.exact("cycles"), { cycles: 0 }];
    const { cycles } = this.depths;
    function* beside(): Task<(Decision & { run?: Run }) | undefined> {
      const found = yield* searchTraces(exact().system, cycles, workshop);
      const run = found?.trace && runOf(exact(), found.trace);
      return found && run && run.check >= 0 ? { ...found, run } : undefined;
    }
    const isSame = product.parted.length === 0 && product.stepping === "cycles";
    const entrants = [
      { task: decide(system, depth, workshop, elsewhere) },
      ...(isSame ? [] : [{ task: beside(), share: 0.15, delay: 300 }]),
    ];
    try {
      return (await this.finish(race<Decision & { run?: Run }>(entrants))) as Decision;
    } finally {
      const known = this.depths[product.stepping];
      known.cycles = Math.max(known.cycles, depth.cycles);
    }
  }

  /** Looks a while for a shorter trace, and for one of whole cycles. */
  private async failure(found: Run, method: string): Promise<Outcome> {
    const { workshop } = this.means;
    let run = found;
    this.best = { status: "fail", method, run };
    for (const stepping of new Set(["cycles", found.stepping] as const)) {
      const exact = this.exact(stepping);
      const most = run.steps.length - Number(stepping === run.stepping);
      function* shorten(depth: Depth): Task<{ trace?: Trace }> {
        const system = { ...exact.system, target: exact.system.aig.orAll(exact.wrong) };
        return { trace: yield* forAWhile(SHORTEN_MILLISECONDS, searchBounded(system, depth, most, workshop)) };
      }
      const { trace } = await this.finish(shorten(this.depths[stepping]));
      if (!trace) continue;
      run = runOf(exact, trace);
      break;
    }
    return { status: "fail", method, run: tidied(this.exact(run.stepping), run) };
  }

  /** A pass that compared nothing is none. */
  private async unlessVacuous(partners: readonly Group[], method: string): Promise<Outcome> {
    const { system, demanded } = buildProduct(this.setting, {
      stepping: this.stepping,
      partners: partners.filter(({ by }) => by !== "constant"),
      merged: [],
      loose: "x",
    });
    if (
      demanded !== FALSE &&
      (await this.finish(decide({ ...system, target: demanded }, { cycles: 0 }, this.means.workshop))).trace
    )
      return { status: "pass", method };
    throw new InputError("the specification demands nothing: every output is free in every state that it reaches", {
      file: this.setting.designs.spec.file,
    });
  }

  private looseBehind(check: number): number[] {
    const { designs, comparisons } = this.setting;
    const { wanted } = comparisons[check];
    const marks = influenceOf(designs.spec, "net" in wanted ? [wanted.net] : [], true);
    return this.exact(this.stepping).loose.filter((index) => marks[designs.spec.registers[index].state]);
  }
}

/** The literals of which this one is the OR. */
function termsOf(aig: Aig, sum: Literal): Literal[] {
  const parts = new Set([sum]);
  const isSum = (literal: Literal): boolean => (literal & 1) === 1 && aig.isAnd(literal >> 1);
  for (const part of parts) if (isSum(part)) parts.add(aig.left[part >> 1] ^ 1).add(aig.right[part >> 1] ^ 1);
  return [...parts].filter((part) => !isSum(part));
}
