// Neutral wires that are conductors of their own. At a bus that has one, every wye is connected to it, and the phases'
// voltages are those to it.
import type { Branch, Bus } from './feeder.js';
import type { Network } from './network.js';

export function hasNeutral(branch: Branch | undefined): boolean {
  return branch?.kind === 'line' && branch.neutral === true;
}

export function isGrounded({ rGroundOhm, xGroundOhm }: Bus): boolean {
  return rGroundOhm !== undefined || xGroundOhm !== undefined;
}

/** The buses whose neutral may be at another voltage than ground. */
export function liftedNeutrals({ branches, buses }: Network): Set<string> {
  const lifted = new Set(branches.filter((it) => hasNeutral(it) && !it.open).flatMap(({ from, to }) => [from, to]));
  for (const bus of buses.filter(isGrounded)) {
    if (bus.rGroundOhm || bus.xGroundOhm) lifted.add(bus.name);
    else lifted.delete(bus.name);
  }
  return lifted;
}
