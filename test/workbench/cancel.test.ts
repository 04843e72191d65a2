import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { overPeriods } from '../extension/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const year = overPeriods(readFileSync('examples/137-node.feeder', 'utf8'), 8760);
const workbench = useWorkbench({ files: { 'year.feeder': year } });

test.each(['notification', 'panel'])('Cancel in the %s stops a solve, and the next one succeeds', async (where) => {
  const { page, results } = workbench();
  await workbench().closeEditors();
  await workbench().open('year.feeder');
  await workbench().command('Feeder: Optimize');
  await results.locator('progress[value]').waitFor();
  const holder = where === 'panel' ? results : page.locator('.notification-toast', { hasText: 'Optimizing' });
  await holder.getByRole('button', { name: 'Cancel' }).click();
  expect(await results.locator('.verdict').innerText()).toContain('Cancelled');

  expect(await workbench().optimize('69-node.feeder')).toBe('Optimal');
  expect(await results.locator('.cards').innerText()).toContain('190.05 kW');
});
