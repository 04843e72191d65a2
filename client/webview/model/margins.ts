// How near each bus and branch is to its limit, and which limits hold the answer where it is.
import { tapChangerOf } from '../../../server/src/network/feeder.js';
import { worstVoltage, type State } from './power-flow.js';
import type { Link, Network } from './topology.js';

const AT_VOLTAGE_LIMIT_PU = 1e-4;
const AT_RATING = 0.999;

export interface Margin {
  /** To the nearer limit, in pu. Negative outside it. */
  pu: number;
  side: 'lower' | 'upper';
  mark?: 'binding' | 'allowed' | 'broken';
}

/**
 * A limit binds where the voltage is at it. Taps move in steps, so it also binds at the bus that comes nearest to it
 * among those that one tap changer regulates, if that is nearer than one step.
 */
export function marginsOf({ buses }: Network, state: State, findBinding: boolean): (Margin | undefined)[] {
  interface Zone {
    step: number;
    lower?: Margin;
    upper?: Margin;
  }
  const zones: Zone[] = [];
  const margins = buses.map(({ parent, branch, limit }, index): Margin | undefined => {
    const changer = branch && tapChangerOf(branch);
    const zone = changer && !changer.fixed ? { step: Math.abs(changer.step) } : (zones[parent] ?? { step: 0 });
    zones.push(zone);
    if (!limit) return undefined;
    const centre = (limit.lowPu + limit.highPu) / 2;
    const voltage = worstVoltage(state, index, centre);
    const margin: Margin =
      voltage < centre ? { side: 'lower', pu: voltage - limit.lowPu } : { side: 'upper', pu: limit.highPu - voltage };
    if (state.outside.has(index)) margin.mark = 'broken';
    else if (state.allowed.buses.has(index)) margin.mark = 'allowed';
    else if (findBinding && margin.pu <= AT_VOLTAGE_LIMIT_PU) margin.mark = 'binding';
    if (margin.mark !== 'allowed' && margin.pu < (zone[margin.side]?.pu ?? zone.step)) zone[margin.side] = margin;
    return margin;
  });
  for (const { lower, upper } of findBinding ? new Set(zones) : []) {
    for (const margin of [lower, upper]) if (margin) margin.mark ??= 'binding';
  }
  return margins;
}

export function ratingMark(state: State, link: Link, findBinding: boolean): Margin['mark'] {
  if (state.overloaded.has(link.branch.name)) return 'broken';
  if (state.allowed.branches.has(link.branch.name)) return 'allowed';
  return findBinding && (state.flowOf(link)?.loading ?? 0) >= AT_RATING ? 'binding' : undefined;
}
