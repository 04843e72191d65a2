import { expect, test } from 'vitest';
import { NETWORK, STUDY } from '../extension/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({
  trusted: false,
  files: {
    'network.feeder': NETWORK,
    '../network.feeder': NETWORK,
    'bad.feeder': NETWORK.replace('ohm', 'kW'),
    'inside.feeder': `include "network.feeder"\n${STUDY}`,
    'outside.feeder': `include "../network.feeder"\n${STUDY}`,
  },
});

test('in Restricted Mode a file inside the workspace is included', async () => {
  expect(await workbench().optimize('inside.feeder')).toBe('Optimal');
});

test('in Restricted Mode a file outside it is refused', async () => {
  expect(await workbench().optimize('outside.feeder')).toBe('Not solved');
  expect(await workbench().results.locator('.problems').innerText()).toContain('outside the workspace');
});

test('once the workspace is trusted, the editor checks the text and any file is included', async () => {
  const { page } = workbench();
  await workbench().command('Workspaces: Manage Workspace Trust');
  await page
    .getByRole('button', { name: /^Trust\b/ })
    .first()
    .click();
  await page.locator('.statusbar-item', { hasText: 'Restricted Mode' }).waitFor({ state: 'detached' });
  await workbench().open('bad.feeder');
  await page.locator('.squiggly-error').first().waitFor();
  expect(await workbench().optimize('outside.feeder')).toBe('Optimal');
});
