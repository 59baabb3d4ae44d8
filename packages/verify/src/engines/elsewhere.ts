import { Deadline } from "@careset/core";
import { Aig } from "@careset/netlist";
import { type Decision, type Elsewhere, type System, searchTraces, Workshop } from "@careset/reach";
import type { Backend } from "@careset/sat";

/** Runs `searchHere` on a copy of a system in another thread, until the deadline. */
export type ForkSearch = (system: System, deadline: Deadline) => Promise<Decision | undefined>;

/** Work that ends sooner would not repay starting a thread. */
const ALONE_MILLISECONDS = 700;

export function searchHere(system: System, backend: Backend, deadline: Deadline): Decision | undefined {
  // Copying between threads drops prototypes.
  Object.setPrototypeOf(system.aig, Aig.prototype);
  const workshop = new Workshop(backend, deadline);
  return workshop.finish(searchTraces(system, { cycles: 0 }, workshop));
}

export function searchElsewhere(
  { jobs = 1, forkSearch }: { jobs?: number; forkSearch?: ForkSearch },
  deadline: Deadline,
): Elsewhere | undefined {
  if (jobs < 2 || !forkSearch) return undefined;
  return (system) => {
    const begin = performance.now() + ALONE_MILLISECONDS;
    let [own, result]: [Deadline?, { found?: Decision; error?: unknown }?] = [];
    return {
      poll() {
        if (result?.error) throw result.error;
        if (!own && performance.now() > begin) {
          own = new Deadline(deadline.secondsLeft);
          forkSearch(system, own).then(
            (found) => {
              result = { found };
            },
            (error) => {
              result = { error };
            },
          );
        }
        return result?.found;
      },
      stop: () => own?.interrupt(),
    };
  };
}
