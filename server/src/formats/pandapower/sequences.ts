// What an unbalanced net adds, as runpp_3ph understands it: the zero sequence, and the transformers' vector groups.
import { ratioAt, type Line, type Source, type Transformer } from '../../network/feeder.js';
import type { Winding } from '../../network/phases.js';
import { baseOhms } from '../../network/segments.js';
import { over, plus, scaled, times, type Complex } from '../../engine/unbalanced/flow/complex.js';
import { shown } from '../import/log.js';
import type { Reading } from './reading.js';
import type { Row } from './row.js';

/** pandapower's voltage factor, by which it turns a short-circuit power into an impedance. */
const VOLTAGE_FACTOR = 1.1;
/** pandapower's factor on the zero-sequence admittance of a zigzag winding. */
const ZIGZAG_FACTOR = 1.1547;
const VECTOR_GROUP = /^(d|[yz]n?)(d|[yz]n?)\d{0,2}$/i;
const AS_POSITIVE = 'The positive-sequence values stand in, which usually understates the unbalance.';

const sideBySide = (a: Complex, b: Complex): Complex => over(times(a, b), plus(a, b));

/** The grid has no impedance in the positive sequence, so a source can have none in the negative. */
export function gridSequences({ log }: Reading, row: Row, baseKv: number): Partial<Source> {
  const [kva, rx, x0x, r0x0] = [
    row.kilo('s_sc_max_mva'),
    ...['rx', 'x0x', 'r0x0'].map((it) => row.optional(`${it}_max`)),
  ];
  if (!kva || rx === undefined || x0x === undefined || r0x0 === undefined) {
    log.warn('source[s] without short-circuit data', row, 'Taken to hold three equal voltages.');
    return {};
  }
  const share = ((VOLTAGE_FACTOR * 100 * 100) / kva).toPrecision(2);
  const why = `That is left out. In runpp_3ph, each 100 kVA of unbalance moves all voltages by up to ${Number(share)} % more.`;
  log.warn('source[s] with a negative-sequence impedance', row, why);
  const x0Ohm = (x0x * VOLTAGE_FACTOR * baseOhms(baseKv, kva)) / Math.hypot(1, rx);
  return { r0Ohm: r0x0 * x0Ohm, x0Ohm };
}

/** `columns` are those of the resistance and the reactance, and `ohms` turns them into the branch's. */
export function seriesSequences({ log }: Reading, row: Row, columns: [string, string], ohms: number): Partial<Line> {
  const [r0, x0] = columns.map((column) => row.optional(column));
  if (r0 !== undefined && x0 !== undefined && (r0 || x0)) return { r0Ohm: r0 * ohms, x0Ohm: x0 * ohms };
  if (row.inService) log.warn('line[s] without a zero-sequence impedance', row, AS_POSITIVE);
  return {};
}

/** The zero-sequence impedance becomes one between the secondary's neutral and ground. */
export function addWindings(reading: Reading, row: Row, transformer: Transformer): void {
  const { log } = reading;
  const stated = row.text('vector_group');
  if (stated === undefined) log.warn('transformer[s] without a vector group', row, 'Taken to be Dyn.');
  const letters = VECTOR_GROUP.exec(stated ?? 'Dyn');
  if (!letters) throw row.fault(`${shown(stated ?? '')} is no vector group`);
  const [high, low] = letters.slice(1).map((winding) => winding.toLowerCase());
  const steps = (((reading.shifts.get(transformer) ?? 0) % 180) + 180) / 30;
  // A grounded secondary that balances its own zero sequence looks, from both sides, like one behind a delta.
  const isBlocking = low.endsWith('n') && (high !== 'yn' || low === 'zn');
  const windings: [Winding, Winding] = [windingOf(isBlocking ? 'd' : high), windingOf(low)];
  const isMixed = windings.filter(({ connection }) => connection === 'delta').length === 1;
  const leads = isMixed && steps % 6 > 3 === transformer.primaryKv >= transformer.secondaryKv;
  Object.assign(transformer, { windings, leads });
  if (!(isMixed ? [1, 5] : [0]).includes(steps % 6)) {
    const why = "The windings' own shift is taken, so one side's unbalance falls on other phases of the other side.";
    log.warn('transformer[s] whose shift_degree does not fit the windings', row, why);
  }
  if (!['dyn', 'yzn'].includes(high + low) && (high + low).includes('n')) {
    const why = 'The zero sequence is only approximate, since the core carries none of it here.';
    log.warn('grounded transformer[s] other than Dyn and Yzn', row, why);
  }
  if (!low.endsWith('n')) return;
  const { rPu, xPu } = transformer;
  const ohms = presentOhms(transformer);
  const zero = zeroImpedanceOf(reading, row, transformer, high + low);
  const [rn, xn] = ['rn_ohm', 'xn_ohm'].map((column) => row.optional(column) ?? 0);
  if (rn || xn) {
    const why = "It is put between the secondary's neutral and ground. runpp_3ph counts only a third of it.";
    log.warn('transformer[s] with a neutral impedance', row, why);
  }
  // Less is the noise of single precision.
  const third = (own: number, positive: number): number =>
    Math.abs(own - positive) < 1e-6 * Math.abs(positive) ? 0 : ((own - positive) * ohms) / 3;
  Object.assign(windings[1], { rGroundOhm: rn + third(zero.re, rPu), xGroundOhm: xn + third(zero.im, xPu) });
}

function windingOf(letters: string): Winding {
  return { connection: letters === 'd' ? 'delta' : letters.endsWith('n') ? 'wye' : 'ungrounded' };
}

/** As the secondary sees it, per unit on the transformer's size. pandapower's model is a T with the core as its stem. */
function zeroImpedanceOf(reading: Reading, row: Row, { rPu, xPu }: Transformer, group: string): Complex {
  const [stated, statedR] = [row.optional('vk0_percent'), row.optional('vkr0_percent')];
  if (stated === undefined) reading.log.warn('transformer[s] without vk0_percent', row, AS_POSITIVE);
  const [z, r] = [stated ? stated / 100 : Math.hypot(rPu, xPu), statedR ? statedR / 100 : rPu];
  if (Math.abs(z) < r) throw row.fault('vk0_percent is less than vkr0_percent');
  const leakage = { re: r, im: Math.sign(z) * Math.sqrt(z ** 2 - r ** 2) };
  const [ratio, rx = 0, share] = [coreRatioOf(reading, row), row.optional('mag0_rx'), row.optional('si0_hv_partial')];
  if (!ratio || !share) return leakage;
  const core = scaled({ re: rx, im: 1 }, (z * ratio) / Math.hypot(1, rx));
  const [high, low] = [scaled(leakage, share), scaled(leakage, 1 - share)];
  if (group === 'yyn') return plus(low, core);
  if (group !== 'yzn') return plus(low, sideBySide(high, core));
  if (reading.net.value('sn_mva') !== 1) {
    const why = "In runpp_3ph their zero sequence depends on the net's sn_mva. This is the one for an sn_mva of 1.";
    reading.log.warn('Yzn transformer[s]', row, why);
  }
  return scaled(plus(low, core), 1 / ZIGZAG_FACTOR);
}

function coreRatioOf({ net, log }: Reading, row: Row): number | undefined {
  const value = row.optional('mag0_percent');
  const [major, minor] = net.version;
  if (!value || !(major < 3 || (major === 3 && minor < 4))) return value && value / 100;
  const why =
    'mag0_percent is read as a ratio, as it was then. Later versions read a percentage, and give other results.';
  log.warn('transformer[s] saved before pandapower 3.4', row, why);
  return value;
}

/** A neutral cannot have a negative resistance. What the zero sequence lacks moves into a line that only it passes freely. */
export function liftNeutrals(reading: Reading): void {
  const { feeder, buses, log } = reading;
  for (const branch of [...feeder.branches]) {
    if (branch.kind !== 'transformer' || !branch.windings) continue;
    const { name, place, to } = branch;
    const [{ rGroundOhm = 0 }, bus] = [branch.windings[1], buses.get(to)];
    if (rGroundOhm >= 0 || !bus) continue;
    branch.windings[1].rGroundOhm = 0;
    if (branch.open) continue;
    const rOhm = -3 * rGroundOhm;
    branch.rPu = Math.max(0, branch.rPu - rOhm / presentOhms(branch));
    branch.to = reading.addInnerBus(`${name}_lv`, bus).name;
    feeder.branches.push({
      kind: 'line',
      name: reading.claim(`${name}_r`),
      place,
      from: branch.to,
      to,
      rOhm,
      xOhm: 0,
      r0Ohm: 0,
    });
    const how = 'The difference is written as a line from a new bus.';
    log.change('transformer[s] with less resistance in the zero sequence', branch, how);
  }
}

/** The base of its impedance, as the secondary sees it at the present tap. */
function presentOhms({ sizeKva, secondaryKv, tapChanger: changer, tapSide }: Transformer): number {
  const ratio = changer && tapSide === 'secondary' ? ratioAt(changer, changer.tap) : 1;
  return baseOhms(secondaryKv * ratio, sizeKva);
}
