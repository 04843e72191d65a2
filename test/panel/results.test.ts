import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { overPeriods, SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { feederOf } from '../report/support.js';
import { column, openPanel, openReport, picture, settled, solved, textOf } from './browser.js';
import { chain, MIXED } from './feeders.js';

const small = await solved(SMALL);
const example = await solved(readFileSync('examples/69-node.feeder', 'utf8'));

/** SMALL's losses in closed form, at any tap and share of its load. */
function smallLossesKw(tap: number, share = 1): number {
  const [sending, watts] = [(1 + 0.00625 * tap) * 7200, 1e6 * share];
  return (watts / ((sending + Math.sqrt(sending ** 2 - 4 * watts)) / 2)) ** 2 / 1000;
}

describe('the answer', () => {
  test('is a sentence with the saving, the extremes and the proof, and then the settings', async () => {
    const { page } = await openPanel(small);
    const saving = (100 * (1 - SMALL_LOSSES_KW / smallLossesKw(0))).toPrecision(3);
    expect(await textOf(page, '.verdict')).toMatch(
      new RegExp(`^Optimal .*down .* kW \\(${saving} %\\).*1.0313 pu at bus 3 to 1.0500 pu at bus 2. Proven`),
    );
    expect([await column(page, 'Taps', 3), await column(page, 'Taps', 4)]).toEqual([['0'], ['+8']]);
  });

  test.each([
    ['feasible', 'Feasible'],
    ['violated', 'Limits broken'],
    ['unknown', 'Not decided'],
  ] as const)('claims no proof when it is %s', async (status, word) => {
    const none = status === 'unknown' && { periods: [], objective: null };
    const { page } = await openPanel({ ...small, result: { ...small.result, status, gap: 0.02, ...none } });
    expect(await textOf(page, '.badge')).toBe(word);
    expect(await textOf(page, 'main')).not.toMatch(/proven|optimal/i);
    expect(await page.locator('header').getByRole('button', { name: 'Apply to file' }).count()).toBe(
      Number(status === 'feasible'),
    );
  });

  test('says so when meeting the limits costs losses, and when there is nothing to set', async () => {
    const { page, show } = await openPanel(await solved(SMALL.replace('step=', 'tap=16 step=')));
    expect(await textOf(page, '.verdict')).toMatch(/Losses are .*, up .* The present settings break the limits/);
    await show(await solved(SMALL.replace('%', '% fixed')), 'second');
    expect(await textOf(page, '.verdict')).toContain('nothing to set');
  });

  test('of a feeder without controls is shown once, with how to add one', async () => {
    const { page } = await openPanel(await solved(chain(3)));
    expect(await textOf(page, '.verdict')).toMatch(/nothing to set.*add a tap changer/);
    expect(await textOf(page, '.cards')).not.toContain('present');
    expect(await page.locator('.pair figure:visible').count()).toBe(1);
    expect(await page.getByRole('button', { name: 'Optimal' }).count()).toBe(0);
  });

  test('explains limits that cannot be met, and leads to the bus', async () => {
    const { page, lastSent } = await openPanel(await solved(SMALL.replace('0.95..1.051 pu', '1.15..1.2 pu at 3')));
    expect(await textOf(page, '.verdict')).toMatch(/^Infeasible It is proven/);
    expect(await textOf(page, '.diagram .legend')).toContain('Named above');
    await page.locator('.problems .buses').getByRole('button', { name: '3' }).click();
    await expect.poll(lastSent).toMatchObject({ type: 'reveal', place: { line: 3 } });
  });

  test('still has a diagram where the power flow has no solution', async () => {
    const { page } = await openPanel(await solved(SMALL.replace('p=1000', 'p=100000')));
    expect(await textOf(page, 'section[aria-label=Diagram]')).toContain('no solution');
    expect(await page.getByRole('region', { name: 'Voltage profile' }).count()).toBe(0);
    expect(await column(page, 'Buses', 2)).toEqual(['–', '–', '–']);
  });
});

describe('a what-if', () => {
  test('is a power flow at the moved tap, which can be applied or reset', async () => {
    const { page, lastSent } = await openPanel(small);
    const before = await picture(page);
    await page.getByRole('slider', { name: 'Try T1 at' }).press('ArrowRight');
    await expect
      .poll(() => textOf(page, '.what-if'))
      .toContain(`1 limit broken Losses ${smallLossesKw(9).toFixed(2)} kW`);
    expect(await picture(page)).not.toBe(before);
    expect(await column(page, 'Buses', 6)).toContain('Too high');
    await page.getByRole('button', { name: 'Apply what-if' }).click();
    await expect.poll(lastSent).toMatchObject({ type: 'apply', settings: { taps: { T1: 9 } } });
    await page.getByRole('button', { name: 'Reset' }).click();
    expect(await picture(page)).toBe(before);
    expect(await page.locator('.what-if').isVisible()).toBe(false);
  });

  test('keeps a usable slider beside a long name', async () => {
    const { page } = await openPanel(await solved(SMALL.replace('T1', '"HV/MV Transformer 0"')), 540);
    expect((await page.getByRole('slider').boundingBox())?.width).toBeGreaterThan(96);
  });

  test('outlives a reload with the rest of the view, but not a new solve', async () => {
    const { page, show } = await openPanel(example);
    await page.getByRole('slider', { name: 'Try T2 at' }).fill('-3');
    for (const name of ['Flow', 'Zoom in', 'Branches']) await page.getByRole('button', { name, exact: true }).click();
    const before = await picture(page);
    await page.reload();
    await show(example);
    expect(await picture(page)).toBe(before);
    expect(await page.getByRole('table', { name: 'Branches' }).count()).toBe(1);
    await show(example, 'second');
    expect(await page.locator('.what-if').isVisible()).toBe(false);
  });
});

describe('a horizon', () => {
  test('is driven by the slider, a click on a chart, and Play', async () => {
    const { page } = await openPanel(await solved(overPeriods(SMALL, 24)));
    expect(await page.getByRole('button', { name: 'Apply to file' }).count()).toBe(0);
    await page.getByRole('button', { name: 'Branches' }).click();
    const profile = () => page.getByRole('img', { name: 'Voltage along the feeder', exact: true }).innerHTML();
    const first = await profile();
    await page.getByRole('slider', { name: 'Period' }).fill('13');
    await expect.poll(() => textOf(page, 'output')).toBe('Period 13 of 24, 12:00');
    expect((await column(page, 'Branches', 6))[0]).toBe(smallLossesKw(8, 0.75).toFixed(2));
    expect(await profile()).not.toBe(first);

    await page.getByRole('img', { name: 'Losses by period' }).click({ position: { x: 48, y: 40 } });
    await expect.poll(() => textOf(page, 'output')).toContain('Period 1 of');
    expect(await textOf(page, '.tip')).toContain(`Present ${smallLossesKw(0, 0.5).toFixed(2)} kW`);
    await page.getByRole('slider', { name: 'Period' }).fill('22');
    await page.getByRole('button', { name: 'Play' }).click();
    await expect.poll(() => textOf(page, 'output')).toContain('Period 24 of');
    await page.getByRole('button', { name: 'Play' }).waitFor();
  });

  test('has dispatch and state of charge where there are inverters', async () => {
    const battery = 'battery B at 3 size=200 kVA energy=400 kWh soc=50 % efficiency=95 %\n';
    const page = await openReport(overPeriods(SMALL + battery, 3));
    for (const name of ['Tap schedule', 'Voltage envelope', 'Dispatch (kW)'])
      await page.getByRole('img', { name }).waitFor();
    await page.getByRole('img', { name: 'State of charge' }).hover({ position: { x: 50, y: 40 } });
    expect(await textOf(page, '.tip')).toMatch(/B 50 % to \d/);
  });

  test('may be a year', async () => {
    const { page } = await openPanel(await solved(overPeriods(SMALL, 8760), { method: 'search' }));
    await page.getByRole('slider', { name: 'Period' }).press('End');
    await expect.poll(() => textOf(page, 'output')).toBe('Period 8760 of 8760, day 365, 23:00');
    await expect.poll(() => textOf(page, '.cards')).toMatch(/0 of 8,760 periods present 0/);
  });
});

describe('the tables', () => {
  test('mark the binding limit, sort, filter and grow', async () => {
    const { page, lastSent } = await openPanel(example);
    expect((await column(page, 'Buses', 6))[0]).toBe('Binding upper');
    const sort = (name: string) =>
      page.getByRole('table', { name: 'Buses' }).getByRole('button', { name, exact: true }).press('Enter');
    await sort('Present');
    // Baran and Wu's lowest voltage.
    expect([(await column(page, 'Buses', 1))[0], (await column(page, 'Buses', 2))[0]]).toEqual(['65', '0.9092']);
    await sort('Bus');
    await page.keyboard.press('Enter');
    expect((await column(page, 'Buses', 1)).slice(0, 2)).toEqual(['69', '68']);
    expect(await page.locator('[aria-sort=descending]').innerText()).toBe('Bus');
    await page.getByRole('region', { name: 'Buses and branches' }).getByRole('button', { name: 'Show all' }).click();
    expect(await column(page, 'Buses', 1)).toHaveLength(69);
    await page.getByRole('searchbox', { name: 'Filter' }).fill('27');
    await page.getByRole('button', { name: '27', exact: true }).click();
    const { place } = example.feeder.branches.find(({ to }) => to === '27')!;
    await expect.poll(lastSent).toEqual({ type: 'reveal', place });
  });

  test('list open branches and buses without supply', async () => {
    const { page } = await openPanel(await solved(MIXED));
    expect(await page.getByRole('row', { name: 'Dead' }).innerText()).toContain('No supply');
    await page.getByRole('button', { name: 'Branches' }).click();
    expect(await page.getByRole('row', { name: 'Tie' }).innerText()).toContain('Open');
  });
});

describe('with its host', () => {
  test('the iterations are drawn as they come, and Cancel is passed on', async () => {
    const { page, post, lastSent } = await openPanel(undefined);
    const dots = page.getByRole('img', { name: 'Error (pu²) by iteration' }).locator('circle');
    for (const count of [1, 2]) {
      const iterations = example.result.iterations.slice(0, count);
      await post({ type: 'progress', progress: { stage: 'Tightening', done: 0.3, iterations } });
      await expect.poll(() => dots.count()).toBe(count);
    }
    await page.getByRole('button', { name: 'Cancel' }).click();
    await expect.poll(lastSent).toEqual({ type: 'cancel' });
  });

  test('the methods are compared on request', async () => {
    const { page, post, lastSent } = await openPanel(small, 520);
    await page.getByRole('button', { name: 'Compare methods' }).click();
    await expect.poll(lastSent).toEqual({ type: 'compare' });
    const rounding = { method: 'rounding', status: 'violated', objective: 17, gap: null, seconds: 1 } as const;
    const taps = Object.fromEntries([...'abcdefgh'].map((name) => [name, -16]));
    await post({ type: 'comparison', comparison: { kind: 'done', methods: [small.result, { ...rounding, taps }] } });
    expect(await column(page, 'Methods', 2)).toEqual(['Optimal', 'Limits broken']);
    expect(await page.locator('.comparison .scroll').evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
  });

  test('only an unbalanced answer is offered as an OpenDSS script', async () => {
    const { page, show, lastSent } = await openPanel(small);
    const script = page.getByRole('button', { name: 'Export DSS' });
    expect(await script.count()).toBe(0);
    await show({ ...small, feeder: { ...small.feeder, system: 'unbalanced' } }, 'second');
    await script.click();
    await expect.poll(lastSent).toEqual({ type: 'export', format: 'dss' });
  });

  test('an export is asked for, and a changed text bars Apply', async () => {
    const { page, post, lastSent } = await openPanel(small);
    await page.getByRole('button', { name: 'Export HTML' }).click();
    await expect.poll(lastSent).toEqual({ type: 'export', format: 'html' });
    const apply = page.getByRole('button', { name: 'Apply to file' });
    await post({ type: 'freshness', freshness: 'changed' });
    expect(await textOf(page, '.notice')).toContain('The text has changed');
    expect(await apply.isDisabled()).toBe(true);
    await post({ type: 'freshness', freshness: 'current' });
    await apply.click();
    await expect.poll(lastSent).toMatchObject({ type: 'apply', settings: { taps: { T1: 8 } } });
  });

  test('a preview keeps its zoom while the text changes, and says when it is out of date', async () => {
    const preview = { kind: 'preview' as const, feeder: feederOf(SMALL), diagnostics: [] };
    const { page, show } = await openPanel(preview);
    expect(await textOf(page, '.verdict')).toContain(`Losses are ${smallLossesKw(0).toFixed(2)} kW`);
    await page.getByRole('button', { name: 'Zoom in' }).click();
    const zoomed = await picture(page);
    const place = { line: 1, column: 1, endLine: 1, endColumn: 1 };
    await show({ ...preview, diagnostics: [{ severity: 'error', code: 'syntax', message: 'No.', ...place }] });
    await settled(page);
    expect(await textOf(page, '.badge')).toBe('Out of date');
    expect(await picture(page)).toBe(zoomed);
  });
});
