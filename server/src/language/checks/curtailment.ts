import { quote } from '../problems.js';
import type { CheckContext } from './context.js';

/** Giving up solar power can lower the losses, and an objective that does not count it will give up much of it. */
export function checkCurtailment({ feeder: { pvs, objective }, gathering, origins, problems }: CheckContext): void {
  const { curtailment, demand } = objective.weights;
  // A weight of 0 says that it is meant. The demand rises by all that is curtailed.
  if (curtailment !== undefined || demand || problems.errors > 0 || gathering.mayHold('minimize')) return;
  const plants = pvs.filter(({ fixed, mode, pKw }) => !fixed && mode !== 'vars' && pKw > 0).map((pv) => origins.of(pv));
  if (plants.length === 0) return;
  // It is shown in the outermost file that can take the blame, where the user is at work.
  const suspects = [...(objective.place ? [origins.of(objective)] : []), ...plants];
  const entry = suspects.reduce((outer, other) => (other.depth < outer.depth ? other : outer));
  const which = plants.length > 1 ? `${plants.length} PV plants` : quote(plants[0].name());
  const message =
    `The objective does not count curtailment, so it may give up the solar power of ${which} for a small gain. ` +
    "Add '+ curtailment' to 'minimize', or '+ 0 * curtailment' if that is meant.";
  problems.add('curtailment-uncounted', entry.keyword === 'pv' ? entry.placeOfPart('name') : entry.place, message);
}
