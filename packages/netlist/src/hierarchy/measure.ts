import { checkLimit, InputError, type Limits } from "@careset/core";
import type { Model, Resolve } from "./model.ts";

/** For each model in use, the model of each of its kinds, where there is one. */
export type Children = ReadonlyMap<Model, readonly (Model | undefined)[]>;

/** Finds the models in use and measures them one by one, so that a hierarchy that doubles is refused unexpanded. */
export function measure(top: Model, resolve: Resolve, limits: Limits): Children {
  const children = new Map<Model, (Model | undefined)[]>();
  const measures = new Map<Model, { size: number; depth: number }>();
  const enter = (model: Model) => {
    const counts = model.countKinds();
    const inner = model.kinds.map((kind, at) => (counts[at] > 0 ? resolve(kind) : undefined));
    children.set(model, inner);
    const bound = model === top ? 0 : model.pins.reduce((sum, { nets }) => sum + nets.length, 0);
    return { model, counts, inner, next: 0, size: Math.max(1, model.builder.names.count - bound), depth: 0 };
  };
  const trail = [enter(top)];
  for (let frame = trail.at(-1); frame; frame = trail.at(-1)) {
    const kind = frame.model.kinds[frame.next];
    if (!kind) {
      measures.set(frame.model, frame);
      trail.pop();
      continue;
    }
    const inner = frame.inner[frame.next];
    const known = inner ? measures.get(inner) : { size: 1, depth: 0 };
    if (known) {
      frame.size += known.size * frame.counts[frame.next++];
      frame.depth = Math.max(frame.depth, known.depth + 1);
      checkLimit(limits, "gates", frame.size, kind.place);
      checkLimit(limits, "depth", frame.depth, kind.place);
    } else if (inner) {
      if (children.has(inner)) throw new InputError(`model '${kind.type}' contains itself`, kind.place);
      trail.push(enter(inner));
    }
  }
  return children;
}
