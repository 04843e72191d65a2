// PVSystem and Storage.
import type { Battery, Pv } from '../../network/feeder.js';
import { busOf, type Supply } from '../../network/supply.js';
import { hookupOf, subjectOf, Unsupported, type Draft } from './draft.js';
import { kvarAt, powerFactorOf } from './loads.js';
import { flagOf, last, valueOf, type DssObject } from './model.js';
import type { Shapes } from './shapes.js';
import { numberOf, positiveOf, tidy } from './values.js';

/** The default size. It stays the limit on vars until kVA is given. */
const STORAGE_KW = 25;

function requireConstantPower(object: DssObject): void {
  if (valueOf(object, 'model', 1) !== 1) throw new Unsupported('inverter[s] of a model other than 1', '');
}

/** What an inverter gives when it is asked for `kw`. Vars go first, unless the script says otherwise. */
function outputOf(object: DssObject, kw: number, kva: number): [kw: number, kvar: number] {
  const given = last(object, 'pf', 'kvar');
  const factor = given?.name === 'pf' ? powerFactorOf(given) : 1;
  let kvar = given?.name === 'kvar' ? numberOf(given) : kvarAt(kw, factor);
  const usual = object.kind === 'storage' && !last(object, 'kva') ? STORAGE_KW : kva;
  const most = valueOf(object, last(object, 'kvarmax', 'kvarlimit')?.name ?? 'kvarmax', usual);
  kvar = Math.max(-valueOf(object, 'kvarmaxabs', most), Math.min(most, kvar));
  if (kw === 0 && flagOf(object, 'varfollowinverter')) kvar = 0;
  const size = Math.hypot(kw, kvar);
  if (size <= kva) return [kw, kvar];
  if (flagOf(object, 'pfpriority')) return [(kw * kva) / size, (kvar * kva) / size];
  const within = (value: number, beside: number): number =>
    Math.sign(value) * Math.min(Math.abs(value), Math.sqrt(Math.max(0, kva ** 2 - beside ** 2)));
  return flagOf(object, 'wattpriority') ? [within(kw, 0), within(kvar, kw)] : [within(kw, kvar), within(kvar, 0)];
}

function warnOfVarLimit({ log }: Draft, object: DssObject, kva: number): void {
  if (['kvarmax', 'kvarlimit', 'kvarmaxabs'].every((name) => valueOf(object, name, kva) >= kva)) return;
  log.warn('inverter[s] with a limit on vars', subjectOf(object), 'Solving may use all the kVA for vars.');
}

/** The usual cause is a kV that was left at its default. */
export function warnOfWrongKv({ inverters, log }: Draft, supply: Supply): void {
  for (const [device, object] of inverters) {
    const bus = busOf(supply, device.bus);
    if (!bus) continue;
    const share = device.phases?.length === 1 ? 1 : device.connection === 'delta' && bus.split ? 2 : Math.sqrt(3);
    const pu = (bus.baseKv * share) / Math.sqrt(3) / valueOf(object, 'kv', 12.47, positiveOf);
    if (pu >= valueOf(object, 'vminpu', 0.9) && pu <= valueOf(object, 'vmaxpu', 1.1)) continue;
    log.warn(
      "inverter[s] whose kV is not their bus's",
      subjectOf(object),
      'Here they give their set power. OpenDSS turns them into impedances, and its results differ.',
    );
  }
}

export function addPv(draft: Draft, shapes: Shapes, object: DssObject): void {
  requireConstantPower(object);
  const sizeKva = valueOf(object, 'kva', 500, positiveOf);
  const pmpp = valueOf(object, 'pmpp', 500);
  const cap = (pmpp * valueOf(object, last(object, '%pmpp', 'pctpmpp')?.name ?? '%pmpp', 100)) / 100;
  const [cutIn, cutOut] = ['%cutin', '%cutout'].map((name) => (sizeKva * valueOf(object, name, 20)) / 100);
  const [efficiency, derating] = ['effcurve', 'p-tcurve'].map((name) => shapes.curve(last(object, name)));
  const [sun, heat] = [shapes.followedBy(object), shapes.followedBy(object, 't')];
  const [irradiance, temperature] = [valueOf(object, 'irradiance', 1), valueOf(object, 'temperature', 25)];
  let isOn = true;
  const available = Array.from({ length: sun || heat ? draft.feeder.horizon.periods : 1 }, (_, t) => {
    const panel = pmpp * irradiance * (sun?.p[t] ?? 1) * (derating?.(heat?.p[t] ?? temperature) ?? 1);
    isOn = panel >= (isOn ? cutOut : cutIn);
    return isOn ? Math.max(0, Math.min(cap, panel * (efficiency?.(panel / sizeKva) ?? 1))) : 0;
  });
  const peak = available.reduce((most, kw) => Math.max(most, kw));
  const [kw, kvar] = outputOf(object, peak, sizeKva);
  const pv: Pv = { ...draft.element(object), ...hookupOf(object), sizeKva, pKw: tidy(peak) };
  if (kvar !== 0) pv.outputKvar = tidy(kvar);
  if (kw < peak && Math.hypot(kw, kvar) < sizeKva * (1 - 1e-9)) pv.outputKw = tidy(kw);
  const owner = (sun ?? heat)?.object;
  if (owner && peak > 0) {
    const values = available.map((value) => tidy(value / peak));
    pv.profile = shapes.profile(`pv ${values}`, owner, () => values);
    if (kvar !== 0 && last(object, 'pf', 'kvar')?.name === 'pf') {
      draft.log.warn(
        'PV system[s] with a power factor',
        subjectOf(object),
        'Their present vars are those at their peak.',
      );
    }
  }
  warnOfVarLimit(draft, object, sizeKva);
  draft.inverters.set(pv, object);
  draft.feeder.pvs.push(pv);
}

/** Of the rated kW, positive for a discharge. OpenDSS keeps `kW` as a share of the rating that it has at that moment. */
function dispatchedShare({ assignments }: DssObject): number {
  let [ratedKw, direction, discharge, charge] = [STORAGE_KW, 0, 1, 1];
  for (const word of assignments) {
    if (word.name === 'kwrated') ratedKw = positiveOf(word);
    else if (word.name === '%discharge') discharge = numberOf(word) / 100;
    else if (word.name === '%charge') charge = numberOf(word) / 100;
    else if (word.name === 'state') direction = /^d/i.test(word.text) ? 1 : /^c/i.test(word.text) ? -1 : 0;
    else if (word.name === 'kw') {
      const share = numberOf(word) / ratedKw;
      direction = Math.sign(share);
      if (share > 0) discharge = share;
      if (share < 0) charge = -share;
    }
  }
  return direction * (direction > 0 ? discharge : charge);
}

export function addStorage(draft: Draft, object: DssObject): void {
  requireConstantPower(object);
  const { log, feeder } = draft;
  const share = (name: string, percent: number): number => valueOf(object, name, percent) / 100;
  const ratedKw = valueOf(object, 'kwrated', STORAGE_KW, positiveOf);
  const kva = valueOf(object, 'kva', ratedKw, positiveOf);
  const ratedKwh = valueOf(object, 'kwhrated', 50, positiveOf);
  const charge = last(object, 'kwhrated', 'kwhstored', '%stored')?.name;
  const stored =
    charge === 'kwhstored' ? valueOf(object, charge, 0) / ratedKwh : charge === '%stored' ? share(charge, 0) : 1;
  const reserve = share('%reserve', 20);

  let asked = ratedKw * dispatchedShare(object);
  if (asked > 0 ? stored <= reserve : stored >= 1) asked = 0;
  const mostKw = ratedKw * share('%kwrated', 100);
  const idleKw = asked === 0 ? tidy(ratedKw * share('%idlingkw', 1)) : 0;
  const [net, kvar] = outputOf(object, Math.max(-mostKw, Math.min(mostKw, asked)) - idleKw, kva);
  const kw = asked === 0 ? 0 : net;

  const hookup = hookupOf(object);
  const battery: Battery = {
    ...draft.element(object),
    ...hookup,
    sizeKva: Math.max(Math.min(kva, mostKw), Math.hypot(kw, kvar)),
    energyKwh: tidy(ratedKwh * (1 - reserve)),
    soc: tidy(Math.max(0, Math.min(1, (stored - reserve) / (1 - reserve)))),
    efficiency: tidy(Math.sqrt(share('%effcharge', 90) * share('%effdischarge', 90))),
  };
  if (kw !== 0) battery.outputKw = tidy(kw);
  if (kvar !== 0) battery.outputKvar = tidy(kvar);
  draft.inverters.set(battery, object);
  feeder.batteries.push(battery);
  warnOfVarLimit(draft, object, battery.sizeKva);
  const subject = subjectOf(object);
  log.change(
    'storage element[s]',
    subject,
    'The energy is that above the reserve, and any idling draw is a load, NAME.idle.',
  );
  if (battery.sizeKva < kva) log.warn('storage element[s] with more kVA than kW', subject, 'The size is the kW.');
  if (last(object, 'effcurve', 'daily', 'yearly', 'duty', 'dischargetrigger', 'chargetrigger')) {
    log.warn('storage element[s] with a dispatch rule or an efficiency curve', subject, 'These are left out.');
  }
  if (idleKw !== 0)
    feeder.loads.push({ ...draft.element(object, '.idle'), ...hookup, pKw: idleKw, qKvar: 0, zip: [0, 0, 1] });
}
