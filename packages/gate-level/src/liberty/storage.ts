import { range } from "@careset/core";
import { Gate, type Net, X } from "@careset/netlist";
import { driveStorage } from "../state-table.ts";
import { MOST_INPUTS } from "../truth-table.ts";
import { type CellScope, type Member, WIDEST_BUS } from "./cell-scope.ts";
import { attributeOf, type Statement } from "./syntax.ts";

type Group = Required<Statement>;

const MODELLED = /^(clocked_on|next_state|enable|data_in|clear|preset|clear_preset_var[12]|power_down_function)$/;

/** Declares the two state variables of an `ff`, a `latch` or a bank of them. Call the result once all names are known. */
export function declareStorage(scope: CellScope, group: Group): () => void {
  const [state, inverse = `${state}$inverse`, count] = group.values.flatMap((value) => value.split(/[\s,]+/));
  const width = group.name.endsWith("_bank") ? Number(count) : 1;
  if (state === undefined || !Number.isInteger(width) || width < 1 || width > WIDEST_BUS)
    throw scope.refusal(group, `'${group.name}' needs its variables, and a bank its width`);
  const other = group.body().find(({ name }) => !MODELLED.test(name));
  if (other) throw scope.refusal(other, `'${other.name}' is not supported`);
  const [states, inverses] = [state, inverse].map((name) =>
    scope.define(
      group,
      name,
      range(width).map(() => scope.builder.freshNet()),
    ),
  );
  return () => {
    for (const index of range(width)) buildBit(scope, group, { index, of: width }, states[index], inverses[index]);
  };
}

function buildBit(scope: CellScope, group: Group, member: Member, output: Net, inverse: Net): void {
  const { builder } = scope;
  const isLatch = group.name.startsWith("latch");
  const netOf = (name: string): Net | undefined => {
    const attribute = group.body().findLast((candidate) => candidate.name === name);
    return attribute && scope.build(attribute, member);
  };
  const [clock, clear, preset] = [isLatch ? "enable" : "clocked_on", "clear", "preset"].map(netOf);
  let data = netOf(isLatch ? "data_in" : "next_state");
  const stray = group
    .body()
    .find(({ name }) => (isLatch ? /^(clocked_on|next_state)$/ : /^(enable|data_in)$/).test(name));
  if (stray) throw scope.refusal(stray, `'${stray.name}' does not belong in '${group.name}'`);
  if ((clock === undefined) !== (data === undefined) || (clock ?? clear ?? preset) === undefined)
    throw scope.refusal(group, `'${group.name}' needs both its clock and its data`);
  let load: { active: Net; value: Net } | undefined;
  let inverted: Net | undefined;
  if (clear !== undefined && preset !== undefined) {
    const [first, second] = [1, 2].map((at) => attributeOf(group.body(), `clear_preset_var${at}`) ?? "X");
    if (!/^([LHX]{2}|NN)$/.test(first + second))
      throw scope.refusal(group, `clear_preset_var1 ${first} with clear_preset_var2 ${second} is not supported`);
    const both = builder.gate(Gate.And, clear, preset);
    const level = (letter: string): Net => builder.gate({ L: Gate.Or, H: Gate.And }[letter] ?? Gate.Unknown);
    const value = builder.gate(Gate.Mux, both, preset, level(first));
    load = { active: builder.gate(first === "N" ? Gate.Xor : Gate.Or, clear, preset), value };
    if (first !== "N") inverted = builder.drive(inverse, Gate.Mux, [both, scope.not(output), level(second)]);
    else if (isLatch && clock !== undefined)
      throw scope.refusal(group, "a latch that holds under both controls is not supported");
    else if (data !== undefined) data = builder.gate(Gate.Mux, both, data, output);
  } else if ((clear ?? preset) !== undefined)
    load = { active: (clear ?? preset) as Net, value: builder.constant(clear === undefined ? 1 : 0) };
  if (inverted === undefined) builder.drive(inverse, Gate.Nand, [output]);
  if (clock === undefined || data === undefined)
    builder.addRegister({ output, data: load?.value as Net, clock: load?.active, trigger: "high" });
  else if (!isLatch) builder.addRegister({ output, data, load, clock, trigger: "rise" });
  else if (!load) builder.addRegister({ output, data, clock, trigger: "high" });
  else {
    // As in RTL, a latch is also open while it is being cleared or set.
    const open = builder.gate(Gate.Or, clock, load.active);
    builder.addRegister({
      output,
      data: builder.gate(Gate.Mux, load.active, data, load.value),
      clock: open,
      trigger: "high",
    });
  }
}

const LEVEL = /^([LH-]|L\/H|H\/L)$/;

/** Builds a `statetable` of one node over the given inputs. The first row that matches counts. */
export function buildStateTable(scope: CellScope, group: Group, inputs: readonly Net[], output: Net): void {
  if (inputs.length === 0 || inputs.length > MOST_INPUTS)
    throw scope.refusal(group, `a 'statetable' may have 1 to ${MOST_INPUTS} inputs`);
  const rows = (attributeOf(group.body(), "table") ?? "")
    .split(",")
    .filter((row) => row.trim())
    .flatMap((row) => {
      const [cells, [state] = [], [next, more] = []] = row.split(":").map((part) => part.trim().split(/\s+/));
      const isRead = cells.every((cell) => LEVEL.test(cell) || /^~?[RF]$/.test(cell)) && LEVEL.test(state);
      if (!isRead || cells.length !== inputs.length || more || !(LEVEL.test(next) || /^[NX]$/.test(next)))
        throw scope.refusal(group, `cannot read the row '${row.trim()}' of its 'statetable'`);
      return [0, 2].map((side) => [...cells, state, next].map((cell) => (cell[1] === "/" ? cell[side] : cell)));
    });
  const fits = (cell: string, was: number, is: number): boolean =>
    ({ L: is === 0, H: is === 1, R: is > was, F: is < was, "~R": is <= was, "~F": is >= was })[cell] ?? true;
  const fault = driveStorage(scope.builder, output, inputs, (before, after, state) => {
    const row = rows.find(
      (cells) =>
        inputs.every((_, at) => fits(cells[at], (before >> at) & 1, (after >> at) & 1)) &&
        fits(cells[inputs.length], state, state),
    );
    return { L: 0, H: 1, N: state }[row?.at(-1) ?? "X"] ?? X;
  });
  if (fault) throw scope.refusal(group, fault);
}
