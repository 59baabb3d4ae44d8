import { placeOfNet, X } from "@careset/netlist";
import { liveRegisters } from "../pairing/designs.ts";
import { stemOf } from "../pairing/match-names.ts";
import type { Counterexample, Scene } from "../problem/result.ts";
import type { Finding, Run } from "../problem/sequential.ts";
import { bySide, type CircuitSubject, type Member, type Side } from "../problem/subject.ts";
import { scene } from "./examine-circuits.ts";
import { Player } from "./player.ts";

/** What a trace showed when it was replayed. */
export interface Recording {
  readonly scenes: Scene[];
  readonly specRegisters: readonly string[];
  /** The netlist's nets at the end. */
  readonly nets: Uint8Array;
}

interface Moment {
  readonly point: Uint8Array;
  readonly state: Record<Side, Uint8Array>;
}

export const recordings = new WeakMap<NonNullable<Counterexample["trace"]>, Recording>();

/** The state of both designs at each entry of a trace, the reset's first. `end` is the first entry after the reset. */
function playRun(
  subject: CircuitSubject,
  { clocking, start, partners }: Finding,
  run: Run,
  powerUp: Uint8Array,
): { moments: Moment[]; end: number } {
  const live = liveRegisters(subject);
  const initial = Uint8Array.from(
    subject.spec.registers,
    (register) => (start.keepsInitial ? register.initial : undefined) ?? X,
  );
  const players = bySide((side) => new Player(subject[side], live[side], side === "spec" ? initial : powerUp));
  const moments: Moment[] = [];
  const isEvents = run.stepping === "events";
  const [main] = clocking.clocks;
  const apply = (point: Uint8Array, isShown: boolean, isPulse = false): void => {
    const tick = main ? point[main.input] : Number(isPulse);
    players.spec.set(point, tick);
    players.netlist.set(
      subject.sources.map((source) => point[source]),
      tick,
    );
    if (isShown) moments.push({ point, state: bySide((side) => players[side].state) });
  };
  const cycle = (point: Uint8Array): void => {
    const active = point.slice();
    for (const { input, rest } of clocking.clocks) active[input] = 1 - rest;
    apply(point, true);
    apply(active, isEvents, true);
    apply(point, false);
  };
  for (const point of run.resets) cycle(point);
  const state = players.spec.state.slice();
  for (const { members, by } of partners) {
    const pacer = members.find(({ side }) => side === "netlist");
    const value = by === "constant" || !pacer ? 0 : players.netlist.state[pacer.index];
    for (const { side, index, flip } of members)
      if (side === "spec" && state[index] === X && value !== X) state[index] = value ^ flip ^ (pacer?.flip ?? 0);
  }
  if (run.resets.length > 0) players.spec.overwrite(state, run.resets[run.resets.length - 1]);
  else players.spec.state = state;
  const end = moments.length;
  for (const point of run.steps) isEvents ? apply(point, true) : cycle(point);
  return { moments, end };
}

/** Plays a run on both designs as they were read. It throws unless the last step shows the wrong output. */
export function replayRun(subject: CircuitSubject, finding: Finding, run: Run): Counterexample {
  const { spec, netlist, sources, comparisons, checked } = subject;
  const { name, kind, wanted, got } = comparisons[run.check];
  const initial = Uint8Array.from(
    netlist.registers,
    (register) => (finding.start.keepsInitial ? register.initial : undefined) ?? X,
  );
  const attempt = (powerUp: Uint8Array) => {
    const { moments, end } = playRun(subject, finding, run, powerUp);
    const { point, state } = moments[moments.length - 1];
    const last = scene(subject, point, state);
    return { moments, end, last, expected: last.demands(run.check)[0], actual: last.read(got) };
  };
  // A trace that fails from any power-up state is the better evidence.
  const anyhow = attempt(initial);
  const needsPowerUp = anyhow.expected === undefined || anyhow.actual !== 1 - anyhow.expected;
  const { moments, end, last, expected, actual } = needsPowerUp ? attempt(run.powerUp) : anyhow;
  const scenes = moments.map(({ point, state }) => scene(subject, point, state));
  if (
    expected === undefined ||
    expected === actual ||
    !scenes.slice(end + Number(run.stepping === "events")).every(({ isCared }) => isCared())
  )
    throw new Error(`a trace for '${name}' does not replay`);

  const named = (point: Uint8Array) =>
    Object.fromEntries(netlist.inputs.map((port, at) => [port.name, port.held ?? (point[sources[at]] as 0 | 1)]));
  const trace = moments.map(({ point }) => named(point));
  const partnerOf = new Map(checked.map((port, at) => [port, spec.outputs[at].net]));
  const filmed = moments.map(({ point, state }, at): Scene => {
    const { read } = scene(subject, point, state);
    const show = (side: Side, nets: readonly (number | undefined)[]): string =>
      nets.map((net) => "01x"[net === undefined ? X : read({ side, net, flip: 0 })]).join("");
    const held = (side: Side): string => Array.from(state[side], (value) => "01x"[value]).join("");
    return {
      inputs: Object.values(netlist.inputs)
        .map((port) => trace[at][port.name])
        .join(""),
      outputs: show(
        "netlist",
        netlist.outputs.map(({ net }) => net),
      ),
      registers: held("netlist"),
      spec: {
        outputs: show(
          "spec",
          netlist.outputs.map((port) => partnerOf.get(port)),
        ),
        registers: held("spec"),
      },
    };
  });
  recordings.set(trace, {
    scenes: filmed,
    specRegisters: spec.registers.map((register) => register.name),
    nets: last.netsOf("netlist"),
  });
  const clocks = finding.clocking.clocks.flatMap(({ input, rest }) =>
    sources.includes(input) ? [[netlist.inputs[sources.indexOf(input)].name, 1 - rest]] : [],
  );
  const open = liveRegisters(subject).netlist.filter((index) => initial[index] === X);
  return {
    output: name,
    kind,
    expected,
    actual: actual === X ? "x" : (actual as 0 | 1),
    source: "side" in wanted ? placeOfNet(spec, wanted.net) : undefined,
    inputs: trace[trace.length - 1],
    cube: filmed[filmed.length - 1].inputs,
    trace,
    stepping: run.stepping,
    clocks: Object.fromEntries(clocks),
    powerUp:
      needsPowerUp && open.length > 0
        ? Object.fromEntries(open.map((index) => [netlist.registers[index].name, run.powerUp[index] as 0 | 1]))
        : undefined,
    diverged: firstParting(subject, finding, moments, end),
  };
}

/** The first entry after the reset in which partners differ, and those registers. */
function firstParting(
  { netlist, unpaired }: CircuitSubject,
  { partners, merged }: Finding,
  moments: readonly Moment[],
  end: number,
): Counterexample["diverged"] {
  // A word that has lost its partner may be recoded, and then differs rightly.
  const isWhole = netlist.registers.length === partners.length || merged.length === partners.length;
  const stemsOf = (members: readonly Member[]): string[] =>
    members.flatMap(({ side, index }) => (side === "netlist" ? stemOf(netlist.registers[index].name) : []));
  const recoded = new Set(stemsOf(unpaired));
  const watched = partners.filter(({ members }) => !stemsOf(members).some((stem) => recoded.has(stem)));
  for (let at = end; at < moments.length && isWhole; at++) {
    const { state } = moments[at];
    const registers = watched.flatMap(({ members }) => {
      const values = new Set(
        members.flatMap(({ side, index, flip }) => (state[side][index] === X ? [] : state[side][index] ^ flip)),
      );
      return values.size > 1
        ? members.flatMap(({ side, index }) => (side === "netlist" ? netlist.registers[index].name : []))
        : [];
    });
    if (registers.length > 0) return { step: at + 1, registers };
  }
  return undefined;
}
