// What an answer does within its limits that an engineer would still want to be told of.
import { marginText } from '../diagnostics/margin-unmet.js';
import { TOLERABLE } from '../engine/appraisal/unlimited.js';
import { availableKw, invertersOf } from '../engine/core/inverters.js';
import type { Feeder } from '../network/feeder.js';
import { scaleOf } from '../network/voltage-scale.js';
import type { Digest } from './digest.js';
import { counted, decimal, someOf } from './numbers.js';
import { pointText, type Naming } from './voltages.js';

/** Vars below this share of an inverter's size are only rounding. */
const IDLE_SHARE = 0.005;
const MOST_NAMED = 3;

export interface Caution {
  /** Follows the status and "with" in the headline. */
  qualifier?: string;
  sentence: string;
}

export function marginCaution(feeder: Feeder, { margin }: Digest): Caution | undefined {
  if (!margin || margin.outcome === 'kept') return undefined;
  const verb = margin.outcome === 'infeasible' ? 'can' : 'was found to';
  return { qualifier: 'no margin', sentence: `No setting ${verb} keep a margin of ${marginText(feeder, margin)}.` };
}

export function unlimitedCaution(feeder: Feeder, { unlimited }: Digest, name: Naming = String): Caution | undefined {
  if (!unlimited) return undefined;
  const { buses, worst } = unlimited;
  const scale = scaleOf(feeder);
  const voltage = scale.text(worst.voltagePu);
  const which =
    buses.length > 1 ? `${decimal(buses.length)} buses that have no limit are` : 'A bus that has no limit is';
  const when = feeder.horizon.periods > 1 ? ` in period ${worst.period}` : '';
  return {
    qualifier: `a bus at ${voltage}`,
    sentence:
      `${which} outside ${scale.band(TOLERABLE)} ${scale.unit}: ` +
      `${pointText(feeder, worst, name)} is at ${voltage}${when}.`,
  };
}

/** Many inverters switch off without sun. A plant that the study does not set is as the user stated it. */
export function nightVarsCaution(
  feeder: Feeder,
  periods: Digest['periods'],
  name: Naming = String,
): Caution | undefined {
  const plants = invertersOf(feeder, 1).filter(({ kind, element }) => kind === 'pv' && !element.fixed);
  const names = new Set<string>();
  const totals = periods.map(({ dispatch }, t) =>
    plants.reduce((sum, plant) => {
      const kvar = Object.hasOwn(dispatch, plant.name) ? Math.abs(dispatch[plant.name].qKvar) : 0;
      if (availableKw(plant, t) > 0 || kvar <= IDLE_SHARE * plant.size) return sum;
      names.add(plant.name);
      return sum + kvar;
    }, 0),
  );
  const dark = totals.filter((kvar) => kvar > 0);
  if (dark.length === 0) return undefined;
  const most = `${decimal(
    dark.reduce((a, b) => Math.max(a, b)),
    1,
  )} kvar`;
  const extent = periods.length > 1 ? `up to ${most}, in ${counted(dark.length, 'period')} without sun` : most;
  return {
    sentence:
      `These settings lean on PV vars after dark: ${extent}, from ${someOf(
        [...names].map((each) => name(each)),
        MOST_NAMED,
      )}. ` + "An inverter that cannot give vars at night needs 'sleeps' in its statement.",
  };
}
