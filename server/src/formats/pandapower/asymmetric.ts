// Loads and generators with a power of their own for each phase.
import type { DevicePhases } from '../../network/phases.js';
import { powerOf, type Power } from './loads.js';
import type { Net } from './net.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';

const SIGNS = { asymmetric_load: 1, asymmetric_sgen: -1 };
const LEGS = { wye: ['a', 'b', 'c'], delta: ['ab', 'bc', 'ca'] };

function powersOf(row: Row): Power[] {
  return LEGS.wye.map((phase) => powerOf(row, `_${phase}`));
}

function isEven([a, ...others]: readonly Power[]): boolean {
  return others.every(({ pKw, qKvar }) => pKw === a.pKw && qKvar === a.qKvar);
}

export function isUnbalanced(net: Net): boolean {
  return Object.keys(SIGNS).some((table) => net.rows(table).some((row) => row.inService && !isEven(powersOf(row))));
}

export function addAsymmetric(reading: Reading): void {
  for (const [table, sign] of Object.entries(SIGNS)) {
    for (const [row, { name: bus }] of reading.devices(table)) {
      const [powers, wiring] = [powersOf(row), reading.wiring(row)];
      const add = ({ pKw, qKvar }: Power, factor: number, suffix: string, legs: DevicePhases = {}): unknown =>
        reading.feeder.loads.push({
          ...reading.element(row, sign > 0 ? 'A' : 'AG', suffix),
          bus,
          pKw: factor * pKw,
          qKvar: factor * qKvar,
          zip: [0, 0, 1],
          ...wiring,
          ...legs,
        });
      if (sign < 0) reading.log.change('asymmetric generator[s]', row, 'Each is written as negative load.');
      if (isEven(powers)) {
        add(powers[0], 3 * sign, '');
        continue;
      }
      const used = LEGS[wiring.connection ?? 'wye']
        .map((phases, at) => ({ phases, ...powers[at] }))
        .filter(({ pKw, qKvar }) => pKw || qKvar);
      for (const leg of used) add(leg, sign, used.length > 1 ? `_${leg.phases}` : '', { phases: leg.phases });
    }
  }
}

/** runpp_3ph passes over these without a word. */
export function noteWhatIsKept(reading: Reading): void {
  const { net, log } = reading;
  const note = (what: string, row: Row): void => log.warn(what, row, 'Kept, though runpp_3ph leaves them out.');
  const live = (...tables: string[]): Row[] =>
    tables.flatMap((table) => net.rows(table)).filter((row) => row.inService);
  for (const row of live('storage', 'motor', 'ward')) note('storage unit[s], motor[s] or ward[s]', row);
  for (const row of live('load', 'sgen', ...Object.keys(SIGNS))) {
    if (!Object.hasOwn(LEGS, row.text('type') ?? '')) note('device[s] whose type is neither wye nor delta', row);
  }
  for (const load of reading.feeder.loads) {
    if (load.zip[2] !== 1) log.warn('load[s] with ZIP shares', load, 'Kept, though runpp_3ph takes constant power.');
  }
  for (const row of live('trafo3w')) {
    log.warn('three-winding transformer[s] in an unbalanced net', row, 'All three are taken to be grounded wyes.');
  }
}
