// The report as a study record: what it names, its order, a pinned result, and paper.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import type { PageMessage } from '../../client/shared/protocol.js';
import { MODEL, NETWORK, SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { folderOf } from '../library/feeders.js';
import { column, openPanel, openReport, picture, settled, solved, textOf, visit } from './browser.js';

const DAY = `${NETWORK}horizon periods=3 step=1 h
profile homes = [0.5, 1, 0.25]
profile sun = [0, 0.5, 1]
load D3 at 3 p=1000 kW q=0 kvar profile=homes
pv P3 at 3 size=200 kVA p=200 kW profile=sun fixed
limit voltage 0.95..1.051 pu
`;
const LONG_NAME = 'bank_at_the_far_end_of_the_line_';
const BANKS =
  SMALL + Array.from({ length: 12 }, (_, at) => `capacitor ${LONG_NAME}${at} at 3 q=10 kvar fixed\n`).join('');

const cwd = folderOf({ 'Master.dss': MODEL.replace('New Load', 'Redirect Süd.dss\nNew Load'), 'Süd.dss': '! empty\n' });
const feeder = (...args: string[]) =>
  execFileSync(process.execPath, [resolve('dist/cli.cjs'), ...args], { cwd, stdio: 'pipe' });

function reportOf(...args: string[]): Promise<Page> {
  feeder(...args, '--html', 'Bericht für Süd.html');
  return visit(readFileSync(join(cwd, 'Bericht für Süd.html'), 'utf8'), 900);
}

const headings = (page: Page) => page.locator('h2').allInnerTexts();
const rowsOf = async (page: Page, name: string) =>
  (await page.getByRole('table', { name }).locator('tbody tr').allInnerTexts()).map((row) =>
    row.replace(/\s+/g, ' ').trim(),
  );

test.each([
  ['solve', 'Optimization', 'minimize losses'],
  ['flow', 'Power flow', 'A power flow sets nothing'],
  ['tune', 'Tuning', 'minimize losses'],
  ['hosting', 'Hosting capacity', 'The largest size'],
])('the report of %s names its files, its terms and what the import left out', async (study, title, objective) => {
  const page = await reportOf(study, 'Master.dss', '--with', 'limit voltage 0.96..1.04 pu at end');
  expect(await textOf(page, '.byline')).toMatch(
    new RegExp(`^${title} of Master.dss · ${new Date().getFullYear()}-\\d\\d-\\d\\d .* · Feeder ${version}$`),
  );
  const record = await textOf(page, '.record');
  for (const words of ['limit voltage 0.96..1.04 pu at end', objective, 'controls of 1 regulator come to rest'])
    expect(record).toContain(words);
  const checksum = createHash('sha256').update('! empty\n').digest('hex').slice(0, 16);
  expect(await rowsOf(page, 'Source files')).toEqual([expect.stringMatching(/^Master.dss/), `Süd.dss 8 ${checksum}`]);
  expect(await textOf(page, '.assumptions')).toMatch(/Left out: .*monitor.*\(Master.dss, line 7\)/i);
  expect(record).toMatch(study === 'tune' ? /Periods Levels of load: 30 %.*100 %/ : /Periods 1 period of 1 h/);
  await page.emulateMedia({ media: 'print' });
  expect(await page.locator('.record').isVisible()).toBe(true);
});

test('the notes of an earlier import are in the record, and the solver comes last', async () => {
  feeder('import', 'Master.dss', '-o', 'town.feeder');
  const page = await reportOf('solve', 'town.feeder');
  expect(await textOf(page, '.assumptions')).toMatch(/Left out: .*monitor.*noted in town.feeder when it was imported/i);
  expect(await column(page, 'Source files', 1)).toEqual(['town.feeder, imported from Master.dss']);
  const order = await headings(page);
  expect([order[0], ...order.slice(-2)]).toEqual(['Settings', 'Study record', 'How it was solved']);
});

test('each phase has its current, and without ratings nothing is called loading', async () => {
  const page = await openReport(`feeder system=unbalanced
source s base=12.47 kV
line L s -> e r=0.001 ohm x=0 ohm
load A at e phases=a p=720 kW q=0 kvar
load C at e phases=c p=72 kW q=0 kvar`);
  await page.getByRole('button', { name: 'Branches' }).click();
  // 720 kW at 7.2 kV to neutral.
  expect((await rowsOf(page, 'Branches'))[0]).toContain('100.0 0.0 10.0');
  expect(await page.getByRole('button', { name: 'Loading' }).count()).toBe(0);
  await page.getByRole('button', { name: 'Flow', exact: true }).click();
  expect(await textOf(page, '.legend .scale')).toContain('No branch has a rating');
});

test('a day lists every setting and shows its load and sun, and its lowest voltage is not the source', async () => {
  const page = await openReport(DAY);
  expect(await rowsOf(page, 'Moves')).toEqual(['T1 +8 throughout']);
  expect(await column(page, 'Output 1', 2)).toEqual(['0.0', '100.0', '200.0']);
  // The far voltage solves V² − V₀V + PR = 0, with the most net load, 900 kW.
  const lowest = (7560 + Math.sqrt(7560 ** 2 - 4 * 900e3)) / 2 / 7200;
  expect(await textOf(page, '.verdict')).toContain(`from ${lowest.toFixed(4)} pu at bus 3 in period 2`);
  await page.getByRole('img', { name: 'Load and solar (kW)' }).hover();
  expect(await textOf(page, '.tip')).toContain('Nominal load 1,000.0 kW Solar available 100.0 kW');
});

test('the next result stands beside a pinned one', async () => {
  const { page, post, lastSent } = await openPanel(await solved(SMALL));
  await page.getByRole('button', { name: 'Pin' }).click();
  await expect.poll(() => lastSent()?.type).toBe('pin');
  const { pinned } = lastSent() as PageMessage & { type: 'pin' };
  const outcome = await solved(SMALL.replace('1.051', '1.026'));
  const bookmark = { uri: 'test', id: 'second' };
  await post({ type: 'state', state: { study: 'solve', source: { name: 'next.feeder' }, bookmark, outcome, pinned } });
  await settled(page);
  const losses = (1e6 / ((7380 + Math.sqrt(7380 ** 2 - 4e6)) / 2)) ** 2 / 1000;
  expect(await rowsOf(page, 'Figures compared')).toContain(
    `Losses, kW ${SMALL_LOSSES_KW.toFixed(2)} ${losses.toFixed(2)} +${(losses - SMALL_LOSSES_KW).toFixed(3)}`,
  );
  expect(await rowsOf(page, 'Elements compared')).toEqual(['Tap T1 +8 +4 −4']);
  expect(await rowsOf(page, 'Inputs compared')).toEqual([expect.stringMatching(/^Limits .*1\.051 .*1\.026 /)]);
  await page.getByRole('button', { name: 'Unpin' }).click();
  expect(await page.locator('.beside').count()).toBe(0);
  await expect.poll(lastSent).toEqual({ type: 'pin' });
});

test('paper is light and fits A4 and Letter, with every setting; and the screen comes back', async () => {
  const page = await openReport(BANKS, 1300);
  expect((await rowsOf(page, 'Capacitors')).length).toBe(12);
  await page.emulateMedia({ colorScheme: 'dark' });
  const onScreen = await picture(page);
  await page.evaluate(() => dispatchEvent(new Event('beforeprint')));
  const paper = await page.evaluate(() => {
    const { left } = document.querySelector('main')!.getBoundingClientRect();
    const ends = [...document.querySelectorAll('main :is(svg, canvas, table)')].map(
      (it) => it.getBoundingClientRect().right,
    );
    return {
      millimetres: ((Math.max(...ends) - left) * 25.4) / 96,
      ground: getComputedStyle(document.body).backgroundColor,
    };
  });
  // A4 is the narrower, and has margins of 14 mm.
  expect(paper.millimetres).toBeLessThanOrEqual(210 - 28);
  expect(paper.ground).toBe('rgb(255, 255, 255)');
  expect(await page.locator('.settings').ariaSnapshot()).toContain(`${LONG_NAME}11`);
  expect(await page.getByRole('table', { name: /^(Buses|Branches)$/ }).count()).toBe(2);
  await page.evaluate(() => dispatchEvent(new Event('afterprint')));
  expect(await picture(page)).toBe(onScreen);
  for (const format of ['A4', 'Letter'])
    expect((await page.pdf({ format })).toString('latin1').match(/\/Type \/Page\b/g)?.length).toBeLessThanOrEqual(4);
});
