import { expect, test } from 'vitest';
import { SMALL } from '../extension/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({ files: { 'bad.feeder': SMALL.replace('r=1 ohm', 'r=1 kW') } });

test('a wrong unit gets a squiggle', async () => {
  await workbench().open('bad.feeder');
  await workbench().page.locator('.squiggly-error').first().waitFor();
  await workbench().page.keyboard.press('F8');
  expect(await workbench().page.locator('.marker-widget .message').innerText()).toMatch(/ohm/);
});

test('Optimize shows the error with its line and column, and a click goes there', async () => {
  expect(await workbench().optimize('bad.feeder')).toBe('Not solved');
  const link = workbench().results.getByRole('button', { name: /^line 3, column \d+$/ });
  await link.click();
  const position = workbench().page.locator('[id="status.editor.selection"]');
  await expect.poll(() => position.innerText()).toMatch(/Ln 3, .*selected/);
});
