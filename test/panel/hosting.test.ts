import { expect, test } from 'vitest';
import type { Solved } from '../../client/shared/protocol.js';
import type { HostingOptions, HostingResult } from '../../server/src/studies/hosting/types.js';
import type { Host } from '../../server/src/studies/run-study.js';
import { hostingOf, ON_THE_GLOBE, SUNNY } from '../hosting/support.js';
import { feederOf } from '../report/support.js';
import { column, openPanel, picture, settled, textOf } from './browser.js';
import { HOSTILE, MARKUP } from './feeders.js';

async function openHosting(text: string, options: HostingOptions, host: Partial<Host> = {}, width = 760) {
  const feeder = feederOf(text);
  const result = await hostingOf(feeder, options, host);
  const outcome: Solved<HostingResult> = { kind: 'solved', feeder, result, options, cancelled: 'shouldStop' in host };
  const panel = await openPanel(undefined, width);
  await panel.post({ type: 'state', state: { study: 'hosting', source: { name: 'test.feeder' }, outcome } });
  await settled(panel.page);
  return panel;
}

test('the diagram is coloured by each of the three answers, and a bus shows the profile at its limit', async () => {
  const { page, lastSent } = await openHosting(ON_THE_GLOBE, { taps: 'all' });
  const pick = (group: string, name: string) =>
    page.getByRole('group', { name: group }).getByRole('button', { name }).click();
  expect(await textOf(page, '.verdict')).toContain('Under the controls, the buses take from 4,720 kW, at far');
  expect(await textOf(page, '.diagram .scale')).toBe('≤ 2,600 20,000 kW, log scale');
  expect(await textOf(page, 'table[aria-label=Capacities] tbody tr:first-child')).toBe(
    'far 2,620 4,720 4,720 4,740 overvoltage at bus far',
  );
  const underControls = await picture(page);
  await pick('Answer shown', 'Fixed taps');
  await expect.poll(() => textOf(page, '.verdict')).toContain('from 2,620 kW');
  const fixed = await picture(page);
  expect(fixed).not.toBe(underControls);
  await pick('Colour by', 'Voltage');
  expect(await picture(page)).not.toBe(fixed);
  await pick('Colour by', 'Capacity');
  expect(await picture(page)).toBe(fixed);

  await pick('Answer shown', 'Optimal settings');
  await page.getByRole('table', { name: 'Capacities' }).getByRole('button', { name: 'far' }).click();
  await expect
    .poll(() => textOf(page, '.hosting-selection'))
    .toBe(
      'Bus far takes 4,720 kW. At 4,740 kW: overvoltage at bus far. It is proven that no setting hosts 4,740 kW. ' +
        'Settings at that size: T -4.',
    );
  expect(await page.locator('.pair figcaption').allInnerTexts()).toEqual(['Today (pu)', 'With 4,720 kW at far (pu)']);
  // 9.6 kV behind 2 ohm, and 4.72 MW.
  expect(await column(page, 'Buses', 2)).toContain(((4.8 + Math.sqrt(4.8 ** 2 + 2 * 4.72)) / 10).toFixed(4));
  expect(await textOf(page, '.diagram .legend')).toContain('Where the limit is reached');
  await page.getByRole('button', { name: 'Export GEOJSON' }).click();
  await expect.poll(lastSent).toEqual({ type: 'export', format: 'geojson' });
});

test('a horizon opens in the period that limits the weakest bus, and plots its day', async () => {
  const { page } = await openHosting(SUNNY, { profile: 'sun' });
  expect(await textOf(page, 'output')).toContain('Period 3 of 4');
  expect(await page.getByRole('button', { name: 'Export GEOJSON' }).count()).toBe(0);
  expect(await page.getByRole('img', { name: 'Capacity against distance' }).locator('circle').count()).toBe(3);
  const day = page.getByRole('img', { name: 'Capacity over the horizon' });
  await day.hover({ position: { x: 80, y: 60 } });
  expect(await page.locator('.tip :is(dt, dd)').allTextContents()).toEqual(['Under the controls', 'it does not run']);
  await page.getByRole('button', { name: 'This period' }).click();
  const noon = await picture(page);
  await page.getByRole('slider', { name: 'Period' }).fill('4');
  expect(await picture(page)).not.toBe(noon);
  await page.getByRole('table', { name: 'Capacities' }).getByRole('button', { name: 'mid' }).click();
  await expect.poll(() => textOf(page, 'output')).toContain('Period 3 of 4');
  expect(await textOf(page, 'section[aria-label=Capacity]')).toContain('Bus mid in each period');
});

test('a cancelled study shows the buses that are done, or says that none is', async () => {
  let polls = 0;
  const some = await openHosting(ON_THE_GLOBE, { taps: 'fixed' }, { shouldStop: () => ++polls > 70 });
  expect(await textOf(some.page, '.verdict')).toMatch(/^Unfinished .* Cancelled\. Fixed taps: [12] of 3 buses done\./);
  const none = await openHosting(ON_THE_GLOBE, {}, { shouldStop: () => true });
  expect(await textOf(none.page, '.verdict')).toContain('No bus is done.');
});

test('names stay text, and a narrow panel does not scroll sideways', async () => {
  const { page } = await openHosting(HOSTILE, { taps: 'all' }, {}, 420);
  await page.getByRole('searchbox', { name: 'Find in the diagram' }).fill('script');
  await expect.poll(() => textOf(page, '.hosting-selection')).toContain(`Bus ${MARKUP} takes`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBeLessThanOrEqual(0);
});
