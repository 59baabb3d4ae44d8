import type { Answer } from "@careset/sat";

const [LEAST_SCALE, MOST_SCALE] = [0.25, 10];
const POOR_ODDS = 0.5;
/** Each failure makes the earlier successes count less. */
const FADING = 0.8;

/** How long a try may be, by how the long tries so far have ended. */
export class Effort {
  private decided = 1;
  private undecided = 1;

  constructor(private readonly usualConflicts: number) {}

  /** The hard pairs are probably not equal at all. */
  get isFutile(): boolean {
    return this.undecided > 4 && this.decided < POOR_ODDS * this.undecided;
  }

  get conflicts(): number {
    const scale = this.isFutile ? LEAST_SCALE : Math.max(1, Math.min(MOST_SCALE, this.decided / this.undecided));
    return scale * this.usualConflicts;
  }

  note(answer: Answer, conflicts: number): void {
    if (answer === "unknown") [this.decided, this.undecided] = [FADING * this.decided, this.undecided + 1];
    else if (conflicts > this.usualConflicts / 3) this.decided++;
  }
}
