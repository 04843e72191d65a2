import { expect, test } from 'vitest';
import { feederOf } from '../report/support.js';
import { column, openPanel, picture, solved, textOf } from './browser.js';
import { BANK, BANK_KV, BANK_UNBALANCE } from './feeders.js';

const preview = { kind: 'preview' as const, feeder: feederOf(BANK), diagnostics: [] };
// The unloaded phases are fixed, since all their taps tie.
const answer = await solved(BANK.replace(/^ltc R[ac].*/gm, '$& fixed'));
const unbalance = (100 * BANK_UNBALANCE).toFixed(2);

test('each click on regulators side by side goes to the next', async () => {
  const { page, lastSent } = await openPanel(preview);
  const box = (await page.locator('canvas').boundingBox())!;
  const y = box.y + box.height / 2 - 4;
  const tip = () => page.evaluate(() => document.querySelector('.tip:not([hidden]) strong')?.textContent);
  let x = box.x;
  while ((await tip()) !== 'LTC Ra' && x < box.x + box.width) await page.mouse.move((x += 12), y);
  expect(await textOf(page, '.tip')).toContain('Beside it Rb at 0, Rc at 0');
  for (const [name, line] of [
    ['Ra', 3],
    ['Rb', 4],
    ['Rc', 5],
    ['Ra', 3],
  ]) {
    await page.mouse.click(x, y);
    await expect.poll(lastSent).toMatchObject({ type: 'reveal', place: { line } });
    expect(await tip()).toBe(`LTC ${name}`);
  }
});

test('the tables and the tooltips give each phase, and the unbalance', async () => {
  const { page } = await openPanel(preview);
  await page.getByRole('searchbox', { name: 'Filter by name' }).fill('end');
  const cells = await page.getByRole('table', { name: 'Buses' }).locator('td').allInnerTexts();
  expect(cells.slice(0, 5)).toEqual(['end', '1.0000', (BANK_KV / 10).toFixed(4), '1.0000', unbalance]);
  expect(await column(page, 'Buses', 1)).toEqual(['end']);
  const find = page.getByRole('searchbox', { name: 'Find in the diagram' });
  await find.fill('end');
  expect(await textOf(page, '.tip')).toContain(`Unbalance ${unbalance} %`);
  await find.fill('L');
  expect(await textOf(page, '.tip')).toContain(`Current a 0.0, b ${(900 / BANK_KV).toFixed(1)}, c 0.0 A`);
});

test('the profile shows one phase on request, and the diagram the unbalance', async () => {
  const { page } = await openPanel(preview);
  const chart = page.getByRole('img', { name: 'Voltage along the feeder at present' });
  const drawn = () =>
    Promise.all(
      ['answer', 'sun'].map(async (ink) => (await chart.locator(`path[stroke="var(--${ink})"]`).count()) > 0),
    );
  expect(await drawn()).toEqual([true, true]);
  await page.getByRole('group', { name: 'Phase shown' }).getByRole('button', { name: 'b' }).click();
  await expect.poll(drawn).toEqual([false, true]);
  const byVoltage = await picture(page);
  await page.getByRole('button', { name: 'Unbalance', exact: true }).click();
  expect(await picture(page)).not.toBe(byVoltage);
});

test('the legs of a center tap stand under the phase that feeds them', async () => {
  const unit = 'phases=c connection=wye-center-tap size=25 kVA primary=10 kV secondary=216 V r=1 % x=1 %';
  const feeder = feederOf(`${BANK}transformer X end -> home ${unit}\nbus home base=${120 * Math.sqrt(3)} V`);
  const { page } = await openPanel({ ...preview, feeder });
  expect(await textOf(page, '.verdict')).toMatch(/0\.9000 pu at bus home leg [ab]/);
  await page.getByRole('searchbox', { name: 'Filter by name' }).fill('home');
  expect(await textOf(page, 'table[aria-label=Buses] tbody')).toMatch(/^home – – leg a 0\.9000 leg b 0\.9000 –/);
  await page.getByRole('searchbox', { name: 'Find in the diagram' }).fill('home');
  expect(await textOf(page, '.tip')).toMatch(/leg a 0\.9000, leg b 0\.9000 pu.*Center tap on phase c Base 120 V a leg/);
});

test('an answer names its phases, and says what is not proven', async () => {
  const { page, show } = await openPanel(answer);
  expect(await textOf(page, '.verdict')).toMatch(/at bus r phase b\. Proven/);
  expect(await textOf(page, '.cards')).toMatch(new RegExp(`Worst unbalance [\\d.]+ % present ${unbalance}`));
  expect(await column(page, 'Taps', 3)).toEqual(['a', 'b', 'c']);
  await show(
    { ...answer, result: { ...answer.result, status: 'feasible', proof: null, gap: null, bound: null } },
    'second',
  );
  expect(await textOf(page, '.verdict')).toContain('Better ones are not ruled out');
});

test('limits that were not met come first among the problems, and are ringed', async () => {
  const place = { line: 8, column: 1, endLine: 8, endColumn: 2 };
  const diagnostics = [
    { ...place, severity: 'warning' as const, code: 'value-suspicious', message: 'An odd value.' },
    { ...place, severity: 'warning' as const, code: 'limit-unmet', message: 'None was found.', buses: ['end'] },
  ];
  const result = { ...answer.result, status: 'unknown' as const, objective: null, periods: [], diagnostics };
  const { page } = await openPanel({ ...answer, result });
  expect(await textOf(page, '.problems')).toMatch(/^None was found/);
  expect(await textOf(page, '.diagram .legend')).toContain('Named above');
});

test('the status of a bus is in view in a narrow panel', async () => {
  const { page } = await openPanel(await solved(BANK.replace('0.95..1.05', '0.95..1.011')), 500);
  const table = page.getByRole('table', { name: 'Buses' });
  expect(await table.innerText()).toContain('Binding');
  expect(await table.evaluate((node) => node.scrollWidth - node.parentElement!.clientWidth)).toBeLessThanOrEqual(0);
});

test('a preview is at the rest of the controls, and in volts on request', async () => {
  const feeder = feederOf(`${BANK}\nregcontrol Ra setpoint=123 V band=0.5 V`);
  const { page } = await openPanel({ ...preview, feeder });
  expect(await textOf(page, '.verdict')).toContain('Today is where the controls of 1 regulator come to rest');
  await page.getByRole('button', { name: '120 V' }).click();
  await page.getByRole('searchbox', { name: 'Filter by name' }).fill('end');
  const cells = await page.getByRole('table', { name: 'Buses' }).locator('td').allInnerTexts();
  expect(cells.slice(0, 4)).toEqual(['end', '122.40', (12 * BANK_KV).toFixed(2), '120.00']);
});
