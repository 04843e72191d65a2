// Values that are legal but so far from real ones that the unit is likely wrong. The ranges are wide on purpose.
import { counted } from '../../diagnostics/phrases.js';
import { legsOf } from '../../network/coils.js';
import type { Capacitor, Load, Located } from '../../network/feeder.js';
import { figure, quote } from '../problems.js';
import type { CheckContext } from './context.js';
import { levelAcross } from './levels.js';

/** More than any one circuit carries. */
const MOST_AMPERES = 20_000;
/** An impedance that would drop all the voltage at 2 A. */
const MOST_OHM_PER_KV = 300;
const MOST_RELATED = 5;

export function checkMagnitudes(context: CheckContext): void {
  const { feeder, origins, supplied } = context;
  const doubt = (element: Located, key: string, finding: string): void =>
    origins.of(element).report('value-suspicious', key, `${finding} Check the unit.`);
  // Where the level itself is in doubt, what is measured against it is not blamed too.
  const isUsualLevel = (kv: number): boolean => kv >= 0.1 && kv <= 800;
  const levelOf = (bus: string): number => {
    const kv = supplied.get(bus)?.baseKv ?? NaN;
    return isUsualLevel(kv) ? kv : NaN;
  };
  const phaseFactor = feeder.system === 'single-phase' ? 1 : Math.sqrt(3);
  const checkPower = (device: Located & { bus: string }, key: string, value: number, unit: string): void => {
    const kv = levelOf(device.bus);
    const amperes = Math.abs(value) / (phaseFactor * kv);
    if (amperes > MOST_AMPERES) {
      doubt(device, key, `${figure(value)} ${unit} at ${figure(kv)} kV is a current of ${Math.round(amperes)} A.`);
    }
  };
  /** The voltage that the device is at, in words, if that is far from its rated one. */
  const misfitOf = (device: Load | Capacitor): string | undefined => {
    if (device.ratedKv === undefined || Number.isNaN(levelOf(device.bus))) return undefined;
    const { phases = supplied.get(device.bus)?.phases ?? 'abc', connection = 'wye' } = device;
    const leg = legsOf(phases, connection).length === 1 ? connection : undefined;
    const { kv, words } = levelAcross(context, device.bus, leg);
    const ratio = device.ratedKv / kv;
    return ratio < 0.7 || ratio > 1.5 ? words : undefined;
  };

  for (const source of feeder.sources) {
    const { baseKv, voltagePu } = source;
    if (baseKv > 0 && !isUsualLevel(baseKv)) doubt(source, 'base', `${figure(baseKv)} kV is no usual voltage level.`);
    if (voltagePu < 0.7 || voltagePu > 1.3) doubt(source, 'voltage', `${figure(voltagePu)} pu is far from 1 pu.`);
  }
  for (const branch of feeder.branches) {
    if (branch.kind === 'transformer') {
      const entry = origins.of(branch);
      const impedance = Math.hypot(branch.rPu, branch.xPu);
      const keys = branch.rPu > Math.abs(branch.xPu) ? ['r', 'copper'] : ['x', 'z'];
      const key = keys.find((given) => entry.has(given)) ?? '';
      if (impedance > 0.5) doubt(branch, key, `An impedance of ${figure(100 * impedance)} % is very high.`);
      continue;
    }
    const kv = levelOf(branch.from);
    const ohm = Math.max(branch.rOhm, Math.abs(branch.xOhm));
    if (!branch.open && ohm > MOST_OHM_PER_KV * kv) {
      const key = origins.of(branch).has('conductor') ? 'length' : ohm === branch.rOhm ? 'r' : 'x';
      doubt(branch, key, `${figure(ohm)} ohm is very high for a branch at ${figure(kv)} kV.`);
    }
    if (branch.kind === 'line' && Math.abs(branch.bSiemens ?? 0) > 0.5) {
      doubt(branch, 'b', `A charging of ${figure(branch.bSiemens ?? 0)} S is very high.`);
    }
  }
  for (const device of [...feeder.loads, ...feeder.shunts]) {
    if (Math.abs(device.pKw) >= Math.abs(device.qKvar)) checkPower(device, 'p', device.pKw, 'kW');
    else checkPower(device, 'q', device.qKvar, 'kvar');
  }
  for (const inverter of [...feeder.pvs, ...feeder.batteries]) checkPower(inverter, 'size', inverter.sizeKva, 'kVA');
  for (const pv of feeder.pvs) {
    if (pv.pKw > 10 * pv.sizeKva) doubt(pv, 'p', `${figure(pv.pKw)} kW is far more than the inverter can give.`);
  }
  for (const battery of feeder.batteries) {
    const percent = figure(100 * battery.efficiency);
    if (battery.efficiency < 0.1) doubt(battery, 'efficiency', `An efficiency of ${percent} % is very low.`);
  }
  for (const capacitor of feeder.capacitors) {
    checkPower(capacitor, 'q', capacitor.qKvar, 'kvar');
    const level = misfitOf(capacitor);
    if (level) doubt(capacitor, 'rated', `The bank's bus is at ${level}.`);
  }
  // Loads are written by the hundred, all in the same way, so one warning stands for all.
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
