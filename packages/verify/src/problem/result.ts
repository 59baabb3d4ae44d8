import type { Place, StopReason } from "@careset/core";
import type { Consistency, ContradictionReport, RowReference } from "@careset/isf";
import type { BlackBox, Caveat, Harness, Netlist } from "@careset/netlist";
import type { Stepping } from "./sequential.ts";
import type { ComparisonKind } from "./subject.ts";

export type { Consistency, ContradictionReport, Harness, RowReference };

export interface EngineReport {
  readonly name: string;
  /** Obligations that it proved. */
  readonly proved: number;
  /** Outputs that it refuted. */
  readonly refuted: number;
  /** Obligations still open after it. */
  readonly open: number;
  readonly seconds: number;
  readonly statistics: Readonly<Record<string, number | string>>;
  /** On request: see `SimulatedVectors`. */
  readonly vectors?: Readonly<Record<string, string>>;
  readonly outcomes?: Readonly<Record<string, string>>;
  /** On request: pieces of cubes on which splitting found the goal true. */
  readonly pieces?: readonly { readonly output: string; readonly cube: string; readonly piece: string }[];
}

export interface Counterexample {
  /** The netlist's name for the output. */
  readonly output: string;
  readonly expected: 0 | 1;
  readonly actual: 0 | 1 | "x";
  /** Every input of the netlist. */
  readonly inputs: Readonly<Record<string, 0 | 1>>;
  /** The same inputs in order, with `-` for those that may have any value, all at once, and the output is still wrong. */
  readonly cube: string;
  /** The row that makes the demand. Absent where it is made by the absence of any row. */
  readonly row?: RowReference;
  /** Against a netlist: what differs. For all but an output, `output` is a register's name. */
  readonly kind?: ComparisonKind;
  readonly detail?: string;
  /** Where the specification drives the signal. */
  readonly source?: Place;
  /** The netlist's registers. The proof starts from any state, so this one `mayBeUnreachable`. */
  readonly registers?: Readonly<Record<string, 0 | 1>>;
  readonly mayBeUnreachable?: boolean;
  /** The inputs of each step from power-up on, the reset's included. The last are `inputs`. */
  readonly trace?: readonly Readonly<Record<string, 0 | 1>>[];
  /** `cycles`: the clocks pulse after each step of the trace. `events`: they change only as the trace says. */
  readonly stepping?: Stepping;
  /** The clock inputs, each with its level during a pulse. */
  readonly clocks?: Readonly<Record<string, 0 | 1>>;
  /** What the netlist's registers without an initial value power up as, where the trace needs that. */
  readonly powerUp?: Readonly<Record<string, 0 | 1>>;
  /** The first step, from 1, in which registers differ from their partners. */
  readonly diverged?: { readonly step: number; readonly registers: readonly string[] };
}

/** A place in the design: the nets of one source line or one cell. */
export interface Site {
  readonly net: string;
  /** What to call it: the net, a pin or a cell. */
  readonly label?: string;
  /** All the named nets that are meant. */
  readonly nets?: readonly string[];
  readonly file?: string;
  readonly line?: number;
  /** The line as it stands in the file. */
  readonly text?: string;
  /** The instances that lead to the gate; empty in the top model. */
  readonly block: string;
  /** The cell that it is part of. */
  readonly instance?: string;
}

export interface GateSuspect extends Site {
  /** It is a single fix: for every input, one of its two values meets all demands. */
  readonly proved?: boolean;
  /** The failing vectors that a change of this gate alone would mend, and the passing ones that the same change would break. */
  readonly mends: number;
  readonly breaks: number;
}

export interface BlockSuspect {
  readonly block: string;
  readonly model: string;
  readonly file: string;
  readonly mends: number;
}

/** Where to look first, the proved at the top and then the likeliest. */
export interface Suspects {
  /** The number of failing vectors that were tried. */
  readonly vectors: number;
  readonly gates: readonly GateSuspect[];
  readonly blocks: readonly BlockSuspect[];
  /** Whether one net is enough to mend the design. `trace`: the failure takes many cycles, so suspects are only ranked. */
  readonly singleFix?: "proved" | "none" | "unknown" | "trace";
  readonly singleFixes?: readonly Site[];
  /** Where no one net is enough: few places such that each failure that was simulated is mended at one of them. */
  readonly together?: readonly Site[];
}

/** A patch that was verified and written, or the reason why there is none. */
export interface Repair {
  readonly description: string;
  readonly file?: string;
  readonly site?: Site;
  /** The gates that the patch adds or changes. */
  readonly gates?: number;
}

export interface OutputReport {
  readonly name: string;
  /** `free`: the specification demands nothing of it. */
  readonly status: "pass" | "fail" | "unknown" | "free";
  readonly obligations: number;
  readonly open: number;
}

export interface PairingReport {
  readonly by: "name" | "position";
  readonly paired: number;
  readonly renamed: readonly (readonly [string, string])[];
  readonly onlyInSpec: readonly string[];
  readonly onlyInNetlist: readonly string[];
}

export interface RegisterReport {
  readonly byName: number;
  readonly byProof: number;
  /** Groups in which one side has more than one register. */
  readonly merged: readonly (readonly string[])[];
  readonly constant: readonly string[];
  /** Registers without a partner that an output depends on. */
  readonly onlyInSpec: readonly string[];
  readonly onlyInNetlist: readonly string[];
}

export interface DesignReport {
  readonly file: string;
  readonly inputs: number;
  readonly outputs: number;
  /** Of a PLA. */
  readonly type?: string;
  readonly rows?: number;
  /** Of a netlist. */
  readonly name?: string;
  readonly gates?: number;
  readonly registers?: number;
  /** Of a state table. */
  readonly states?: number;
  /** Of Verilog: `gate-level` or `yosys`. */
  readonly reader?: string;
  readonly readBy?: Netlist["readBy"];
  /** Cells without a function and connections of power pins, which have no part in the logic. */
  readonly dropped?: { readonly cells: number; readonly powerPins: number };
}

/** The states from which outputs were compared. */
export interface StartReport {
  readonly kind: "initial" | "reset";
  /** Of a reset: its inputs with their active levels, and for how long they were held. */
  readonly inputs?: Readonly<Record<string, 0 | 1>>;
  readonly cycles?: number;
  readonly guessed?: boolean;
  /** The registers that nothing settles, and that were taken to start as their partners do. */
  readonly assumedEqual: number;
}

/** The answer to a verification problem, as plain data. Every counterexample in it has been replayed. */
export interface Verdict {
  readonly status: "pass" | "fail" | "unknown";
  readonly spec: DesignReport;
  readonly netlist: DesignReport;
  /** With registers: the comparison that gave the answer. */
  readonly compared?: "registers" | "outputs";
  readonly start?: StartReport;
  /** The designs agree after this reset, and differ without it. */
  readonly suggestedReset?: Readonly<Record<string, 0 | 1>>;
  /** No output differs within so many cycles from the start. */
  readonly depth?: number;
  /** The registers of the specification that a difference rests on, and that neither a reset nor a partner gives a value. */
  readonly unsettled?: readonly string[];
  /** Where the RTL may mean one thing to a simulator and another to synthesis. */
  readonly caveats?: readonly Caveat[];
  readonly certificate?: {
    readonly folder: string;
    readonly claims: number;
    readonly proofBytes: number;
    readonly seconds: number;
  };
  /** Why a pass got no certificate, and so is `unknown`. */
  readonly uncertified?: string;
  /** The file of the care set, if one was given. */
  readonly care?: string;
  /** The inputs that were held. A pass says nothing of their other level. */
  readonly ties?: Readonly<Record<string, 0 | 1>>;
  /** Power and ground ports, which were held at their levels. */
  readonly powerPorts?: Readonly<Record<string, 0 | 1>>;
  /** The instances that were cut out. A pass takes each to be the same on both sides. */
  readonly blackBoxes?: readonly BlackBox[];
  /** The netlist's inputs, in the order of a counterexample's `cube`. */
  readonly inputs: readonly string[];
  readonly pairing: {
    readonly inputs: PairingReport;
    readonly outputs: PairingReport;
    readonly registers?: RegisterReport;
  };
  readonly obligations: { readonly total: number; readonly open: number };
  readonly outputs: readonly OutputReport[];
  readonly counterexamples: readonly Counterexample[];
  readonly contradictions: readonly ContradictionReport[];
  readonly suspects?: Suspects;
  readonly repair?: Repair;
  readonly engines: readonly EngineReport[];
  /** From a pipeline: how often each solver was called. */
  readonly solvers?: Readonly<Record<string, number>>;
  /** Why obligations are still open. `limit`: the engines that ran do no more. `unpaired`: the differences found rest on registers without a partner. */
  readonly stopped?: StopReason | "limit" | "unpaired" | "missing" | "unsettled" | "oscillation" | "caveat";
  /** The verdict is about one shard only. `shard.obligations` are those of each output in the whole proof. */
  readonly partial?: true;
  readonly shard?: {
    readonly version: number;
    readonly index: number;
    readonly count: number;
    readonly digest: string;
    readonly obligations: readonly number[];
  };
  /** The verdict joins the results of shards. */
  readonly shards?: { readonly count: number; readonly missing: readonly number[] };
}

/** The netlist's values in one cycle, as strings of 0, 1 and x. */
export interface Scene {
  readonly inputs: string;
  readonly outputs: string;
  readonly registers: string;
  /** In a trace: the specification's. Its outputs are in the order of the netlist's. */
  readonly spec?: { readonly outputs: string; readonly registers: string };
}

/** The gates that decide a wrong value. The first is the one that gives it. */
export interface Schematic {
  readonly nodes: readonly {
    readonly name: string;
    readonly symbol: string;
    readonly value: string;
    readonly file?: string;
    readonly line?: number;
    readonly block: string;
    /** Its place among the suspects, from 0. */
    readonly suspect?: number;
    readonly fanins: readonly number[];
    /** Deciding fanins that are left out. */
    readonly hidden: number;
  }[];
  readonly coneSize: number;
}

export interface Evidence {
  readonly signals: {
    readonly outputs: readonly string[];
    readonly registers: readonly string[];
    readonly specRegisters?: readonly string[];
  };
  harness(): Harness;
  scenes(found: Counterexample): Scene[];
  schematic(found: Counterexample): Schematic | undefined;
}

/** A verdict as it flows between stages. */
export type VerdictWithEvidence = Verdict & { evidence(): Promise<Evidence> };

/** Whether a certificate proves that two designs agree. `claims` are those whose proofs were accepted. */
export interface CertificateCheck {
  readonly status: "pass" | "fail";
  readonly folder: string;
  readonly spec: string;
  readonly netlist: string;
  readonly claims: readonly string[];
  readonly assumes: readonly string[];
  readonly flaw?: string;
}
