import { expect, test } from 'vitest';
import { checkLimits } from '../../server/src/engine/explain/check-limits.js';
import { readFeeder } from '../../server/src/language/read.js';
import { BAND, fourNode } from './feeders.js';

const STOPS = 25;
const daily = (kw: number, values: string, ...rest: string[]) =>
  fourNode({ kw, load: 'profile=day' }, BAND, ...rest, 'horizon periods=4', `profile day = [${values}]`);
const BATTERY = 'battery B1 at 4 size=600 kVA energy=600 kWh soc=50 % efficiency=95 %';

test.each([
  ['a budget', daily(1800, '0.1, 1, -0.5, 1', 'limit moves 5'), 8],
  ['a rating', fourNode({ kw: 1500, line: 'rating=150 A' }, BAND), 3],
  ['stored energy', daily(3300, '0.5, 1, 1, 1', BATTERY), 7],
])(
  'wherever the check of %s is stopped, it blames no other limit, and owns up to a looser fix',
  async (_, text, line) => {
    const feeder = readFeeder(text).feeder!;
    let polls = 0;
    const [whole] = (await checkLimits(feeder, { shouldStop: () => ++polls < 0 })).findings;
    expect(whole.diagnostic.message).not.toContain('cut short');
    let looser = 0;
    for (let stop = 1; stop <= STOPS; stop++) {
      let left = Math.round((polls * stop) / STOPS);
      const { verdict, findings } = await checkLimits(feeder, { shouldStop: () => left-- <= 0 });
      if (verdict !== 'unmet') continue;
      const [{ diagnostic, fixes }] = findings;
      expect(diagnostic.line).toBe(diagnostic.message.includes('not known which limit') ? 1 : line);
      if (fixes[0]?.title === whole.fixes[0].title) continue;
      expect(diagnostic.message).toContain('The search was cut short');
      looser++;
    }
    expect(looser).toBeGreaterThan(0);
  },
);
