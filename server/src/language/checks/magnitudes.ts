// Values that are legal but so far from real ones that the unit is likely wrong. Each kind of element knows its own.
import { counted } from '../../diagnostics/phrases.js';
import { legsOf } from '../../network/coils.js';
import { LISTS, mapElements } from '../../network/devices/list.js';
import { isUsualLevel } from '../../network/devices/source.js';
import type { Site } from '../../network/schema/statement.js';
import { figure, quote } from '../problems.js';
import type { CheckContext } from './context.js';
import { levelAcross } from './levels.js';

const MOST_RELATED = 5;

export function checkMagnitudes(context: CheckContext): void {
  const { feeder, origins, supplied } = context;
  const kvAt = (bus: string): number => {
    const kv = supplied.get(bus)?.baseKv ?? NaN;
    return isUsualLevel(kv) ? kv : NaN;
  };
  const misfitOf: Site['misfitOf'] = (device) => {
    if (device.ratedKv === undefined || Number.isNaN(kvAt(device.bus))) return undefined;
    const { phases = supplied.get(device.bus)?.phases ?? 'abc', connection = 'wye' } = device;
    const leg = legsOf(phases, connection).length === 1 ? connection : undefined;
    const { kv, words } = levelAcross(context, device.bus, leg);
    const ratio = device.ratedKv / kv;
    return ratio < 0.7 || ratio > 1.5 ? words : undefined;
  };
  for (const list of LISTS) {
    mapElements(feeder, list, (element, kind) =>
      kind.checkMagnitudes?.(element, {
        system: feeder.system,
        kvAt,
        misfitOf,
        has: (key) => origins.of(element).has(key),
        doubt: (key, finding) => origins.of(element).report('value-suspicious', key, `${finding} Check the unit.`),
      }),
    );
  }
  checkRatedLoads(context, misfitOf);
}

/** Loads are written by the hundred, all in the same way, so one warning stands for all. */
function checkRatedLoads({ feeder, origins }: CheckContext, misfitOf: Site['misfitOf']): void {
  const [load, ...others] = feeder.loads.filter(misfitOf);
  if (load) {
    const more = others.length > 0 ? ` So it is with ${counted(others.length, 'other load')}.` : '';
    const message = `${quote(load.name)} is rated ${figure(load.ratedKv ?? NaN)} kV but connected to ${misfitOf(load)}, so it may draw far from its stated power.${more}`;
    const related = others
      .slice(0, MOST_RELATED)
      .map((other) => ({ ...origins.of(other).placeOfProperty('rated'), message: `Load ${quote(other.name)}.` }));
    origins.of(load).report('value-suspicious', 'rated', message, { related });
  }
}
