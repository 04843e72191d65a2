import type { Feeder } from '../../network/feeder.js';
import type { ImportLog } from './log.js';

export const CURTAILMENT_COUNTED =
  "The objective is 'losses + curtailment', so that no solar power is given up to save a smaller loss.";

/** Giving up solar power lowers the losses, so an objective of losses alone would give up much of it. */
export function countCurtailment(feeder: Feeder, log: ImportLog): void {
  const curtailable = feeder.pvs.filter(({ fixed, mode, pKw }) => !fixed && mode !== 'vars' && pKw > 0);
  if (curtailable.length > 0) feeder.objective.weights.curtailment ??= 1;
  for (const pv of curtailable) log.warn('PV plant[s] that may be curtailed', pv, CURTAILMENT_COUNTED);
}
