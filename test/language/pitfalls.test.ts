// Typed input that tripped users of other tools, from the text to the answer. Refusals are in diagnostics.test.ts.
import { expect, it } from 'vitest';
import { solveAndExplain } from '../../server/src/engine/explain/solve-and-explain.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { bestByTryingAll, referenceFlow } from '../engine/reference.js';
import { feederOf, readWith } from './support.js';

function study({
  taps = 'taps=-16..16 step=0.625 %',
  line = 'r=2 ohm x=4 ohm',
  load = 'p=1 MW q=300 kvar',
  more = '',
}) {
  return `source 1 base=12.47 kV
ltc T 1 -> 2 ${taps}
line L 2 -> 3 ${line}
line M 3 -> 4 r=1 ohm x=1 ohm
load D at 4 ${load}
limit voltage 0.95..1.052 pu
${more}`;
}
const solve = (text: string) => solveAndExplain(feederOf(text), {});

// Losses fall as the voltage rises, and 8 steps of 0.625 % are the most that the limit allows.
it.each([
  ['taps=-16..16 step=0.625 %', 8],
  ['taps=-16..16 step=-0.625 %', -8],
  ['taps=1..33 neutral=17 tap=17 step=0.625 %', 25],
])('finds the same ratio with %s', async (taps, tap) => {
  const { status, periods } = await solve(study({ taps }));
  expect([status, periods[0].taps.T]).toEqual(['optimal', tap]);
  expect(periods[0].voltagesPu[2]).toBeCloseTo(1.05, 9);
});

it.each(['r=0 ohm x=0 ohm', 'r=0 ohm x=1e-8 ohm'])('finds the optimum with %s', async (line) => {
  const { status, objective } = await solve(study({ line }));
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(bestByTryingAll(feederOf(study({ line }))), 5);
});

it('gives a verdict on a feeder with nothing to control', async () => {
  const fixed = (load: string) => study({ load }).replace(/ltc.*/, 'line T 1 -> 2 r=0 ohm x=0 ohm');
  expect((await solve(fixed('p=1 MW pf=1'))).status).toBe('optimal');
  expect((await solve(fixed('p=3 MW pf=1'))).status).toBe('infeasible');
});

it.each(['p=20 MW q=6 Mvar', 'p=1000 MW q=300 Mvar'])('refuses the load %s without a NaN', async (load) => {
  const { status, diagnostics } = await solve(study({ load }));
  expect(status).toBe('infeasible');
  expect(diagnostics).toMatchObject([{ code: 'limit-infeasible', message: expect.not.stringContaining('NaN') }]);
});

it('doubts the unit of a load 1,000 times too large', () => {
  expect(readWith(study({ load: 'p=1000 MW pf=1' })).diagnostics).toMatchObject([
    { code: 'value-suspicious', line: 5 },
  ]);
});

it('keeps the limits under AC power flow with a large PV at the far end', async () => {
  const text = study({ load: 'p=50 kW pf=1', more: 'pv S at 4 size=8 MVA p=8 MW\nminimize curtailment' });
  const { status, periods } = await solve(text);
  expect(status).toBe('optimal');
  expect(referenceFlow(feederOf(text), 0, periods[0])?.excess).toBeLessThan(1e-8);
});

it('gets about 490 kvar from a 600 kvar bank rated 13.8 kV on 12.47 kV', () => {
  const text = study({
    line: 'r=0 ohm x=0 ohm',
    load: 'p=0 kW q=0 kvar',
    more: 'capacitor C at 3 q=600 kvar rated=13.8 kV',
  });
  expect(runFlow(feederOf(text)).periods[0].branches.L.qKvar).toBeCloseTo(-600 * (12.47 / 13.8) ** 2, 3);
});
