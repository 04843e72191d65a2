import { expect, test } from 'vitest';
import { flowReport } from '../../server/src/studies/flow/text.js';
import { solveReport } from '../../server/src/studies/optimize/text.js';
import type { SolveResult } from '../../server/src/engine/core/result.js';
import { runFlow } from '../../server/src/engine/run-flow.js';
import { solveFeeder } from '../../server/src/engine/solve.js';
import { feederOf } from '../language/support.js';

// 10 kV to neutral behind 1 ohm, so V (10 − V) = 0.9 in kV and MW: phase b is at 9.909 kV and carries 90.8 A.
const TEXT = `feeder system=unbalanced
source s base=${10 * Math.sqrt(3)} kV
ltc R s -> r taps=-2..2 step=1 %
line L r -> end r=1 ohm x=0 ohm
load D at end phases=b p=900 kW q=0 kvar
limit voltage 0.995..1.05 pu at end
`;
const subjectOf = (text: string) => ({ file: 'a', feeder: feederOf(text), all: false });

test('the report of a power flow goes by phase', () => {
  const subject = subjectOf(TEXT);
  const result = runFlow(subject.feeder);
  const report = flowReport(subject, result).join('\n');
  expect(report).toContain('from 0.9909 pu at bus end phase b to');
  expect(report).toContain('unbalance is at most 0.30 %, at bus end.');
  expect(report).toMatch(/^bus end phase b +0.9909 pu +below 0.995 pu$/m);
  expect(report).toMatch(/^end +1.0000 +0.9909 +1.0000 +0.30$/m);
  expect(report).toMatch(/^L +908.2 +0.0 +0.0 +90.8 +0.0 /m);
  expect(result.diagnostics[0].message).toBe('Bus end phase b is at 0.991 pu, below the limit of 0.995 pu.');
});

test.each<[Partial<SolveResult>, string]>([
  [{ status: 'optimal', proof: 'enumeration', gap: 0 }, 'every setting was tried'],
  [{ status: 'optimal', proof: 'bound', gap: 5e-5 }, 'is better by more than 0.005 %'],
  [{ status: 'feasible', proof: 'bound', gap: 0.02 }, 'up to 2 % better may exist'],
  [{ status: 'feasible', proof: null, gap: null }, 'not ruled out'],
])('the report of a solve takes its proof from the result, not from the feeder: %j', async (changes, words) => {
  const subject = subjectOf(TEXT);
  expect(solveReport(subject, { ...(await solveFeeder(subject.feeder)), ...changes }).at(-2)).toContain(words);
});
