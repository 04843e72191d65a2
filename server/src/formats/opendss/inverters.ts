// PVSystem and Storage.
import type { Inverter } from '../../network/devices/parts/inverter.js';
import type { Battery, Pv } from '../../network/feeder.js';
import { busOf, type Supply } from '../../network/supply.js';
import { hookupOf, subjectOf, Unsupported, warnIfMiswired, type Draft } from './draft.js';
import { generatingKvOf } from './generators.js';
import { assignToInverter, copyInverter, newInverter, outputOf, runsAt, type InverterData } from './inverter-output.js';
import { END_OF_EDIT, last, valueOf, type Assignment, type DssObject } from './model.js';
import { pick, Replay } from './replay.js';
import type { Shapes } from './shapes.js';
import { numberOf, positiveOf, tidy } from './values.js';

const PANEL = { pmpp: 500, '%pmpp': 100, irradiance: 1, temperature: 25 };
const STORE = {
  ...{ kwrated: 25, '%kwrated': 100, kwhrated: 50, kwhstored: 50, '%reserve': 20 },
  ...{ '%discharge': 100, '%charge': 100, '%effcharge': 90, '%effdischarge': 90, '%idlingkw': 1 },
};

type PvData = InverterData & typeof PANEL & { derating?: Assignment };
type StorageData = InverterData &
  typeof STORE & {
    /** 1 while it discharges, -1 while it charges, and 0 while it idles. */
    direction: number;
    statesKva: boolean;
    /** OpenDSS keeps none until `kwhrated` or `%reserve` is given. */
    hasReserve: boolean;
  };

/** The usual cause is a kV that was left at its default. */
export function warnOfWrongKv({ inverters, log }: Draft, supply: Supply): void {
  for (const [device, object] of inverters) {
    const bus = busOf(supply, device.bus);
    if (!bus) continue;
    const share = device.phases?.length === 1 ? 1 : device.connection === 'delta' && bus.split ? 2 : Math.sqrt(3);
    const pu = (bus.baseKv * share) / Math.sqrt(3) / generatingKvOf(object);
    if (pu >= valueOf(object, 'vminpu', 0.9) && pu <= valueOf(object, 'vmaxpu', 1.1)) continue;
    log.warn(
      "inverter[s] whose kV is not their bus's",
      subjectOf(object),
      "Here they give their set power. OpenDSS turns them into impedances, and its results differ. Give 'phases' before 'kV'.",
    );
  }
}

export class InverterReader {
  private readonly pvs = new Replay<PvData>({
    start: () => ({ ...newInverter(500, 20), ...PANEL }),
    assign: (pv, word) => {
      const name = word.name === 'pctpmpp' ? '%pmpp' : word.name;
      if (Object.hasOwn(PANEL, name)) pv[name as keyof typeof PANEL] = numberOf(word);
      else if (name === 'p-tcurve') pv.derating = word;
      else if (name === END_OF_EDIT) pv.isOn = runsAt(pv, this.panelKw(pv));
      else assignToInverter(pv, word);
    },
    copy: (pv, original) => {
      copyInverter(pv, original);
      Object.assign(pv, pick(original, 'pmpp', 'irradiance', 'temperature', 'derating'));
    },
  });
  private readonly stores = new Replay<StorageData>({
    start: () => ({ ...newInverter(STORE.kwrated, 0), ...STORE, direction: 0, statesKva: false, hasReserve: false }),
    assign: assignToStorage,
    copy: (storage, original) => {
      copyInverter(storage, original);
      const copied = (Object.keys(STORE) as (keyof typeof STORE)[]).filter((name) => name !== '%kwrated');
      Object.assign(storage, pick(original, ...copied, 'direction', 'hasReserve'));
    },
  });

  constructor(
    private readonly draft: Draft,
    private readonly shapes: Shapes,
  ) {}

  addPv(object: DssObject): void {
    const { draft, shapes } = this;
    const data = { ...this.pvs.of(object) };
    const { kva: sizeKva, pmpp } = data;
    const efficiency = shapes.curve(last(object, 'effcurve'));
    const [sun, heat] = [shapes.followedBy(object), shapes.followedBy(object, 't')];
    let chatters = false;
    const periods = Array.from({ length: sun || heat ? draft.feeder.horizon.periods : 1 }, (_, t) => {
      const panel = this.panelKw(data, heat?.p[t]) * (sun?.p[t] ?? 1);
      data.isOn = runsAt(data, panel);
      chatters ||= runsAt(data, panel) !== data.isOn;
      const converted = Math.min((pmpp * data['%pmpp']) / 100, panel * (efficiency?.(panel / sizeKva) ?? 1));
      const available = data.isOn ? Math.max(0, converted) : 0;
      return { available, ...outputOf(data, available, pmpp) };
    });
    const { available: peak, kw, kvar } = periods.reduce((best, it) => (it.available > best.available ? it : best));
    const pv: Pv = { ...draft.element(object), ...hookupOf(object), sizeKva, pKw: tidy(peak) };
    if (kvar !== 0) pv.outputKvar = tidy(kvar);
    if (kw < peak && Math.hypot(kw, kvar) < sizeKva * (1 - 1e-9)) pv.outputKw = tidy(kw);
    const owner = (sun ?? heat)?.object;
    if (owner && peak > 0) {
      const values = periods.map(({ available }) => tidy(available / peak));
      pv.profile = shapes.profile(`pv ${values}`, owner, () => values);
    }
    if (chatters) {
      const why = 'Between the two, OpenDSS turns them on and off in turn, and its results may differ.';
      draft.log.warn('PV system[s] whose cut-in is below their cut-out', subjectOf(object), why);
    }
    const mostKw = Math.min(pv.outputKw ?? Infinity, Math.sqrt(Math.max(0, sizeKva ** 2 - kvar ** 2)));
    if (data.varfollowinverter && periods.some(({ available }) => available === 0)) pv.sleeps = true;
    const errors = periods.map((it) =>
      Math.hypot(it.kw - Math.min(it.available, mostKw), it.kvar - (pv.sleeps && it.available === 0 ? 0 : kvar)),
    );
    if (errors.some((error) => error > 1e-6 * sizeKva)) {
      const why = "Their present vars and cap on kW are those at their peak, so OpenDSS's results differ.";
      draft.log.warn('PV system[s] whose vars or cap follow their power', subjectOf(object), why);
    }
    // Vars that rise in step with the power, up to their limit, are a least power factor.
    const isWedge = data['%pminkvarmax'] > 0 && data.kvarMax === data.kvarMaxAbs && pmpp > 0;
    if (isWedge) pv.leastPowerFactor = tidy(Math.cos(Math.atan2(data.kvarMax, (pmpp * data['%pminkvarmax']) / 100)));
    this.register(pv, object, data, data['%pminnovars'] > 0 || (data['%pminkvarmax'] > 0 && !isWedge));
    draft.feeder.pvs.push(pv);
  }

  addStorage(object: DssObject): void {
    const { draft } = this;
    const { log, feeder } = draft;
    const data = { ...this.stores.of(object) };
    const asked = dispatch(data);
    const { kva, kwrated, kwhrated, kwhstored } = data;
    const reserve = reserveOf(data);
    const mostKw = (kwrated * data['%kwrated']) / 100;
    const idles = data.direction === 0;
    const { kw: net, kvar } = outputOf(
      data,
      idles ? asked : Math.max(-mostKw, Math.min(mostKw, asked)),
      kwrated,
      idles,
    );
    const [kw, idleKw] = idles ? [0, tidy(-net)] : [net, 0];

    const hookup = hookupOf(object);
    const battery: Battery = {
      ...draft.element(object),
      ...hookup,
      sizeKva: Math.max(kva, Math.hypot(kw, kvar)),
      energyKwh: tidy(kwhrated * (1 - reserve)),
      soc: tidy(Math.max(0, Math.min(1, (kwhstored / kwhrated - reserve) / (1 - reserve)))),
      efficiency: tidy(Math.sqrt(data['%effcharge'] * data['%effdischarge']) / 100),
    };
    if (kw !== 0) battery.outputKw = tidy(kw);
    if (kvar !== 0) battery.outputKvar = tidy(kvar);
    if (mostKw < battery.sizeKva) battery.powerRange = { lowKw: tidy(-mostKw), highKw: tidy(mostKw) };
    const stops = data.varfollowinverter && data['%cutout'] > 0;
    this.register(battery, object, data, stops || data['%pminnovars'] > 0 || data['%pminkvarmax'] > 0);
    feeder.batteries.push(battery);
    const subject = subjectOf(object);
    const how = 'The energy is that above the reserve, and any idling draw is a load, NAME.idle.';
    log.change('storage element[s]', subject, how);

    if (data['%cutin'] > 0 || data['%cutout'] > 0) {
      log.dropLimit('storage element[s] with a cut-in or cut-out', subject, 'Solving may choose less power than that.');
    }
    if (idleKw !== 0) {
      feeder.loads.push({ ...draft.element(object, '.idle'), ...hookup, pKw: idleKw, qKvar: 0, zip: [0, 0, 1] });
    }
  }

  private panelKw({ pmpp, irradiance, temperature: usual, derating }: PvData, temperature = usual): number {
    return pmpp * irradiance * (this.shapes.curve(derating)?.(temperature) ?? 1);
  }

  private register(device: Inverter, object: DssObject, data: InverterData, lacksVarsAtLowPower: boolean): void {
    const { log, inverters, script } = this.draft;
    const subject = subjectOf(object);
    if (valueOf(object, 'model', 1) !== 1) throw new Unsupported('inverter[s] of a model other than 1', '');
    inverters.set(device, object);
    warnIfMiswired(this.draft, object);
    if (Math.min(data.kvarMax, data.kvarMaxAbs) < data.kva) {
      device.varRange = { lowKvar: 0 - data.kvarMaxAbs, highKvar: data.kvarMax };
    }
    if (lacksVarsAtLowPower) {
      log.dropLimit('inverter[s] with fewer vars at low power', subject, 'Solving may use vars at any power.');
    }
    if (script.options.loadsAreImpedances) {
      const why = "Here they give their set power. OpenDSS's results differ.";
      log.warn('inverter[s] under LoadModel=Admittance', subject, why);
    }
  }
}

function assignToStorage(storage: StorageData, word: Assignment): void {
  const { name } = word;
  if (Object.hasOwn(STORE, name)) {
    storage[name as keyof typeof STORE] = name === 'kwrated' || name === 'kwhrated' ? positiveOf(word) : numberOf(word);
  } else assignToInverter(storage, word);
  storage.hasReserve ||= name === 'kwhrated' || name === '%reserve';
  if (name === 'kva') storage.statesKva = true;
  else if (name === 'kwrated' && !storage.statesKva) storage.kva = storage.kwrated;
  else if (name === 'kwhrated') storage.kwhstored = storage.kwhrated;
  else if (name === '%stored') storage.kwhstored = (storage.kwhrated * numberOf(word)) / 100;
  else if (name === 'state') storage.direction = /^d/i.test(word.text) ? 1 : /^c/i.test(word.text) ? -1 : 0;
  else if (name === END_OF_EDIT) dispatch(storage);
  else if (name === 'kw') {
    // It is kept as a share of the rating that the battery has at that moment.
    const percent = (100 * numberOf(word)) / storage.kwrated;
    storage.direction = Math.sign(percent);
    if (percent !== 0) storage[percent > 0 ? '%discharge' : '%charge'] = Math.abs(percent);
  }
}

function reserveOf(storage: StorageData): number {
  return storage.hasReserve ? storage['%reserve'] / 100 : 0;
}

/** The kW that it is asked for. One that is empty, full or below its cut-out goes idle, and stays so. */
function dispatch(storage: StorageData): number {
  const { kwrated, kwhrated, kwhstored } = storage;
  const isSpent = storage.direction > 0 ? kwhstored <= kwhrated * reserveOf(storage) : kwhstored >= kwhrated;
  if (isSpent) storage.direction = 0;
  const asked = (): number => {
    const { direction } = storage;
    return (
      (kwrated * (direction > 0 ? storage['%discharge'] : -storage[direction < 0 ? '%charge' : '%idlingkw'])) / 100
    );
  };
  storage.isOn = runsAt(storage, Math.abs(asked()));
  if (!storage.isOn) storage.direction = 0;
  return asked();
}
