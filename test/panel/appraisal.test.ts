import { expect, test } from 'vitest';
import { column, openPanel, openReport, solved, textOf } from './browser.js';
import { MARKUP } from './feeders.js';

/** Each load is behind one resistance, so V (V₀ − V) = P R. The spur has a hundredth of the losses. */
const SPUR = `source s base=10 kV
ltc Reg s -> r taps=-10..10 step=1 %
line Long r -> far r=2 ohm x=0 ohm
load Farm at far p=1000 kW q=0 kvar
ltc Spur s -> q taps=-10..10 step=1 %
line Short q -> near r=0.02 ohm x=0 ohm
load Barn at near p=1000 kW q=0 kvar
`;
const lossesKw = (tap: number) => 8000 / (10 + tap / 10 + Math.sqrt((10 + tap / 10) ** 2 - 8)) ** 2;

test('the changes are ranked by their worth, and the fewest can be applied', async () => {
  const { page, lastSent } = await openPanel(await solved(`${SPUR}limit voltage 0.95..1.05 pu`, { method: 'search' }));
  expect(await textOf(page, '.cards')).toMatch(/Losses .* Demand 2,0\d\d\.\d\d kW present 2,0/);
  expect(await column(page, 'What each change is worth', 1)).toEqual(['Reg', 'Spur']);
  const [worth] = await column(page, 'What each change is worth', 4);
  expect(parseFloat(worth)).toBeCloseTo(lossesKw(0) - lossesKw(5), 2);
  expect(await textOf(page, '.load-range')).toContain('from 0 % to at least 300 % of the stated load');
  await page.getByRole('button', { name: 'Apply the fewest changes' }).click();
  await expect.poll(lastSent).toMatchObject({ type: 'apply', settings: { taps: { Reg: 5, Spur: 0 } } });
});

test('a bus without a limit is in the headline, and its fix applies with a click until the text changes', async () => {
  const { page, post, lastSent } = await openPanel(await solved(SPUR, { method: 'search' }));
  expect(await textOf(page, '.badge.open')).toBe('Optimal, with a bus at 1.0600 pu');
  expect(await textOf(page, '.caution')).toContain('bus r is at 1.0600 pu');
  const fix = page.getByRole('button', { name: /^Apply Fix: Limit the buses that have no limit/ });
  await fix.click();
  const limit = { lowPu: 0.9, highPu: 1.058, at: 'all' };
  await expect.poll(lastSent).toMatchObject({ type: 'fix', changes: [{ kind: 'limit', limit }] });
  await post({ type: 'freshness', freshness: 'changed' });
  expect(await fix.isDisabled()).toBe(true);
});

test('a narrow report has no buttons for fixes, and names stay text', async () => {
  const page = await openReport(SPUR.replace('ltc Reg', `ltc "${MARKUP}"`), 420);
  expect(await textOf(page, '.problems >> nth=0')).toContain('Fix: Limit the buses');
  expect(await page.getByRole('button', { name: /^Apply/ }).count()).toBe(0);
  expect(await textOf(page, '.fewest')).toContain('</script>');
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
});

test('every bus that fails can be listed', async () => {
  const lines = Array.from({ length: 12 }, (_, i) => `line L${i} b${i} -> b${i + 1} r=${i ? 0.01 : 8} ohm x=0 ohm`);
  const text = `source b0 base=10 kV\n${lines.join('\n')}\nload D at b12 p=1000 kW q=0 kvar\nlimit voltage 0.95..1.05 pu`;
  const { page, lastSent } = await openPanel(await solved(text, { method: 'search' }));
  await page.getByRole('button', { name: 'and 4 others' }).click();
  expect(await page.locator('.problems .buses button').count()).toBe(12);
  await page.getByRole('button', { name: /^Apply Fix: Add a regulator on line L0/ }).click();
  await expect.poll(lastSent).toMatchObject({ type: 'fix', changes: [{ kind: 'regulator', element: { name: 'L0' } }] });
});
