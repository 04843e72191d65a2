import { expect, test } from 'vitest';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench();

test('Optimize without a feeder offers a new one, which can be optimised at once', async () => {
  await workbench().command('Feeder: Optimize');
  await workbench().page.locator('.notifications-toasts').getByRole('button', { name: 'New Feeder' }).click();
  await workbench().clickOptimize();
  expect(await workbench().status()).toBe('Optimal');
  await workbench().command('View: Focus First Editor Group');
  await workbench().command('View: Revert and Close Editor');
  await workbench().closeEditors();
});

test('Open Example gives a copy that finds the network which it includes', async () => {
  const { page } = workbench();
  await workbench().command('Feeder: Open Example');
  await page.getByPlaceholder('Open a copy of an example').fill('4-node-rounds-up');
  await page.keyboard.press('Enter');
  await page.locator('.monaco-editor[data-uri$="/feeder-examples/4-node-rounds-up.feeder"]').waitFor();
  await workbench().clickOptimize();
  expect(await workbench().status()).toBe('Optimal');
});
