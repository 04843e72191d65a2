import { expect, test } from 'vitest';
import type { Solved } from '../../client/shared/protocol.js';
import type { TuneDigest } from '../../server/src/present/tuning/digest.js';
import { CONTROLS, DAY, LINE, tunedReport } from '../tune/feeders.js';
import { column, openPanel, settled, textOf } from './browser.js';
import { MARKUP } from './feeders.js';

async function openTuning(text: string, options = {}) {
  const { feeder, result } = await tunedReport(text, options);
  const outcome: Solved<TuneDigest> = { kind: 'solved', feeder, result };
  const panel = await openPanel(undefined);
  await panel.post({ type: 'state', state: { study: 'tune', source: { name: 'test.feeder' }, outcome } });
  await settled(panel.page);
  return { ...panel, result };
}

test('a day shows the sheet, the three side by side and the charts, and Apply sends the settings', async () => {
  const { page, post, lastSent, result } = await openTuning(LINE + DAY + CONTROLS);
  expect(await textOf(page, '.verdict')).toMatch(/Demand is [\d,.]+ kWh, down .* today\..*Proven: every combination/);
  const { setpointVolts } = result.controls.T1 as { setpointVolts: number };
  expect(await textOf(page, 'table[aria-label="Settings of T1"] tbody')).toMatch(
    new RegExp(`^Set-point 124.0 V ${setpointVolts.toFixed(1)} V Band 2.0 V 2.0 V R 1.0 V`),
  );
  expect(await textOf(page, 'table[aria-label="Side by side"] thead')).toContain('Figure Today Tuned Ideal');
  expect(Number((await column(page, 'Side by side', 3))[0].replace(',', ''))).toBeCloseTo(result.objective!, 1);
  expect(await page.locator('.positions figcaption').allInnerTexts()).toEqual(['Tap of T1', 'Tap of T2', 'Steps of C']);
  expect(await page.getByRole('img', { name: 'Tap of T1' }).locator('[aria-label=line] path').count()).toBe(3);

  const apply = page.getByRole('button', { name: 'Apply to file' });
  await apply.click();
  await expect.poll(lastSent).toEqual({ type: 'applyControls', controls: result.controls });
  await post({ type: 'freshness', freshness: 'changed' });
  expect(await apply.isDisabled()).toBe(true);
  await page.getByRole('button', { name: 'Print' }).click();
  await expect.poll(lastSent).toEqual({ type: 'print' });

  expect(await page.getByText('Entered by').isVisible()).toBe(false);
  await page.emulateMedia({ media: 'print' });
  expect(await page.locator('h2:visible').allInnerTexts()).toEqual(['Settings sheet', 'Side by side', 'Study record']);
  expect(await page.getByText('Entered by').isVisible()).toBe(true);
  expect(await page.locator('button:visible').count()).toBe(0);
});

test('the nearest settings over a range of load are marked, also on paper, and names stay text', async () => {
  const text = LINE.replace('0.95..1.05', '0.99..1.01').replace('ltc T2', `ltc ${JSON.stringify(MARKUP)}`);
  const { page } = await openTuning(text, { skipIdeal: true, load: [80, 100] });
  expect(await page.getByRole('button', { name: 'Apply nearest (breaks limits)' }).count()).toBe(1);
  expect(await textOf(page, 'section[aria-label="Over the range of load"]')).toContain('100 %');
  expect(await page.locator('img').count()).toBe(0);
  await page.emulateMedia({ media: 'print' });
  expect(await textOf(page, '.verdict .warning')).toMatch(/at 100 % load the controls can rest with bus \d/);
  expect(await textOf(page, '.sheet')).toContain('Nearest settings, which can break limits');
  expect(await textOf(page, '.sheet')).toContain(`${MARKUP} new control`);
});
