// The colour and the width of each bus and branch.
import { scale } from '@observablehq/plot';
import type { Feeder } from '../../../server/src/network/feeder.js';
import { extentOf } from '../model/extent.js';
import type { Overlay } from '../model/overlay.js';
import { worstVoltage, type State } from '../model/power-flow.js';
import type { Link, Network } from '../model/topology.js';
import { PER_UNIT, type VoltageScale } from '../../../server/src/network/voltage-scale.js';

export type Measure = 'Voltage' | 'Loading' | 'Flow' | 'Unbalance';

const SHADES = 25;
const WEIGHTS = 4;
/** Where the scale of voltage unbalance ends. */
const MOST_UNBALANCE = 0.03;
/** Orange against blue, which the common kinds of colour blindness tell apart. All stand out on light and on dark. */
const AROUND_NOMINAL = ['#d9480f', '#e89a2c', '#8f9aa0', '#25a5c9', '#4b6cf5'];
const RISING = ['#8f9aa0', '#25a5c9', '#8a6cf0', '#d6459b', '#e8590c'];
/** A large flow is no overload, so its colours have no red. */
const ONE_HUE = ['#8f9aa0', '#5ba3c9', '#2f6fe0'];
const RAMPS = { Voltage: AROUND_NOMINAL, Loading: RISING, Flow: ONE_HUE, Unbalance: RISING };

/** Links that look alike, and so are drawn as one path. */
export interface Batch {
  colour?: string;
  /** From 0 to 1, by the power that they carry. */
  weight: number;
  links: Link[];
}

export interface Shading {
  batches: Batch[];
  busColours: (string | undefined)[];
  /** The colours from one end of the scale to the other, and the words for its ends. */
  legend: { ramp: string[]; low: string; high: string };
  /** In place of a bus's voltage. */
  labelAt?: (bus: number) => string | undefined;
}

export function measuresOf({ system, branches }: Feeder): Measure[] {
  const ofBranches = branches.some(({ rating, open }) => rating && !open) ? 'Loading' : 'Flow';
  return system === 'unbalanced' ? ['Voltage', ofBranches, 'Unbalance'] : ['Voltage', ofBranches];
}

function shadesOf(ramp: string[]): string[] {
  const domain = ramp.map((_, index) => (index * (SHADES - 1)) / (ramp.length - 1));
  const colour = scale({ color: { type: 'linear', domain, range: ramp, interpolate: 'lab' } });
  return Array.from({ length: SHADES }, (_, shade) => String(colour.apply(shade)));
}

/** The scale spans the limits, not the voltages, so that a colour means the same in every period and what-if. */
function voltageSpan({ buses }: Network): [number, number] {
  const limits = [...new Set(buses.map(({ limit }) => limit))];
  const [low, high] = extentOf(limits.flatMap((limit) => (limit ? [limit.lowPu, limit.highPu] : [])));
  return low < high ? [low, high] : [0.95, 1.05];
}

export function shade(
  network: Network,
  state: State | undefined,
  measure: Measure | Overlay,
  volts: VoltageScale = PER_UNIT,
): Shading {
  const { buses, links } = network;
  const ramp = typeof measure === 'object' ? measure.legend.ramp : RAMPS[measure];
  const shades = shadesOf(ramp);
  const colourOf = (share: number): string | undefined =>
    Number.isNaN(share) ? undefined : shades[Math.round((SHADES - 1) * Math.min(1, Math.max(0, share)))];
  const [low, high] = voltageSpan(network);
  const flows = links.map((link) => state?.flowOf(link));
  const powers = flows.map((flow) => (flow ? Math.hypot(flow.pKw, flow.qKvar) : 0));
  const mostPower = Math.max(extentOf(powers)[1], 1e-9);
  const isOfBranches = measure === 'Loading' || measure === 'Flow';

  const busColours = buses.map(({ name }, bus) => {
    if (typeof measure === 'object') return colourOf(measure.shareAt(bus));
    if (!state || isOfBranches) return undefined;
    if (measure === 'Unbalance') return colourOf((state.unbalanceAt(name) ?? NaN) / MOST_UNBALANCE);
    return colourOf((worstVoltage(state, bus, (low + high) / 2) - low) / (high - low));
  });
  const batches = new Map<string, Batch>();
  links.forEach((link, index) => {
    if (!link.inService) return;
    const loading = measure === 'Loading' ? flows[index]?.loading : state && powers[index] / mostPower;
    const colour = isOfBranches ? colourOf(loading ?? NaN) : busColours[link.far];
    const weight = Math.round(WEIGHTS * Math.sqrt(powers[index] / mostPower)) / WEIGHTS;
    const key = `${weight} ${colour}`;
    if (!batches.get(key)?.links.push(link)) batches.set(key, { colour, weight, links: [link] });
  });
  const most = `${mostPower.toLocaleString('en-US', { maximumSignificantDigits: 3 })} kVA`;
  const ends = {
    Voltage: [`≤ ${volts.stated(low)}`, `≥ ${volts.stated(high)} ${volts.unit}`],
    Loading: ['0', '100 % of rating'],
    Flow: ['0', `${most}, the largest flow. No branch has a rating`],
    Unbalance: ['0', `≥ ${100 * MOST_UNBALANCE} %`],
  };
  const [start, end] = typeof measure === 'object' ? [measure.legend.low, measure.legend.high] : ends[measure];
  return {
    batches: [...batches.values()].sort((a, b) => a.weight - b.weight),
    busColours,
    legend: { ramp, low: start, high: end },
    labelAt: typeof measure === 'object' ? (bus) => measure.labelAt(bus) : undefined,
  };
}
