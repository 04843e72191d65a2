// The panels and the editor together. The tests of the results run in order, on one solve.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { NETWORK, SMALL, STUDY } from '../extension/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

// The load draws no vars, so the bank can only add to the losses.
const BANK = 'capacitor C at 3 q=300 kvar // switched\n';
const workbench = useWorkbench({
  files: {
    'network.feeder': NETWORK,
    'study.feeder': `include "network.feeder"\n${BANK}${STUDY}`,
    'small.feeder': SMALL,
  },
});

const button = (name: string) => workbench().results.getByRole('button', { name, exact: true }).first();
const notice = () => workbench().results.locator('.notice').innerText();
const verdict = () => workbench().results.locator('.verdict').innerText();
const position = () => workbench().page.locator('[id="status.editor.selection"]').innerText();
const tab = (name: string) => workbench().page.getByRole('tab', { name: new RegExp(`^${name}`) });

test('a click on a name reveals its line, also in an included file', async () => {
  expect(await workbench().optimize('study.feeder')).toBe('Optimal');
  await button('T1').click();
  await expect.poll(() => workbench().textOf('network.feeder')).toContain('ltc T1');
  await expect.poll(position).toMatch(/Ln 2, .*selected/);
});

test('the panel tells when an included text has changed, and when that is undone', async () => {
  const { keyboard } = workbench().page;
  await keyboard.press('End');
  await keyboard.insertText(' fixed ');
  await expect.poll(notice).toContain('The text has changed');
  expect(await button('Apply to file').isDisabled()).toBe(true);
});

test('an Apply that gets past the page is refused while the text has changed', async () => {
  const { page } = workbench();
  // As a click does that comes before the page has heard of the change.
  await button('Apply to file').evaluate((apply: HTMLButtonElement) => {
    apply.disabled = false;
    apply.click();
  });
  await page.locator('.notifications-toasts').getByText('Nothing was applied: the text has changed').waitFor();
  expect(await workbench().textOf('network.feeder')).not.toContain('tap=');
  await workbench().command('Notifications: Clear All Notifications');
  await tab('network.feeder').click();
  await workbench().command('File: Revert File');
  await expect.poll(notice).toBe('');
});

test('Apply writes into both files, and one Undo takes it all back', async () => {
  const { page } = workbench();
  await button('Apply to file').click();
  await expect.poll(notice).toContain('now in the text');
  await expect.poll(() => workbench().textOf('network.feeder')).toContain('step=0.625 % tap=8');
  await tab('study.feeder').click();
  await expect.poll(() => workbench().textOf('study.feeder')).toContain('q=300 kvar on=0');
  await page.keyboard.press('Control+z');
  await expect.poll(notice).toBe('');
});

test('Export saves a report beside the feeder', async () => {
  const { page, folder } = workbench();
  await button('Export HTML').click();
  await expect.poll(() => page.locator('.quick-input-box input').inputValue()).toMatch(/study-results\.html$/);
  await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  const path = join(folder, 'study-results.html');
  await expect.poll(() => existsSync(path)).toBe(true);
  expect(readFileSync(path, 'utf8')).toContain('"taps":{"T1":8}');
  // The Explorer reuses its rows as it lists a new file, so a click that comes meanwhile can land on another.
  await page.locator('.explorer-folders-view').getByRole('treeitem', { name: 'study-results.html' }).waitFor();
  await workbench().command('Notifications: Clear All Notifications');
});

test('the results and a what-if outlive being hidden and a reload, and a change on disk is still noticed', async () => {
  const { page, results } = workbench();
  const before = await verdict();
  await results.getByRole('slider', { name: 'Try T1 at' }).fill('3');
  await tab('Results').click();
  await workbench().open('small.feeder');
  await tab('Results').click();
  expect(await verdict()).toBe(before);

  await workbench().reload();
  expect(await verdict()).toBe(before);
  expect(await results.getByRole('slider', { name: 'Try T1 at' }).inputValue()).toBe('3');
  expect(await notice()).toBe('');
  workbench().write('network.feeder', NETWORK.replace('-16..16', '-2..2'));
  await expect.poll(notice).toContain('The text has changed');
  await button('Optimize again').click();
  await expect
    .poll(() => results.getByRole('table', { name: 'Taps' }).locator('td.answer').allInnerTexts())
    .toEqual(['+2']);
  expect(await page.getByRole('tab', { name: 'Results' }).count()).toBe(1);
});

test('Preview follows the typing, keeps the last good diagram, and outlives a reload', async () => {
  const { page, results } = workbench();
  await workbench().closeEditors();
  await workbench().open('small.feeder');
  await workbench().command('Feeder: Preview');
  expect(await workbench().status()).toBe('Limits hold');
  await tab('small.feeder').click();
  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('load More at 3 q=0 kvar p=');
  await expect.poll(() => workbench().status()).toBe('Out of date');
  expect(await results.locator('canvas').count()).toBe(1);
  await page.keyboard.insertText('3000 kW ');
  await expect.poll(() => workbench().status()).toBe('1 limit broken');
  await workbench().command('File: Save');
  await workbench().reload();
  expect(await workbench().status()).toBe('1 limit broken');
});
