import { expect, test, vi } from 'vitest';
import { TABLE } from '../import/support.js';
import { useWorkbench } from './harness/use-workbench.js';

const workbench = useWorkbench({ files: { 'town.csv': TABLE } });

async function importTown(baseKv: string) {
  const { page } = workbench();
  const item = page.getByRole('menuitem', { name: 'Feeder: Import' });
  // The menu has the item only once the workbench has read the extension's manifest.
  await vi.waitFor(
    async () => {
      await page.keyboard.press('Escape');
      await page.getByRole('treeitem', { name: 'town.csv' }).click({ button: 'right' });
      await item.waitFor({ timeout: 3000 });
    },
    { timeout: 60_000 },
  );
  // A menu ignores clicks for a moment after it opens.
  await item.click({ delay: 300 });
  await page.getByText('What is the nominal voltage').waitFor();
  await page.locator('.quick-input-box input').fill(baseKv);
  await page.keyboard.press('Enter');
}

const shown = () => workbench().page.locator('.editor-instance .view-lines').first().innerText();

test('Import in the Explorer asks for the voltage, and asks again before it overwrites', async () => {
  await importTown('10');
  await expect.poll(shown, { timeout: 30_000 }).toMatch(/base=10\skV/);
  await importTown('20');
  await workbench().page.getByRole('button', { name: 'Overwrite' }).click();
  await expect.poll(shown, { timeout: 30_000 }).toMatch(/base=20\skV/);
});
