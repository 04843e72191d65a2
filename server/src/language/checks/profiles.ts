import type { Feeder, Generator, Pv } from '../../network/feeder.js';
import { quote } from '../problems.js';
import type { CheckContext } from './context.js';

export function checkProfiles(context: CheckContext): void {
  const { feeder, gathering, origins, problems } = context;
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
  for (const plant of plantsOf(feeder)) {
    const period = firstNegative.get(plant.profile ?? '') ?? -1;
    if (period < 0) continue;
    const owner = 'pKw' in plant ? 'PV' : 'generator';
    const message = `A ${owner}'s profile may not be negative, but ${quote(plant.profile ?? '')} is in period ${period + 1}.`;
    origins.of(plant).report('profile-negative', 'profile', message);
  }
  checkUse(context);
}

function plantsOf({ pvs, generators = [] }: Feeder): (Pv | Generator)[] {
  return [...pvs, ...generators];
}

/** A forgotten `profile=` would leave a load flat, or the sun up all night. Spare profiles beside no such device are fine. */
function checkUse({ feeder, gathering, origins, problems }: CheckContext): void {
  if (['load', 'pv', 'generator', 'horizon'].some((keyword) => gathering.mayHold(keyword))) return;
  const devices = [...plantsOf(feeder), ...feeder.loads];
  const flat = devices.find(({ profile }) => profile === undefined);
  if (!flat || feeder.horizon.periods === 1) return;
  const used = new Set(devices.map(({ profile }) => profile));
  for (const profile of feeder.profiles.filter(({ name }) => !used.has(name))) {
    const message =
      `Nothing follows profile ${quote(profile.name)}, and ${quote(flat.name)} is the same in every period. ` +
      "Name it in a device's 'profile', or in the horizon's 'loads'.";
    problems.add('profile-unused', origins.of(profile).placeOfPart('name'), message);
  }
}
