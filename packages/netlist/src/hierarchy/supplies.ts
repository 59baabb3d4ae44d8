const POWER = /^((K?A|LOWL)?VPWR(IN)?|V[AD]PWR|VPB|VNW|[AD]?(VDD|VCC)(A|D|IO|CE|PE|PST)?\d?)$/i;
const GROUND = /^([ADV]?GND|VNB|VPW|[AD]?VSS(A|D|E|IO|PST)?\d?)$/i;

/** The level of a pin that has one of the usual names for power or ground. */
export function supplyLevelOf(name: string): 0 | 1 | undefined {
  return POWER.test(name) ? 1 : GROUND.test(name) ? 0 : undefined;
}
