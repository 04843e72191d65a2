// InvControl's volt-var and volt-watt modes, as a control for each inverter that it names.
import { withCrossings, type Curve, type InvControl } from '../../network/devices/invcontrol.js';
import type { Battery, Device, Pv } from '../../network/feeder.js';
import { busOf, type Supply } from '../../network/supply.js';
import { defined, notFollowed } from './control-parts.js';
import type { Draft } from './draft.js';
import { generatingKvOf } from './generators.js';
import { flagOf, last, valueOf, type DssObject } from './model.js';
import { Shapes } from './shapes.js';
import { itemsOf, numberOf, tidy } from './values.js';

const MODES: [start: RegExp, keys: string[]][] = [
  [/^vv_v/, ['vvc_curve1', 'voltwatt_curve']],
  [/^voltv/, ['vvc_curve1']],
  [/^voltw/, ['voltwatt_curve']],
];
/** A curve is followed past its ends only within these voltages. */
const FARTHEST_PU = [0.01, 2];

export function invControlsOf(draft: Draft, supply: Supply, object: DssObject): InvControl[] {
  const text = (...names: string[]): string =>
    last(object, ...names)
      ?.text.trim()
      .toLowerCase() ?? '';
  const keys = MODES.find(([start]) => start.test(text('mode', 'combimode')))?.[1];
  if (!keys) throw notFollowed('Only the modes VOLTVAR, VOLTWATT and VV_VW are.');
  const remembers =
    valueOf(object, 'hysteresis_offset', 0) !== 0 ||
    /^(a|rav|[12])/.test(text('voltage_curvex_ref')) ||
    /^[lr]/.test(text('rateofchangemode'));
  if (remembers) throw notFollowed('It goes by earlier voltages too.');
  if (last(object, 'monbus')) throw notFollowed("It senses another bus than the inverter's own.");
  const phase = ({ '': 'mean', av: 'mean', ma: 'max', mi: 'min' } as const)[text('monvoltagecalc').slice(0, 2)];
  if (!phase) throw notFollowed('It senses one phase of several.');
  const [voltVar, voltWatt] = ['vvc_curve1', 'voltwatt_curve'].map((key) =>
    keys.includes(key) ? curveOf(draft, object, key, key === 'vvc_curve1' ? -1 : 0) : undefined,
  );
  const isOfMost = text('refreactivepower', 'vv_refreactivepower').startsWith('varm');
  return invertersUnder(draft, object).map(([device, own]) =>
    defined<InvControl>({
      device: device.name,
      ...(voltVar && varsOf(voltVar, isOfMost, device, own)),
      ...(voltWatt && wattsOf(voltWatt, text('voltwattyaxis'), device, own)),
      phase: phase === 'mean' ? undefined : phase,
      ratedKv: ratedKvOf(supply, device, own),
      name: object.name,
      place: object.place,
    }),
  );
}

/** Without a list, all of them. */
function invertersUnder({ feeder, inverters }: Draft, object: DssObject): [Pv | Battery, DssObject][] {
  const list = last(object, 'derlist', 'pvsystemlist');
  const names = new Set(
    itemsOf(list?.text.toLowerCase() ?? '').map((item) => (list?.name === 'derlist' ? item : `pvsystem.${item}`)),
  );
  return [...feeder.pvs, ...feeder.batteries].flatMap((device): [Pv | Battery, DssObject][] => {
    const own = inverters.get(device);
    return own && (names.size === 0 || names.has(`${own.kind}.${own.name}`)) ? [[device, own]] : [];
  });
}

/** OpenDSS carries a curve's slope on past its ends, until the inverter can give no more. Ours is level there. */
function curveOf(draft: Draft, object: DssObject, key: string, least: number): Curve {
  const word = last(object, key);
  const named = word && draft.script.model.find('xycurve', word.text);
  if (!named) throw notFollowed(`It has no ${key}.`);
  const [xs, ys] = new Shapes(draft).curvePointsOf(named);
  if (xs.some((x, i) => x <= (xs[i - 1] ?? -Infinity)) || xs[0] > 2 || ys.some((y) => y < least || y > 1)) {
    throw notFollowed(`Its ${key} needs rising voltages in pu, and values from ${least} to 1.`);
  }
  const curve = xs.map((x, i): Curve[number] => [x, ys[i]]);
  if (curve.length < 2) return curve;
  const beyond = (end: number, inner: number, farthest: number): Curve => {
    const outward = Math.sign(xs[end] - xs[inner]);
    const slope = (ys[end] - ys[inner]) / Math.abs(xs[end] - xs[inner]);
    const reach = Math.min(((slope > 0 ? 1 : least) - ys[end]) / slope, outward * (farthest - xs[end]));
    return slope !== 0 && reach > 1e-6 ? [[tidy(xs[end] + outward * reach), tidy(ys[end] + slope * reach)]] : [];
  };
  const whole = [...beyond(0, 1, FARTHEST_PU[0]), ...curve, ...beyond(xs.length - 1, xs.length - 2, FARTHEST_PU[1])];
  while (whole.length > 1 && whole[0][1] === whole[1][1]) whole.shift();
  while (whole.length > 1 && whole[whole.length - 1][1] === whole[whole.length - 2][1]) whole.pop();
  return whole;
}

function varsOf(curve: Curve, isOfMost: boolean, { sizeKva }: Pv | Battery, own: DssObject): Partial<InvControl> {
  const priority = flagOf(own, 'wattpriority') ? 'watts' : undefined;
  if (!isOfMost) return { voltVar: curve, varBase: 'spare', priority };
  const stated = last(own, 'kvarmax', 'kvarlimit');
  const given = Math.abs(stated ? numberOf(stated) : valueOf(own, 'kva', sizeKva));
  const taken = Math.abs(valueOf(own, 'kvarmaxabs', given));
  const points = withCrossings(curve, given === taken ? [] : [0]);
  return { voltVar: points.map(([x, y]) => [tidy(x), scaled(y, (y > 0 ? given : taken) / sizeKva)]), priority };
}

function wattsOf(curve: Curve, axis: string, device: Pv | Battery, own: DssObject): Partial<InvControl> {
  if (axis.startsWith('pa')) return { voltWatt: curve, wattBase: 'available' };
  const [rated, cap] =
    own.kind === 'storage' ? [valueOf(own, 'kwrated', 25), '%kwrated'] : [valueOf(own, 'pmpp', 500), '%pmpp'];
  const baseKw = axis.startsWith('k')
    ? valueOf(own, 'kva', device.sizeKva)
    : rated * (axis.startsWith('pc') ? valueOf(own, cap, 100) / 100 : 1);
  if ('pKw' in device && device.pKw === baseKw) return { voltWatt: curve };
  return { voltWatt: curve.map(([x, y]) => [x, scaled(y, baseKw / device.sizeKva)]), wattBase: 'size' };
}

/** The reader takes a share above 5 for a percentage. */
function scaled(share: number, factor: number): number {
  return tidy(share * Math.min(factor, 5));
}

/** The curves are in per unit of the inverter's own kV. */
function ratedKvOf(supply: Supply, device: Device, own: DssObject): number | undefined {
  const bus = busOf(supply, device.bus);
  const share = device.phases?.length === 1 ? 1 : device.connection === 'delta' && bus?.split ? 2 : Math.sqrt(3);
  const kv = tidy((generatingKvOf(own) * Math.sqrt(3)) / share);
  return bus && Math.abs(kv / bus.baseKv - 1) < 1e-9 ? undefined : kv;
}
