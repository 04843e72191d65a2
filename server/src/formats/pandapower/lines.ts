import type { Line } from '../../network/feeder.js';
import { baseOhms } from '../../network/segments.js';
import { ImportError } from '../import/log.js';
import { lineOf, transformerOf } from '../import/per-unit.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';
import { seriesSequences } from './sequences.js';
import type { Switches } from './switches.js';

/** Converted cases have 99999 kA for no limit. */
const UNLIMITED_A = 1e6;
/** pandapower's rise of resistance for each kelvin above 20 °C. */
const USUAL_ALPHA = 0.004;

export function addLines(reading: Reading, switches: Switches): void {
  const hertz = reading.net.has('f_hz') ? reading.net.value('f_hz') : 50;
  if (typeof hertz !== 'number' || !(hertz > 0)) throw new ImportError('f_hz must be a positive number.');
  for (const row of reading.net.rows('line')) {
    const [from, to] = [reading.bus(row, 'from_bus'), reading.bus(row, 'to_bus')];
    const [lengthKm, parallel] = [row.number('length_km'), row.positive('parallel', 1)];
    const loading = ((row.optional('df') ?? 1) * (row.optional('max_loading_percent') || 100)) / 100;
    const amperes = (row.kilo('max_i_ka') ?? 0) * parallel * loading;
    const chargingOf = (column: string): number =>
      2e-9 * Math.PI * hertz * (row.optional(column) ?? 0) * lengthKm * parallel;
    const line: Line = {
      kind: 'line',
      ...reading.element(row, 'L'),
      from: from.name,
      to: to.name,
      rOhm: (row.number('r_ohm_per_km') * warming(reading, row) * lengthKm) / parallel,
      xOhm: (row.number('x_ohm_per_km') * lengthKm) / parallel,
      bSiemens: chargingOf('c_nf_per_km'),
      gSiemens: 1e-6 * (row.optional('g_us_per_km') ?? 0) * lengthKm * parallel,
      lengthKm,
      rating: amperes > 0 && amperes < UNLIMITED_A ? { value: amperes, unit: 'A' } : undefined,
    };
    if (reading.isUnbalanced) {
      Object.assign(line, seriesSequences(reading, row, ['r0_ohm_per_km', 'x0_ohm_per_km'], lengthKm / parallel));
      if (row.optional('c0_nf_per_km') !== undefined) line.b0Siemens = chargingOf('c0_nf_per_km');
      if ((row.optional('g0_us_per_km') ?? 0) !== (row.optional('g_us_per_km') ?? 0) && row.inService) {
        reading.log.warn(
          'line[s] with another leakage in the zero sequence',
          row,
          'g_us_per_km holds for all sequences.',
        );
      }
    }
    if (from.baseKv === to.baseKv || !row.inService) switches.connect('l', row, line, [from, to]);
    else {
      const { name, place, rOhm, xOhm, bSiemens, gSiemens } = line;
      const what = 'line[s] between buses of different nominal voltages';
      if (bSiemens || gSiemens) reading.log.refuse(what, row, 'Correct vn_kv, or use a transformer.');
      else reading.log.warn(what, row, 'Written as transformers, which is how pandapower treats them.');
      const ohms = baseOhms(from.baseKv, 1000);
      const values = { r: rOhm / ohms, x: xOhm / ohms, baseKva: 1000, fromKv: from.baseKv, toKv: to.baseKv };
      const rating = line.rating && ({ value: Math.sqrt(3) * from.baseKv * line.rating.value, unit: 'kVA' } as const);
      switches.connect('l', row, transformerOf({ name, place, from: from.name, to: to.name, rating }, values), [
        from,
        to,
      ]);
    }
  }
}

function warming({ net }: Reading, row: Row): number {
  if (net.option('consider_line_temperature') !== true) return 1;
  const alpha = row.hasColumn('alpha') ? (row.optional('alpha') ?? 0) : USUAL_ALPHA;
  return 1 + alpha * (row.number('temperature_degree_celsius') - 20);
}

export function addImpedances(reading: Reading): void {
  const { feeder, log } = reading;
  for (const row of reading.net.rows('impedance')) {
    const [from, to] = [reading.bus(row, 'from_bus'), reading.bus(row, 'to_bus')];
    const open = !row.inService || !from.inService || !to.inService;
    const ends = { ...reading.element(row, 'Z'), from: from.name, to: to.name, open };
    const [r, x, baseKva] = [row.number('rft_pu'), row.number('xft_pu'), 1000 * row.positive('sn_mva')];
    const values = { r, x, baseKva, fromKv: from.baseKv, toKv: to.baseKv };
    const branch = from.baseKv === to.baseKv ? lineOf(ends, values) : transformerOf(ends, values);
    feeder.branches.push(branch);
    if (open) continue;
    if (reading.isUnbalanced && branch.kind === 'line') {
      Object.assign(branch, seriesSequences(reading, row, ['rft0_pu', 'xft0_pu'], baseOhms(from.baseKv, baseKva)));
    }
    const differs = (column: string, other: string): boolean =>
      (row.optional(column) ?? row.optional(other)) !== row.optional(other);
    const pairs = [
      ['rtf0_pu', 'rft0_pu'],
      ['xtf0_pu', 'xft0_pu'],
      ...['gf', 'bf', 'gt', 'bt'].map((it) => [`${it}0_pu`, `${it}_pu`]),
    ];
    if (reading.isUnbalanced && pairs.some(([column, other]) => differs(column, other))) {
      log.warn('impedance[s] with further zero-sequence values', row, 'Only rft0_pu and xft0_pu are read.');
    }
    if ((row.optional('rtf_pu') ?? r) !== r || (row.optional('xtf_pu') ?? x) !== x) {
      log.refuse('impedance[s] with another value in each direction', row, 'A branch has one impedance.');
    }
    for (const [end, bus] of Object.entries({ f: ends.from, t: ends.to })) {
      const [g, b] = [row.optional(`g${end}_pu`) ?? 0, row.optional(`b${end}_pu`) ?? 0];
      if (!g && !b) continue;
      feeder.shunts.push({ ...reading.element(row, 'Z', `_${end}`), bus, pKw: g * baseKva, qKvar: -b * baseKva });
      log.change(
        'admittance[s] at the end of an impedance',
        row,
        'Each is written as a shunt, whose power is no loss.',
      );
    }
  }
}
