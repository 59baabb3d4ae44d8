import { InputError, type Place } from "@careset/core";
import type { Executor, Named, Plugin, Reader, SolverPlugin, Stage } from "./plugin.ts";

/** Everything that a set of plugins offers, by name. */
export class Registry {
  readonly stages = new Map<string, Stage>();
  readonly readers = new Map<string, Reader>();
  readonly solvers = new Map<string, SolverPlugin>();
  readonly executors = new Map<string, Executor>();
  private readonly owners = new Map<object, string>();

  constructor(plugins: readonly Plugin[] = []) {
    for (const plugin of plugins) this.add(plugin);
  }

  add(plugin: Plugin, place: Place = {}): void {
    if (typeof plugin?.name !== "string") {
      throw new InputError("a plugin's default export must be an object with a 'name'", place);
    }
    const enter = <T extends Named>(
      kind: string,
      table: Map<string, T>,
      items: readonly T[] = [],
      needs: (keyof T & string)[] = [],
    ): void => {
      if (!Array.isArray(items)) throw new InputError(`plugin '${plugin.name}': '${kind}s' must be a list`, place);
      for (const item of items as T[]) {
        const lacking = ["name" as const, ...needs].find((field) => !item?.[field]);
        if (lacking) throw new InputError(`plugin '${plugin.name}' has a ${kind} without '${lacking}'`, place);
        const earlier = table.get(item.name);
        if (earlier && earlier !== item && !earlier.givesWay) {
          const both = `'${this.ownerOf(earlier)}' and '${plugin.name}'`;
          throw new InputError(`plugins ${both} both offer a ${kind} named '${item.name}'`, place);
        }
        table.set(item.name, item);
        this.owners.set(item, plugin.name);
      }
    };
    enter("stage", this.stages, plugin.stages, ["inputs", "output", "run"]);
    enter("reader", this.readers, plugin.readers, ["extensions", "output", "read"]);
    enter("solver", this.solvers, plugin.solvers, ["abilities", "load"]);
    for (const { name, abilities } of plugin.solvers ?? []) {
      if (typeof abilities === "object" && !Array.isArray(abilities)) continue;
      const rule = "'abilities' must be an object, such as { cores: true, conflictLimit: false, interruptible: false }";
      throw new InputError(`solver '${name}' of plugin '${plugin.name}': ${rule}`, place);
    }
    enter("executor", this.executors, plugin.executors, ["run"]);
  }

  ownerOf(item: object): string {
    return this.owners.get(item) ?? "unknown";
  }
}
