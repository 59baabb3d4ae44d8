export const METHODS = ["auto", "simulation", "sat-cubes", "sat-unary", "sat-log", "sat-log-reduced"] as const;
export type Method = (typeof METHODS)[number];

export const COMPARINGS = ["auto", "registers", "outputs"] as const;
export type Comparing = (typeof COMPARINGS)[number];
