let spent = 0;

/**
 * A clock that counts work and not time, so that every run of one input shares out its effort alike. The parts that
 * compute charge it with about what they take on a common machine; a poor estimate costs speed, and never an answer.
 */
export const workClock = {
  charge(nanoseconds: number): void {
    spent += Math.ceil(nanoseconds);
  },
  /** Gives a function that tells the milliseconds since now. Whole numbers make it blind to all earlier work. */
  start(): () => number {
    const first = spent;
    return () => (spent - first) / 1e6;
  },
};
