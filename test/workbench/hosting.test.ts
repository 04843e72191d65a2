import { expect, test } from 'vitest';
import { useWorkbench } from './harness/use-workbench.js';

/** The far end reaches 10.5 kV at 2,625 kW, or at 4,725 kW with the regulator at its lowest tap. */
const LINE = `bus far x=1 y=0
source s base=10 kV
ltc T s -> r taps=-4..4 step=1 %
line L r -> far r=2 ohm x=0 ohm
limit voltage 0.95..1.05 pu
`;

const workbench = useWorkbench({ files: { 'line.feeder': LINE } });

test('Hosting Capacity shows its answers in the panel, and in a hover on a bus', async () => {
  const { page, results } = workbench();
  await workbench().open('line.feeder');
  await workbench().command('Feeder: Hosting Capacity');
  expect(await workbench().status()).toBe('Hosting capacity');
  const row = results.getByRole('table', { name: 'Capacities' }).getByRole('row', { name: /^far/ });
  expect(await row.innerText()).toMatch(/2,620\s+4,720/);
  await row.getByRole('button', { name: 'far' }).click();
  await page.locator('.view-line', { hasText: /^bus\sfar/ }).click({ position: { x: 45, y: 8 } });
  await workbench().command('Show or Focus Hover');
  const hover = page.locator('.monaco-hover', { hasText: 'hosting study' });
  expect(await hover.innerText()).toContain('Fixed taps: hosts 2,620 kW of generation');
  await workbench().screenshots('hosting', ['light']);
});
