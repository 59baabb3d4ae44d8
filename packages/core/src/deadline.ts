import { workClock } from "./work.ts";

/** Why work ended before it was done. */
export type StopReason = "timeout" | "interrupt" | "memory";

/** Runs `work`, and ends it from outside after `milliseconds` or on Ctrl-C. Only a host can do that. */
export type Watchdog = (work: () => void, milliseconds: number) => "done" | "timeout" | "interrupt";

/** The time that polling code gets to notice the deadline before the watchdog ends it. */
const GRACE_MILLISECONDS = 200;
const PAUSE_MILLISECONDS = 200;
/** A budget of work also ends this long after its worth in real time, since one call of a solver may hide any amount. */
const SLACK_SECONDS = 1;
const OUT_OF_MEMORY = Symbol.for("careset.OutOfMemory");

/** Thrown where a solver or a table can grow no further. Inside `Deadline.guard` it leaves the answer unknown. */
export class OutOfMemory extends Error {
  constructor(message: string) {
    super(message);
    Object.defineProperty(this, OUT_OF_MEMORY, { value: true });
  }
}

function isOutOfMemory(error: unknown): boolean {
  if (error instanceof RangeError) return /allocation failed|Maximum memory|could not allocate/i.test(error.message);
  return typeof error === "object" && error !== null && OUT_OF_MEMORY in error;
}

/** Thrown by work that has no partial result to give when it is stopped. The run then answers `unknown`. */
export class Stopped extends Error {
  override readonly name = "Stopped";

  constructor(readonly reason: StopReason) {
    super(`stopped: ${reason}`);
  }
}

/** Why the work that threw this was stopped, if it was stopped and did not fail. */
export function stopReasonOf(error: unknown): StopReason | undefined {
  if (isOutOfMemory(error)) return "memory";
  return error instanceof Error && error.name === "Stopped" ? (error as Stopped).reason : undefined;
}

/** A point in time at which work must stop. Engines poll `expired`, and run inside `guard` for what cannot poll. */
export class Deadline {
  private readonly end: number;
  private readonly watchdog: Watchdog | undefined;
  /** Shared with every deadline made by `within`, so that one Ctrl-C stops them all. */
  private signal = { interrupted: false, lastPause: performance.now() };
  private isSpent: (() => boolean) | undefined;

  constructor(seconds = Number.POSITIVE_INFINITY, watchdog?: Watchdog) {
    this.end = performance.now() + seconds * 1000;
    this.watchdog = watchdog;
  }

  get secondsLeft(): number {
    return this.signal.interrupted ? 0 : Math.max(0, this.end - performance.now()) / 1000;
  }

  get isFinite(): boolean {
    return this.end !== Number.POSITIVE_INFINITY;
  }

  get expired(): boolean {
    return this.signal.interrupted || (this.isFinite && (this.isSpent?.() || performance.now() >= this.end));
  }

  get reason(): StopReason | undefined {
    return this.signal.interrupted ? "interrupt" : this.expired ? "timeout" : undefined;
  }

  interrupt(): void {
    this.signal.interrupted = true;
  }

  /** Lets the host deliver a Ctrl-C that came while no guard was active. */
  async pause(): Promise<void> {
    if (performance.now() - this.signal.lastPause < PAUSE_MILLISECONDS) return;
    // Signals are read between two turns of the timers.
    for (let turn = 0; turn < 2; turn++) await new Promise((resolve) => setTimeout(resolve));
    this.signal.lastPause = performance.now();
  }

  /** This deadline, or one `seconds` from now if that comes first. */
  within(seconds = Number.POSITIVE_INFINITY): Deadline {
    const sooner = new Deadline(Math.min(seconds, this.secondsLeft), this.watchdog);
    sooner.signal = this.signal;
    sooner.isSpent = this.isSpent;
    return sooner;
  }

  /** The same by the work clock, so that where it stops does not depend on the machine or its load. */
  withinWork(seconds = Number.POSITIVE_INFINITY): Deadline {
    const [sooner, elapsed] = [this.within(seconds + SLACK_SECONDS), workClock.start()];
    if (seconds < Number.POSITIVE_INFINITY) sooner.isSpent = () => elapsed() >= 1000 * seconds || !!this.isSpent?.();
    return sooner;
  }

  /**
   * Runs `work` and says why it was cut short, if it was. The watchdog may end it between any two statements,
   * without running `finally` blocks, so `work` must record a fact only after it has proved it.
   */
  guard(work: () => void): StopReason | undefined {
    if (this.expired) return this.reason;
    try {
      if (!this.watchdog) work();
      else {
        const outcome = this.watchdog(work, this.secondsLeft * 1000 + GRACE_MILLISECONDS);
        if (outcome === "interrupt") this.interrupt();
        if (outcome !== "done") return outcome;
      }
    } catch (error) {
      const reason = stopReasonOf(error);
      if (reason) return reason;
      throw error;
    }
    return this.reason;
  }
}

/** How far a long job has come. `total` is absent where the end is not known. */
export interface ProgressUpdate {
  readonly label: string;
  readonly done?: number;
  readonly total?: number;
}

/** What every long-running function accepts. */
export interface Effort {
  readonly deadline?: Deadline;
  readonly progress?: (update: ProgressUpdate) => void;
  /** Starts the random choices. With one seed, one input gives one answer. */
  readonly seed?: number;
}
