import { quote } from '../problems.js';
import type { CheckContext } from './context.js';

export function checkProfiles({ feeder, gathering, origins, problems }: CheckContext): void {
  const { periods, place } = feeder.horizon;
  const periodsKnown = !Number.isNaN(periods) && (place !== undefined || !gathering.mayHold('horizon'));
  const firstNegative = new Map<string, number>();
  for (const profile of feeder.profiles) {
    const { name, values } = profile;
    firstNegative.set(
      name,
      values.findIndex((value) => value < 0),
    );
    if (!periodsKnown || values.length === 0 || values.length === periods) continue;
    const has = `Profile ${quote(name)} has ${values.length} ${values.length === 1 ? 'value' : 'values'}`;
    const message = place
      ? `${has}, but the horizon has ${periods} ${periods === 1 ? 'period' : 'periods'}.`
      : `${has}, but without a horizon there is one period. Add: horizon periods=${values.length} step=1 h`;
    const related = place && [{ ...place, message: 'The horizon.' }];
    problems.add('profile-length', origins.of(profile).placeOfPart('name'), message, { related });
  }
  for (const pv of feeder.pvs) {
    const period = firstNegative.get(pv.profile ?? '') ?? -1;
    if (period < 0) continue;
    const message = `A PV's profile may not be negative, but ${quote(pv.profile ?? '')} is in period ${period + 1}.`;
    origins.of(pv).report('profile-negative', 'profile', message);
  }
}
