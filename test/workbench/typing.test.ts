import { expect, test } from 'vitest';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({ files: { 'typed.feeder': 'source 1 base=12 kV\n' } });

/** Types on a new last line, and waits until the suggestion that Enter would take is this one. */
async function typeUntilOffered(text: string, label: string) {
  const { page } = workbench();
  await page.keyboard.press('Control+End');
  await page.keyboard.type(text, { delay: 100 });
  const chosen = page.locator('.suggest-widget.visible .monaco-list-row.focused .label-name');
  await expect.poll(() => chosen.innerText(), { timeout: 30_000 }).toBe(label);
  // The list is asked for again at each letter.
  await page.waitForTimeout(1000);
}

const text = () => workbench().textOf('typed.feeder');

test('Enter after a unit in another letter case ends the line', async () => {
  await workbench().open('typed.feeder');
  await workbench().page.locator('.codelens-decoration').first().waitFor();
  await typeUntilOffered('shunt S at 1 q=5 kVAR', 'kvar');
  await workbench().page.keyboard.press('Enter');
  await expect
    .poll(() => workbench().page.locator('[id="status.editor.selection"]').innerText())
    .toMatch(/Ln 3, Col 1/);
  expect(await text()).toContain('q=5 kVAR');
});

test('`regu` completes to `ltc`', async () => {
  await typeUntilOffered('regu', 'ltc');
  await workbench().page.keyboard.press('Enter');
  await expect.poll(text).toContain('ltc');
});
