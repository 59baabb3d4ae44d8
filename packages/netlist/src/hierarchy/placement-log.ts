import { IntList, range } from "@careset/core";
import type { Net } from "../netlist.ts";
import type { Placement } from "../placements.ts";
import { Instance } from "./instance.ts";
import type { Children } from "./measure.ts";
import { Field, type Model } from "./model.ts";

const FIELDS = 4;

/** Remembers where each instance went in the flat circuit, in four numbers. */
export class PlacementLog {
  /** The holder's number, the record in it, and the range of fanins. */
  private readonly entries = new IntList();
  private readonly holders: { readonly instance: Instance; readonly images?: Int32Array }[];
  /** The entry and the holder's number of each instance on the trail. */
  private readonly open: [entry: number, holder: number][] = [[-1, 0]];

  constructor(
    top: Instance,
    private readonly children: Children,
    private readonly separator: string,
  ) {
    this.holders = [{ instance: top }];
  }

  enter(instance: Instance, first: number, images: () => Int32Array): void {
    const { entries, open, holders } = this;
    const [, holder] = open[open.length - 1];
    const isInner = instance.cell !== undefined && instance.cell !== instance;
    open.push([
      isInner ? -1 : entries.length,
      instance.cell ? holder : holders.push({ instance, images: images() }) - 1,
    ]);
    if (!isInner) for (const value of [holder, instance.record, first, first]) entries.push(value);
  }

  leave(end: number): void {
    const [entry] = this.open.pop() ?? [-1];
    if (entry >= 0) this.entries.items[entry + FIELDS - 1] = end;
  }

  placements(matters: (first: number, end: number) => boolean): Placement[] {
    const { items, length } = this.entries;
    return range(length / FIELDS)
      .filter((at) => matters(items[FIELDS * at + 2], items[FIELDS * at + 3]))
      .map((at) => this.describe(items.subarray(FIELDS * at)));
  }

  private describe([holder, record, first, end]: Int32Array): Placement {
    const { instance: parent, images } = this.holders[holder];
    const { items } = (parent.model as Model).instances;
    const model = this.children.get(parent.model as Model)?.[items[record + Field.Kind]] as Model;
    const instance = new Instance(model, parent, record);
    const pins = instance
      .connections((net): Net => images?.[net] ?? net)
      .flatMap(({ pin: given, nets }) => {
        const pin = model.pins.find(
          ({ name }, at) => at === given || name === given || `${given}`.startsWith(`${name}[`),
        );
        if (!pin || pin.supply !== undefined || pin.direction === "inout") return [];
        const stem = typeof given === "string" ? given : pin.name;
        return nets.map((net, bit) => ({
          name: nets.length > 1 ? (pin.bitNames?.[bit] ?? `${stem}[${bit}]`) : stem,
          net,
          isInput: pin.direction === "input",
        }));
      });
    const [line, block] = [items[record + Field.Line], parent.block + items[record + Field.Block]];
    return {
      path: instance.path(this.separator),
      type: instance.kind.type,
      isCell: model.isCell,
      line,
      block,
      first,
      end,
      pins,
    };
  }
}
