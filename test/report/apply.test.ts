import { expect, test } from 'vitest';
import { settingChanges, withProperties } from '../../client/src/panel/setting-edits.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { MIXED } from '../panel/feeders.js';
import { feederOf, solvedReport } from './support.js';

test.each([
  ['ltc T a -> b taps=-9..9 step=1 %', { tap: '-3' }, 'ltc T a -> b taps=-9..9 step=1 % tap=-3'],
  ['ltc T a -> b TAP = +2 taps=-9..9 step=1%', { tap: '3' }, 'ltc T a -> b TAP = 3 taps=-9..9 step=1%'],
  [
    'ltc "tap=1" a -> b /* tap=2 */ taps=0..9 fixed',
    { tap: '3' },
    'ltc "tap=1" a -> b /* tap=2 */ taps=0..9 tap=3 fixed',
  ],
  ['capacitor on at q q=1 kvar on=1 fixed', { on: '0' }, 'capacitor on at q q=1 kvar on=0 fixed'],
  ['pv P at a q=0.1 Mvar profile=sun', { output: '5 kW', q: '-2 kvar' }, 'pv P at a q=-2 kvar profile=sun output=5 kW'],
])('%s takes its new setting and keeps the rest', (statement, values, expected) => {
  expect(withProperties(statement, values)).toBe(expected);
});

const CURTAILED = `source 1 base=12.47 kV
line L 1 -> 2 r=8 ohm x=3 ohm
pv P at 2 size=2000 kVA p=2000 kW
limit voltage 0.95..1.03 pu
minimize curtailment
`;

test.each([
  ['every kind of device', MIXED],
  ['an inverter at both its size and the voltage limit', CURTAILED],
])('with %s, the applied text meets the limits at the answer’s losses', async (_, text) => {
  const { feeder, result } = await solvedReport(text);
  const lines = text.split('\n');
  for (const { element, values } of settingChanges(feeder, result.periods[0])) {
    lines[element.place!.line - 1] = withProperties(lines[element.place!.line - 1], values);
  }
  const applied = feederOf(lines.join('\n'));
  const [period] = runFlow(applied).periods;
  expect(period.violations).toEqual([]);
  expect(period.lossesKw / result.periods[0].lossesKw).toBeCloseTo(1, 4);
  expect(settingChanges(applied, period)).toEqual([]);
});
