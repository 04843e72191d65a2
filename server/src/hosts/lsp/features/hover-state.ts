// What hover says of a bus, an element or a profile, as paragraphs of Markdown.
import { listed } from '../../../diagnostics/phrases.js';
import { figure } from '../../../language/problems.js';
import type { DraftResult } from '../../../language/read.js';
import { devicesOf } from '../../../network/devices/list.js';
import { ratioAt, tapChangerOf, type Branch, type Feeder } from '../../../network/feeder.js';
import type { FlowPeriod } from '../../../engine/core/result.js';
import { traceSupply } from '../../../network/supply.js';
import { reachBuses, type ReachedBus } from '../../../network/topology.js';
import { voltageLimitsByBus } from '../../../network/limits-by-bus.js';
import { presentFlowOf, voltagesAt } from '../present-flow.js';
import { escaped } from './descriptions.js';
import { drawOf } from './load-draw.js';
import { scaleOf } from '../../../network/voltage-scale.js';

const SWITCHED_OFF = 'It is switched off.';

export function describeProfile({ profiles }: Feeder, name: string): string | undefined {
  const values = profiles.find((profile) => profile.name === name)?.values ?? [];
  if (values.length === 0 || values.some(Number.isNaN)) return undefined;
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  if (values.length === 1) return `One value, ${figure(most)}.`;
  return `${values.length} values from ${figure(least)} to ${figure(most)}, highest in period ${values.indexOf(most) + 1}.`;
}

/** `studyName` is given where the figures come from a file that includes the document. */
export function describeState(
  { feeder }: DraftResult,
  kind: 'bus' | 'element',
  name: string,
  studyName?: string,
): string[] {
  if (!feeder) return ['The power flow is shown here once the feeder has no errors.'];
  const { period, flow, isControlled } = presentFlowOf(feeder);
  const settings = isControlled ? "today's settings" : 'the present settings';
  const { periods } = feeder.horizon;
  const when = periods > 1 ? `, in period ${period + 1} of ${periods}, which has the most load` : '';
  const where = studyName === undefined ? '' : ` of ${escaped(studyName)}`;
  if (!flow) return [`The power flow finds no solution at ${settings}${where}${when}.`];
  const lines = kind === 'bus' ? busLines(feeder, flow, name) : elementLines(feeder, flow, name);
  return [lines.join('  \n'), `_At ${settings}${where}${when}._`];
}

/** On an unbalanced feeder a bus may be fed by a branch for each phase. */
function suppliedBuses(feeder: Feeder): (ReachedBus & { feeds: Branch[]; split?: boolean })[] {
  if (feeder.system === 'unbalanced') return traceSupply(feeder).buses;
  return reachBuses(feeder).map((bus) => ({ ...bus, feeds: bus.branch ? [bus.branch] : [] }));
}

function busLines(feeder: Feeder, flow: FlowPeriod, name: string): string[] {
  const buses = suppliedBuses(feeder);
  const bus = buses.find((reached) => reached.name === name);
  if (!bus) return ['No source supplies it.'];
  const lines = voltagesAt(flow, name).map(
    ({ pu, phase }) =>
      `Voltage${phase ? `, ${bus.split ? 'leg' : 'phase'} ${phase}` : ''}: **${scaleOf(feeder).text(pu)}**` +
      (phase ? `, ${rounded((pu * bus.baseKv) / Math.sqrt(3))} kV to neutral` : `, ${rounded(pu * bus.baseKv)} kV`),
  );
  const { unbalance = {} } = flow;
  if (Object.hasOwn(unbalance, name)) lines.push(`Unbalance: ${(100 * unbalance[name]).toFixed(2)} %`);
  const limit = voltageLimitsByBus(feeder, buses).get(name);
  const broken = flow.violations.flatMap((each) =>
    each.kind === 'voltage' && each.bus === name ? [each.phase ?? ''] : [],
  );
  const isAllowed = flow.allowed?.some((each) => each.kind === 'voltage' && each.bus === name);
  const verdict =
    broken.length === 0
      ? isAllowed
        ? ', **not met**, as is allowed'
        : ''
      : `, **not met**${broken[0] && ` on ${listed(broken)}`}`;
  if (limit) lines.push(`Limit: ${scaleOf(feeder).band(limit)} ${scaleOf(feeder).unit}${verdict}`);
  const feeds = listed(bus.feeds.map((feed) => escaped(feed.name)));
  const origins = new Set(bus.feeds.map(({ from, to }) => escaped(from === name ? to : from)));
  if (feeds) lines.push(`Fed through ${feeds} from bus ${listed([...origins])}`);
  return lines;
}

function elementLines(feeder: Feeder, flow: FlowPeriod, name: string): string[] {
  const branch = feeder.branches.find((element) => element.name === name);
  if (branch) return branchLines(feeder, flow, branch);
  const device = devicesOf(feeder).find((element) => element.name === name);
  if (!device) return [];
  if (voltagesAt(flow, device.bus).length === 0) return ['No source supplies it.'];
  const lines = [`Voltage at bus ${escaped(device.bus)}: **${voltageOf(feeder, flow, device.bus)}**`];
  if (Object.hasOwn(flow.dispatch, name)) lines.push(`Gives ${power(flow.dispatch[name])}`);
  if ('steps' in device) lines.push(`Steps in: ${flow.capacitors[name] ?? device.on} of ${device.steps}`);
  const load = feeder.loads.find((element) => element === device);
  if (load) lines.push(`Draws ${power(drawOf(feeder, load, presentFlowOf(feeder).period, flow))}`);
  return lines;
}

function branchLines(feeder: Feeder, flow: FlowPeriod, branch: Branch): string[] {
  const fed = suppliedBuses(feeder).find((bus) => bus.feeds.includes(branch))?.name ?? branch.to;
  if (!Object.hasOwn(flow.branches, branch.name)) return [SWITCHED_OFF];
  const feeding = fed === branch.to ? branch.from : branch.to;
  const { currentA, currentsA, lossesKw, loading, ...sent } = flow.branches[branch.name];
  const currents = Object.entries(currentsA ?? {}).map(([phase, amperes]) => `${phase} ${rounded(amperes)}`);
  const lines = [
    `Flow from bus ${escaped(feeding)}: **${power(sent)}**${currentsA ? '' : `, ${rounded(currentA)} A`}`,
    ...(currentsA ? [`Current: ${currents.join(', ')} A`] : []),
    `Voltage: ${voltageOf(feeder, flow, feeding)} → ${voltageOf(feeder, flow, fed)}`,
    `Losses: ${rounded(lossesKw)} kW`,
  ];
  if (loading !== undefined && branch.rating) {
    lines.push(`Loading: **${(100 * loading).toFixed(1)} %** of ${figure(branch.rating.value)} ${branch.rating.unit}`);
  }
  const changer = tapChangerOf(branch);
  if (changer) {
    const tap = flow.taps[branch.name];
    const ratio = ratioAt(changer, tap);
    lines.push(`Tap: ${tap} of ${changer.low}..${changer.high}, ratio ${figure(ratio)}`);
  }
  return lines;
}

function voltageOf(feeder: Feeder, flow: FlowPeriod, bus: string): string {
  const scale = scaleOf(feeder);
  const figures = voltagesAt(flow, bus).map(({ pu, phase }) => `${phase ? `${phase} ` : ''}${scale.figure(pu)}`);
  return `${figures.join(', ')} ${scale.unit}`;
}

function power({ pKw, qKvar }: { pKw: number; qKvar: number }): string {
  return `${rounded(pKw)} kW, ${rounded(qKvar)} kvar`;
}

/** Four figures, and none of the noise around 0. */
function rounded(value: number): string {
  return Math.abs(value) >= 1000 ? value.toFixed(0) : String(Number(Number(value.toFixed(6)).toPrecision(4)));
}
