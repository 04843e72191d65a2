// The feeder with the newcomer written into it, for whoever works from a feeder: the optimizer, and the page.
import type { Feeder, Load } from '../../network/feeder.js';
import type { Capacity, Site } from './question.js';

/** No name that is read from a file has a line break. */
const NAME = '\nnewcomer';

/** `outputs` has what it gives in each period. Its bus gains no limit by it, although it is written as a load. */
export function withNewcomer(feeder: Feeder, site: Site, outputs: readonly Capacity['output'][]): Feeder {
  const { bus, phases, connection } = site;
  const parts = [
    { pKw: -1, qKvar: 0, values: outputs.map(({ pKw }) => pKw) },
    { pKw: 0, qKvar: -1, values: outputs.map(({ qKvar }) => qKvar) },
  ].map(({ pKw, qKvar, values }, i) => {
    const peak = values.reduce((most, value) => (Math.abs(value) > Math.abs(most) ? value : most), 0);
    const name = `${NAME} ${i}`;
    const load: Load = { name, bus, phases, connection, pKw: pKw * peak, qKvar: qKvar * peak, zip: [0, 0, 1] };
    return { load: { ...load, profile: name }, profile: { name, values: values.map((value) => value / (peak || 1)) } };
  });
  const loaded = [...new Set(feeder.loads.map((load) => load.bus))];
  const { voltageLimits } = feeder;
  const atLoads = voltageLimits.filter(({ at }) => at === 'loads').map((limit) => ({ ...limit, at: loaded }));
  return {
    ...feeder,
    loads: [...feeder.loads, ...parts.map(({ load }) => load)],
    profiles: [...feeder.profiles, ...parts.map(({ profile }) => profile)],
    // Named buses override the loads' limit, so those that the user named must still come later.
    voltageLimits: [...atLoads, ...voltageLimits.filter(({ at }) => at !== 'loads')],
  };
}

/** One period, counted from 0, as a feeder of its own. */
export function periodOf(feeder: Feeder, period: number): Feeder {
  const profiles = feeder.profiles.map((profile) => ({ ...profile, values: [profile.values[period]] }));
  return { ...feeder, profiles, horizon: { ...feeder.horizon, periods: 1 } };
}
