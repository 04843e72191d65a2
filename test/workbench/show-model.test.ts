import { expect, test } from 'vitest';
import { SMALL } from '../extension/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({ files: { 'small.feeder': SMALL }, width: 1700, height: 1100 });

const view = () => workbench().page.locator('.monaco-editor[data-uri^="feeder-model:"]');
// The editor holds its lines in any order, and places them by their offsets.
const shown = () =>
  view()
    .locator('.view-line')
    .evaluateAll((lines: HTMLElement[]) =>
      lines
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent)
        .join(' ')
        .replace(/\s+/g, ' '),
    );
const expectShown = () => expect.poll(shown, { timeout: 60_000 });

test('Show Model opens the equations beside the source', async () => {
  await workbench().open('small.feeder');
  await workbench().command('Feeder: Show Model');
  // 1 ohm of the 51.84 that 7.2 kV and 1000 kVA make, times 1000 kW.
  await expectShown().toContain('(6a) 19.2901 l[L1]');
  expect(await workbench().page.locator('.editor-group-container').count()).toBe(2);
  await workbench().screenshots('show-model', ['light']);
});

test('it follows the typing, and keeps the last model while the text has an error', async () => {
  const { keyboard } = workbench().page;
  await keyboard.press('Control+End');
  await keyboard.type('minimize 2 * ');
  await expectShown().toMatch(/Out of date.*Line 6 has an error.*19\.2901 l\[L1\]/);
  await keyboard.type('losses ');
  await expectShown().toContain('(6a) 38.5802 l[L1]');
  expect(await shown()).not.toContain('Out of date');
});

test('it follows the settings', async () => {
  workbench().configure({ 'feeder.model.taps': 'relaxed' });
  await expectShown().toContain('McCormick envelopes');
  workbench().configure({ 'feeder.model.format': 'lp' });
  await expectShown().toContain('objective: 38.5802');
  const tabs = () => workbench().page.locator('.tabs-container .tab .label-name').allInnerTexts();
  await expect.poll(tabs).toEqual(['small.feeder', 'small.model.lp']);
});

test('it cannot be edited', async () => {
  await view().click();
  await workbench().page.keyboard.type('x');
  await workbench().page.getByText('Cannot edit in read-only editor').first().waitFor();
});
