import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench();

const tabs = (group: number) =>
  workbench().page.locator('.editor-group-container').nth(group).locator('.tab .label-name').allInnerTexts();

test('Optimize without a feeder offers a new one, which can be optimised at once', async () => {
  await workbench().command('Feeder: Optimize');
  await workbench().page.locator('.notifications-toasts').getByRole('button', { name: 'New Feeder' }).click();
  await workbench().clickOptimize();
  expect(await workbench().status()).toBe('Optimal');
});

test('once it is saved, the results lead to the file and bring back no untitled text', async () => {
  const { page, results, folder } = workbench();
  await workbench().command('View: Focus First Editor Group');
  await workbench().command('File: Save');
  const input = page.locator('.quick-input-box input');
  await expect.poll(() => input.inputValue()).toContain(folder);
  await input.fill(join(folder, 'mine.feeder'));
  await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await results.getByText('saved under another name').waitFor();
  await results.getByRole('button', { name: 'Optimize again' }).click();
  await expect.poll(() => tabs(1)).toEqual(['Results: mine.feeder']);
  expect(await tabs(0)).toEqual(['mine.feeder']);
});

test('a view opens beside the text while the results have the focus', async () => {
  await workbench().results.locator('h1').click();
  await workbench().command('Feeder: Show Model');
  await expect.poll(() => tabs(1)).toEqual(['Results: mine.feeder', 'mine.model.txt']);
  await workbench().closeEditors();
});

test('Open Example gives a copy that finds its included network, and the walkthrough optimises it', async () => {
  const { page } = workbench();
  await workbench().command('Feeder: Open Example');
  await page.getByPlaceholder('Open a copy of an example').fill('4-node-rounds-up');
  await page.keyboard.press('Enter');
  await page.locator('.monaco-editor[data-uri$="/feeder-examples/4-node-rounds-up.feeder"]').waitFor();
  // The walkthrough hides the feeder.
  await workbench().command('Welcome: Open Walkthrough...');
  await page.locator('.quick-input-list').getByText('Get Started with Feeder').click();
  await page.getByText('Optimize it', { exact: true }).click();
  await page.locator('.getting-started-step.expanded .monaco-button', { hasText: 'Optimize' }).click();
  const results = page.frameLocator('iframe.webview.ready[src*=feederlang]').frameLocator('#active-frame');
  expect(await results.locator('.badge').innerText()).toBe('Optimal');
  await workbench().closeEditors();
});

test("the extension's page has its pictures, and says how to begin", async () => {
  const { page, results } = workbench();
  await workbench().command('View: Show Extensions');
  await page.locator('.extension-list-item').getByText('Feeder', { exact: true }).click();
  await results.getByText('Feeder: Open Example').waitFor();
  const widths = () =>
    results.locator('img').evaluateAll((all: HTMLImageElement[]) => all.map((it) => it.naturalWidth));
  await expect.poll(async () => Math.min(...(await widths()))).toBeGreaterThan(0);
  expect((await widths()).length).toBeGreaterThan(0);
});
