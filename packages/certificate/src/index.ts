export { type Claim, shareOf } from "./claim.ts";
export { ClauseWriter, Numbers, writeClaim } from "./dimacs.ts";
export { flawOf } from "./drat.ts";
export { Formula } from "./formula.ts";
export { type Invariant, inductionClaims, Machine, type Start } from "./induction.ts";
export { type Designs, type Group, miterClaim } from "./miter.ts";
export { systemClaim } from "./system.ts";
