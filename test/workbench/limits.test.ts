import { expect, test } from 'vitest';
import { OUT_OF_REACH } from '../explain/feeders.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({ files: { 'heavy.feeder': OUT_OF_REACH, 'click.feeder': OUT_OF_REACH } });

/** The text as it is drawn, inlay hints included. */
async function drawn() {
  const text = await workbench().page.locator('.editor-instance .view-lines').first().innerText();
  return text.replace(/\s+/g, ' ');
}
const expectDrawn = () => expect.poll(drawn, { timeout: 60_000 });

test('a limit out of reach gets a squiggle, whose hover says why', async () => {
  const { page } = workbench();
  await workbench().open('heavy.feeder');
  await page.locator('.squiggly-error').waitFor();
  await expectDrawn().toContain('bus 4: 0.803 pu');
  await page.locator('.view-line', { hasText: /limit\svoltage/ }).click({ position: { x: 20, y: 8 } });
  await workbench().command('Show or Focus Hover');
  const hover = page.locator('.monaco-hover .marker');
  expect(await hover.innerText()).toMatch(/Bus 4 reaches at most 0\.919 pu, 0\.031 below this limit/);
  await workbench().screenshots('limits-hover', ['light']);
  await page.keyboard.press('Escape');
});

test('a quick fix clears it, and the optimal tap appears', async () => {
  const { page } = workbench();
  await page.keyboard.press('Control+.');
  await page.locator('.action-widget .focused', { hasText: 'Widen the limit to 0.918..1.05 pu' }).waitFor();
  await page.keyboard.press('Enter');
  await expectDrawn().toContain('optimal tap +16');
  expect(await drawn()).toContain('limit voltage 0.918..1.05 pu at 4');
  expect(await page.locator('.squiggly-error').count()).toBe(0);
  await workbench().screenshots('limits-hints', ['light']);
});

test('a setting turns the voltages off at once', async () => {
  workbench().configure({ 'feeder.inlayHints.voltages': false });
  await expectDrawn().toMatch(/^(?!.*bus 4:).*optimal tap \+16/);
});

test('a fix in the panel edits the text', async () => {
  await workbench().command('File: Save');
  await workbench().closeEditors();
  expect(await workbench().optimize('click.feeder')).toBe('Infeasible');
  await workbench()
    .results.getByRole('button', { name: /^Apply Fix: Widen the limit/ })
    .click();
  await expect.poll(() => workbench().textOf('click.feeder')).toContain('limit voltage 0.918..1.05 pu at 4');
  await expect.poll(() => workbench().results.locator('.notice').innerText()).toContain('The text has changed');
});
