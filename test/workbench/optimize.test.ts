import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { overPeriods, SMALL } from '../extension/feeders.js';
import { HOSTILE, MARKUP } from '../panel/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({
  files: {
    'year.feeder': overPeriods(readFileSync('examples/137-node.feeder', 'utf8'), 8760),
    'unreachable.feeder': SMALL.replace('0.95..1.051 pu', '1.15..1.2 pu'),
    'names.feeder': HOSTILE,
  },
});

const losses = () => workbench().results.locator('.card').first().innerText();
const taps = () => workbench().results.getByRole('table', { name: 'Taps' }).locator('td.answer').allInnerTexts();

test('the play button optimises the 69-node example, and the methods are compared on request', async () => {
  const { results } = workbench();
  expect(await workbench().optimize('69-node.feeder')).toBe('Optimal');
  expect(await losses()).toMatch(/190\.05 kW\s+present 22[45]\.\d\d$/);
  expect(await taps()).toEqual(['+8', '+6', '0', '+8']);
  await results.getByRole('button', { name: 'Compare methods' }).click();
  expect(await results.getByRole('row', { name: 'Exact search' }).innerText()).toMatch(/Optimal\s+190\.05/);
});

test('the CodeLens optimises the 137-node example', async () => {
  await workbench().closeEditors();
  await workbench().open('137-node.feeder');
  await workbench().page.locator('.codelens-decoration a', { hasText: 'Optimize' }).click();
  expect(await workbench().status()).toBe('Optimal');
  expect(await losses()).toContain('283.42 kW');
  expect(await taps()).toHaveLength(8);
});

test('a limit that cannot be met is explained', async () => {
  expect(await workbench().optimize('unreachable.feeder')).toBe('Infeasible');
  expect(await workbench().results.locator('.problems').innerText()).toMatch(/limit-infeasible at line 5/);
});

test.each(['notification', 'panel'])('Cancel in the %s stops a solve', async (where) => {
  const { page, results } = workbench();
  await workbench().closeEditors();
  await workbench().open('year.feeder');
  await workbench().command('Feeder: Optimize');
  await results.locator('progress[value]').waitFor();
  const holder = where === 'panel' ? results : page.locator('.notification-toast', { hasText: 'Optimizing' });
  await holder.getByRole('button', { name: 'Cancel' }).click();
  expect(await results.locator('.verdict').innerText()).toContain('Cancelled');
});

test('names stay text, in a solve that follows a cancelled one', async () => {
  const { results } = workbench();
  expect(await workbench().optimize('names.feeder')).toBe('Optimal');
  expect(await results.locator('h1').innerText()).toContain(MARKUP);
  expect(await results.locator('img').count()).toBe(0);
  expect(await taps()).toEqual(['+8']);
});
