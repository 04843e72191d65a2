import { expect, test } from 'vitest';
import { overPeriods, SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const MARKUP = '<img src=x><b>bold</b>';
const workbench = useWorkbench({
  files: {
    'day.feeder': overPeriods(SMALL, 24),
    'unreachable.feeder': SMALL.replace('0.95..1.051 pu', '1.15..1.2 pu'),
    'names.feeder': `feeder "${MARKUP}"\n${SMALL.replace('T1', '__proto__').replaceAll(' 3 ', ` "${MARKUP}" `)}`,
  },
});

const card = (title: string) => workbench().results.locator('.card', { hasText: title }).locator('.figure').innerText();
const taps = () => workbench().results.getByRole('table', { name: 'Taps' }).locator('td.answer').allInnerTexts();

test('the play button optimises the 69-node example', async () => {
  const { results } = workbench();
  expect(await workbench().optimize('69-node.feeder')).toBe('Optimal');
  expect(await card('Losses after')).toBe('190.05 kW');
  expect(await card('Losses before')).toMatch(/^22[45]\.\d\d kW$/);
  expect(await taps()).toEqual(['+8', '+6', '0', '+8']);
  await results.locator('svg[aria-label="Voltage along the feeder"]').waitFor();
  // In the order of the text, T3 comes third and stays near 0; in the order of the tree it comes last.
  expect(await results.getByRole('table', { name: 'SBTA iterations' }).innerText()).toMatch(/\+8, \+\d, \S?[01], \+\d/);
});

test('the CodeLens optimises the 137-node example', async () => {
  await workbench().closeEditors();
  await workbench().open('137-node.feeder');
  await workbench().page.locator('.codelens-decoration a', { hasText: 'Optimize' }).click();
  expect(await workbench().status()).toBe('Optimal');
  expect(await card('Losses after')).toBe('283.42 kW');
  expect(await taps()).toHaveLength(8);
});

test('a limit that cannot be met is explained', async () => {
  expect(await workbench().optimize('unreachable.feeder')).toBe('Infeasible');
  expect(await workbench().results.locator('.problems').innerText()).toMatch(/limit-infeasible at line 5/);
});

test('the slider moves through the periods', async () => {
  const { results } = workbench();
  expect(await workbench().optimize('day.feeder')).toBe('Optimal');
  expect(await card('Losses after')).toMatch(/kWh$/);
  await results.locator('svg[aria-label="Tap schedule"]').waitFor();
  const profile = () => results.locator('svg[aria-label="Voltage along the feeder"]').innerHTML();
  const first = await profile();
  await results.getByRole('slider').fill('24');
  expect(await results.locator('output').innerText()).toBe('Period 24 of 24');
  expect(await profile()).not.toBe(first);
});

test('names stay text', async () => {
  const { results } = workbench();
  expect(await workbench().optimize('names.feeder')).toBe('Optimal');
  expect(await results.locator('h1').innerText()).toBe(MARKUP);
  expect(await results.locator('img, b').count()).toBe(0);
  expect(await results.getByRole('row', { name: '__proto__' }).locator('td.answer').innerText()).toBe('+8');
  expect(await card('Losses after')).toBe(`${SMALL_LOSSES_KW.toFixed(2)} kW`);
});

test('the results come back after being hidden, and tell when the text has changed', async () => {
  const { page, results } = workbench();
  await workbench().optimize('4-node.feeder');
  const losses = await card('Losses after');
  const tab = page.getByRole('tab', { name: 'Results: 4-node.feeder' });
  await tab.click();
  await workbench().open('69-node.feeder');
  await tab.click();
  expect(await card('Losses after')).toBe(losses);

  await results.getByRole('button', { name: 'T1' }).click();
  await page.locator('.statusbar-item', { hasText: 'selected' }).waitFor();
  await page.keyboard.press('End');
  await page.keyboard.type(' fixed ');
  await results.getByRole('button', { name: 'Optimize again' }).click();
  await expect.poll(taps).toEqual(['0']);
});
