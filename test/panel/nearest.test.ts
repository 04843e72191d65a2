import { expect, test } from 'vitest';
import type { Solved } from '../../client/shared/protocol.js';
import { overPeriods } from '../extension/feeders.js';
import { FAR, farVoltagePu, nearestReport, streets } from '../report/nearest-feeders.js';
import { column, openPanel, picture, textOf } from './browser.js';
import { MARKUP } from './feeders.js';

function nearest(text: string): Solved {
  const { feeder, result } = nearestReport(text);
  return { kind: 'solved', feeder, result };
}

const pu = (tap: number) => farVoltagePu(tap).toFixed(4);

test('the nearest settings stand beside the present ones, marked as breaking limits, and can be applied', async () => {
  const { page, lastSent } = await openPanel(nearest(FAR));
  expect(await textOf(page, '.verdict')).toMatch(/^Infeasible .* still break limits: low voltage at 1 bus\./);
  expect(await textOf(page, 'main')).not.toMatch(/optimal/i);
  expect(await textOf(page, 'table[aria-label=Causes] tbody')).toBe(
    `Low voltage at 1 bus beyond line Long 1 load · worst at bus far ${pu(0)} pu ${pu(2)} pu 0.95 pu`,
  );
  expect(await textOf(page, '.cards')).toContain(`Lowest voltage ${pu(2)} pu present ${pu(0)}`);
  expect(await textOf(page, 'section[aria-label=Settings]')).toMatch(/These break limits .* Present Nearest/);
  expect([await column(page, 'Taps', 3), await column(page, 'Taps', 4)]).toEqual([['0'], ['+2']]);
  expect(await page.locator('.pair figcaption').allInnerTexts()).toEqual(['Present (pu)', 'Nearest (pu)']);
  const drawn = await picture(page);
  await page.getByRole('group', { name: 'Settings shown' }).getByRole('button', { name: 'Present' }).click();
  expect(await picture(page)).not.toBe(drawn);
  await page.getByRole('button', { name: 'Apply nearest (breaks limits)' }).click();
  await expect.poll(lastSent).toMatchObject({ type: 'apply', settings: { taps: { Reg: 2 } } });
});

test('a horizon opens at its worst period, has a schedule, and a cause leads back there', async () => {
  const { page, lastSent } = await openPanel(nearest(overPeriods(FAR, 6)));
  expect(await textOf(page, 'output')).toContain('Period 6 of 6');
  await page.getByRole('img', { name: 'Tap schedule' }).waitFor();
  await page.getByRole('slider', { name: 'Period' }).fill('1');
  await expect.poll(() => textOf(page, 'output')).toContain('Period 1 of 6');
  await page.getByRole('button', { name: 'bus far' }).click();
  await expect.poll(() => textOf(page, 'output')).toContain('Period 6 of 6');
  await expect.poll(lastSent).toMatchObject({ type: 'reveal', place: { line: 3 } });
});

test('many causes fit a narrow panel, and names stay text', async () => {
  const { page } = await openPanel(nearest(streets(40).replace('X39', `"${MARKUP}"`)), 420);
  const table = page.getByRole('table', { name: 'Causes' });
  expect(await column(page, 'Causes', 1)).toHaveLength(4);
  expect(await table.innerText()).toContain('service transformer </script>');
  expect(await table.evaluate((node) => node.scrollWidth - node.parentElement!.clientWidth)).toBeLessThanOrEqual(0);
});
