import { InputError, isInputError, type Place, type Source } from "@careset/core";
import { Design } from "@careset/gate-level";
import type { Caveat, Netlist } from "@careset/netlist";
import type { Model } from "@careset/netlist/hierarchy";
import { chooseBackend } from "./backends/choose.ts";
import { checkOptions, plainTop, TOP_HOLDER, type VerilogOptions, type View } from "./elaborate.ts";
import { checkedTop, type Modules, topOf } from "./models.ts";
import { type Overrides, overridesText } from "./parameters.ts";
import { elaborateCells, heldBy, Reading } from "./reading.ts";

/** What each netlist was read from, by its gates, so that synthesis can start from the RTL. */
export const origins = new WeakMap<
  Netlist["gates"],
  { sources: readonly Source[]; options: VerilogOptions; top?: string }
>();

const NO_SUCH_PARAMETER = /defparam '?`?\\?([\w$]+)|parameter named '([\w$]+)|parameter '([\w$]+)' does not exist/;

function distinct(caveats: readonly Caveat[]): Caveat[] {
  return [...new Map(caveats.map((caveat) => [JSON.stringify(caveat), caveat])).values()];
}

function haveSameLogic(a: Netlist, b: Netlist): boolean {
  const isSame = (x: ArrayLike<number>, y: ArrayLike<number>): boolean =>
    x.length === y.length && Array.from(x).every((value, at) => value === y[at]);
  const endsOf = ({ outputs, registers }: Netlist): string =>
    JSON.stringify([outputs, registers.map((one) => ({ ...one, aliases: 0 }))]);
  return isSame(a.gates, b.gates) && isSame(a.fanins, b.fanins) && endsOf(a) === endsOf(b);
}

/** Reads Verilog or SystemVerilog as flat gates, with the meaning that a simulator gives it. Each x stays an x. */
export async function readVerilog(sources: readonly Source[], given: VerilogOptions = {}): Promise<Netlist> {
  checkOptions(given);
  const warned = new Set<string>();
  const warn = (message: string, place?: Place): void => {
    if (warned.size < warned.add(JSON.stringify([message, place])).size) given.warn?.(message, place);
  };
  const options = { ...given, warn };
  const design = new Design(sources, options);
  const structural = design.structuralTop();
  const { netlist, parameters } = structural
    ? { netlist: { ...(await linked(design, structural, {}, options)), reader: "gate-level" }, parameters: {} }
    : await readRtl(design, sources, options);
  const unusedParameters = Object.keys(options.parameters ?? {}).filter((name) => !Object.hasOwn(parameters, name));
  for (const name of options.sharedParameters ? [] : unusedParameters) {
    if (!structural) throw new InputError(`'${netlist.name}' has no parameter '${name}'`, { file: sources[0].file });
    warn(`'${netlist.name}' is a netlist, so it has no parameter '${name}' to set`, structural.place);
  }
  origins.set(netlist.gates, { sources, options: { ...given, parameters }, top: netlist.name });
  return options.sharedParameters ? { ...netlist, parameters: Object.keys(parameters), unusedParameters } : netlist;
}

async function linked(design: Design, top: Model, parameters: Overrides, options: VerilogOptions): Promise<Netlist> {
  await elaborateCells(design, top, options);
  const netlist = design.link(top, { parameters: overridesText(parameters) });
  return { ...netlist, verilog: netlist.verilog && { ...netlist.verilog, macros: options.define } };
}

/** Reads RTL as a simulator does, and also as synthesis does where the text lets the two part. */
async function readRtl(design: Design, sources: readonly Source[], options: VerilogOptions) {
  const [{ file }] = sources;
  const backend = await chooseBackend(options.yosys);
  const name = plainTop(design.top, options.top !== undefined);
  const reading = new Reading(backend, design, design.reachable(), sources, options);
  const { hidden } = reading.elaboration;
  const parameters = Object.fromEntries(
    Object.entries(options.parameters ?? {}).filter(([key]) => reading.elaboration.mentions(key)),
  );
  const elaborated = (view: View): Promise<Modules> =>
    reading.modules(name, parameters, view).catch((error: unknown) => {
      const lacking = (isInputError(error) && NO_SUCH_PARAMETER.exec(error.message)?.slice(1).join("")) || "";
      if (!Object.hasOwn(parameters, lacking)) throw error;
      delete parameters[lacking];
      return elaborated(view);
    });
  const built = async (modules: Modules, obeysPragmas = false) => {
    const importer = reading.importer(modules, obeysPragmas);
    const top = modules.has(TOP_HOLDER) ? checkedTop(heldBy(modules, TOP_HOLDER, "top"), file) : topOf(modules, file);
    const netlist = await linked(design, importer.import(top), parameters, options);
    return {
      netlist: { ...netlist, file },
      caveats: [...importer.caveats, ...reading.elaboration.caveatsOfSlang],
      promises: importer.promises,
    };
  };

  const modules = await elaborated("synthesis");
  const readBy = { backEnd: backend.name, version: backend.version, frontEnd: reading.elaboration.frontEnd };
  const synthesized = await built(modules);
  let simulated = synthesized;
  try {
    if (hidden) simulated = await built(await elaborated("simulation"));
  } catch (error) {
    if (!isInputError(error)) throw error;
    const cause = error.message.replace(/\. If this is valid.*/, "");
    const place = error.place.line ? error.place : hidden;
    synthesized.caveats.push({
      message: `code that only a simulator reads is left out, as it cannot be modelled: ${cause}`,
      ...place,
    });
  }
  const isLooser = simulated === synthesized || haveSameLogic(simulated.netlist, synthesized.netlist);
  const reasons = [
    ...synthesized.promises,
    ...(isLooser ? [] : [{ message: "a simulator and synthesis read different text here", ...hidden }]),
  ];
  const obeying = synthesized.promises.length > 0 ? await built(modules, true) : synthesized;
  const netlist: Netlist = {
    ...simulated.netlist,
    reader: "yosys",
    readBy,
    ...(simulated.caveats.length > 0 && { caveats: distinct(simulated.caveats) }),
    ...(reasons.length > 0 && { synthesisView: { netlist: obeying.netlist, reasons: distinct(reasons), isLooser } }),
  };
  return { netlist, parameters };
}
