// Feeders that no OpenDSS script turns into, for the export.
import { emptyFeeder } from '../engine/random-feeder.js';

export const FEATURES = { devices: true, pvs: 2, battery: true };

const PAIRS = ['delta wye', 'wye delta', 'delta delta', 'ungrounded delta', 'delta ungrounded'];
const windingsOf = (pair) => pair.split(' ').map((connection) => ({ connection }));

/** A random feeder as an unbalanced one, with deltas, zero-sequence values and a load between two phases. */
export function rewired(feeder) {
  const branches = feeder.branches.map((branch, i) => {
    if (branch.kind === 'line') return { ...branch, r0Ohm: 2 * branch.rOhm, x0Ohm: 3 * branch.xOhm };
    return branch.kind === 'ltc' ? branch : { ...branch, windings: windingsOf(PAIRS[i % 5]), leads: i % 2 === 0 };
  });
  const inDelta = (devices) => devices.map((device, i) => ({ ...device, connection: i % 2 ? 'wye' : 'delta' }));
  const devices = Object.fromEntries(
    ['loads', 'shunts', 'capacitors', 'pvs'].map((kind) => [kind, inDelta(feeder[kind])]),
  );
  devices.loads[0].phases = 'ca';
  return { ...feeder, system: 'unbalanced', branches, ...devices };
}

const tapChanger = { low: -8, high: 8, step: 0.01, neutral: 0, tap: 5 };
const ends = { from: '0', to: '1' };
const ltc = (phases, more = {}) => ({
  kind: 'ltc',
  name: phases,
  ...ends,
  phases,
  rOhm: 1,
  xOhm: 2,
  tapChanger,
  ...more,
});
const load = (phases, more = {}) => ({
  name: phases,
  bus: '1',
  phases,
  pKw: 30,
  qKvar: 9,
  zip: [0.2, 0.3, 0.5],
  ...more,
});
const plate = { kind: 'transformer', name: 'T', ...ends, sizeKva: 100, rPu: 0.012, xPu: 0.03, ironKw: 0.3 };
const centerTap = { ...plate, phases: 'b', primaryKv: 7.2, secondaryKv: 0.24, windings: windingsOf('wye center-tap') };
const houses = [load('a'), load('ab', { connection: 'delta' })];
const inDelta = { connection: 'delta' };
const unbalanced = (branches, loads, source = {}) => ({
  ...{ ...emptyFeeder(), system: 'unbalanced', branches, loads },
  sources: [{ bus: '0', baseKv: 12.47, voltagePu: 1.01, rOhm: 1, xOhm: 3, r0Ohm: 2, x0Ohm: 7, ...source }],
});

export const WIRINGS = {
  'LTCs side by side': unbalanced([ltc('a'), ltc('cb')], [load('a'), load('bc'), load('ab', inDelta)]),
  'an open delta': unbalanced([ltc('ab', inDelta), ltc('cb', inDelta)], [load('abc', inDelta), load('ca', inDelta)]),
  'a center tap with its core in the middle': unbalanced([{ ...centerTap, tapChanger }], houses),
  'a center tap with taps on its secondary': unbalanced([{ ...centerTap, tapChanger, tapSide: 'secondary' }], houses),
  'a unit between two phases': unbalanced(
    [{ ...plate, phases: 'ca', primaryKv: 12.47, secondaryKv: 0.277, windings: windingsOf('delta wye') }],
    [load('c')],
  ),
  'a source of one phase': unbalanced([ltc('c')], [load('c')], { phases: 'c' }),
  'a source of two phases': unbalanced([ltc('ac')], [load('c'), load('ac', inDelta)], { phases: 'ac' }),
};
