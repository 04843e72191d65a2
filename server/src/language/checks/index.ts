import type { CheckContext } from './context.js';
import { checkControls } from './controls.js';
import { checkCurtailment } from './curtailment.js';
import { checkGridLimits } from './grid-limits.js';
import { checkLevels } from './levels.js';
import { checkLoops, checkMeantLoops } from './loops.js';
import { checkMagnitudes } from './magnitudes.js';
import { checkBuses, checkDuplicateNames, checkReferences } from './names.js';
import { checkNeutrals } from './neutrals.js';
import { checkProfiles } from './profiles.js';
import { checkSupply } from './supply.js';
import { checkWiring } from './wiring.js';

/** The checks across statements, in the order in which they run. The editor registers each with Langium. */
export const CHECKS: readonly ((context: CheckContext) => void)[] = [
  checkDuplicateNames,
  checkReferences,
  checkBuses,
  checkTopology,
  checkNeutrals,
  checkGridLimits,
  checkProfiles,
  checkMagnitudes,
  checkControls,
  checkCurtailment,
];

function checkTopology(context: CheckContext): void {
  const isSound = context.supply ? checkWiring(context, context.supply) : checkLoops(context);
  checkSupply(context);
  // In a loop that is not meant, no bus has one side from which it is fed.
  if (!isSound) return;
  checkLevels(context);
  checkMeantLoops(context);
}
