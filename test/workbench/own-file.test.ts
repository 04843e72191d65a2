// Studies that start from another tool's file.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { MODEL } from '../extension/feeders.js';
import { TABLE } from '../import/support.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({ files: { '0-Master.DSS': MODEL, '0-town.csv': TABLE, '0-notes.md': 'Notes\n' } });

const byline = () => workbench().results.locator('.byline').first().innerText();
const read = (name: string) => readFileSync(join(workbench().folder, name), 'utf8');

async function fromExplorer(file: string, command: string) {
  const { page } = workbench();
  const item = page.getByRole('menuitem', { name: command, exact: true });
  await vi.waitFor(
    async () => {
      await page.keyboard.press('Escape');
      await page.getByRole('treeitem', { name: file, exact: true }).click({ button: 'right' });
      await page.getByRole('menuitem', { name: 'Feeder', exact: true }).hover({ timeout: 3000 });
      await item.waitFor({ timeout: 3000 });
    },
    { timeout: 60_000 },
  );
  // A menu ignores clicks for a moment after it opens.
  await item.click({ delay: 300 });
}

test('Optimize in the title of a .dss file solves that file, and not the feeder in another tab', async () => {
  await workbench().open('4-node.feeder');
  await workbench().open('0-Master.DSS');
  await workbench().clickOptimize();
  expect(await workbench().status()).toBe('Optimal');
  expect(await byline()).toContain('Optimization of 0-Master.DSS');
  expect(await workbench().results.locator('.apply:visible').count()).toBe(0);
});

test('a study that includes it is started with a click, and its result stands beside the pinned one', async () => {
  const { page, results } = workbench();
  await results.getByRole('button', { name: 'Pin' }).click();
  await results.getByRole('button', { name: 'Start a study' }).click();
  await page.locator('.monaco-editor[data-uri$="/0-Master-study.feeder"]').click();
  expect(read('0-Master-study.feeder')).toMatch(/^include "0-Master.DSS"\n/);
  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('limit voltage 0.95..1.02 pu\n');
  await workbench().clickOptimize();
  await results.getByText('Pinned: Optimization of 0-Master.DSS').waitFor();
  expect(await results.getByRole('table', { name: 'Inputs compared' }).innerText()).toContain('0.95..1.02 pu');
  expect(await results.getByRole('table', { name: 'Source files' }).innerText()).toMatch(
    /0-Master-study.feeder, with changes that were not saved[^]*0-Master.DSS\s/,
  );
  await workbench().screenshots('pinned', ['dark']);
  await results.getByRole('button', { name: 'Unpin' }).click();
  await workbench().command('File: Save All Files');
  await workbench().closeEditors();
  expect(read('0-Master.DSS')).toBe(MODEL);
});

test.each([
  ['Tune Controls', 'Tuning'],
  ['Hosting Capacity', 'Hosting capacity'],
])('%s runs on a model from the Explorer', async (command, title) => {
  await fromExplorer('0-Master.DSS', command);
  expect(await byline()).toContain(`${title} of 0-Master.DSS`);
  await workbench().closeEditors();
});

test('Preview of a table asks for its voltage, and keeps the answer in a study', async () => {
  const { page } = workbench();
  await fromExplorer('0-town.csv', 'Preview');
  await page.getByText('What is the nominal voltage').waitFor();
  await page.locator('.quick-input-box input').fill('20');
  await page.keyboard.press('Enter');
  expect(await workbench().status()).toBe('Limits hold');
  expect(read('0-town-study.feeder')).toMatch(/^include "0-town.csv" base=20 kV\n/);
  await workbench().closeEditors();
});

test('a file that is not in view is named, and among several the user picks', async () => {
  const { page } = workbench();
  await workbench().open('4-node.feeder');
  await workbench().open('0-notes.md');
  await workbench().command('Feeder: Optimize');
  await page
    .locator('.notifications-toasts')
    .getByText('Taking 4-node.feeder, which is open but not in view.')
    .waitFor();
  await workbench().closeEditors();
  for (const name of ['4-node.feeder', '0-Master.DSS', '0-notes.md']) await workbench().open(name);
  await workbench().command('Feeder: Optimize');
  await page.getByPlaceholder('Which file?').fill('Master');
  await page.keyboard.press('Enter');
  expect(await byline()).toContain('of 0-Master.DSS');
});
