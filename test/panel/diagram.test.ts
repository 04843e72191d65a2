import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { generateFeeder } from '../../bench/feeders.mjs';
import type { Line, Ltc } from '../../server/src/network/feeder.js';
import { SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { feederOf } from '../report/support.js';
import { openPanel, picture, solved, textOf } from './browser.js';
import { chain, MIXED } from './feeders.js';

const example = await solved(readFileSync('examples/69-node.feeder', 'utf8'));
const previewOf = (text: string) => ({ kind: 'preview' as const, feeder: feederOf(text), diagnostics: [] });
const find = (page: Page) => page.getByRole('searchbox', { name: 'Find in the diagram' });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).first().click();

test('pointing along the feeder meets each element in turn, and a click reveals its line', async () => {
  const { page, lastSent } = await openPanel(await solved(SMALL));
  const box = (await page.locator('canvas').boundingBox())!;
  const y = box.y + box.height / 2 - 4;
  const met = new Map<string, number>();
  for (let x = box.x; x < box.x + box.width; x += 12) {
    await page.mouse.move(x, y);
    const title = await page.evaluate(() => document.querySelector('.tip:not([hidden]) strong')?.textContent);
    if (title) met.set(title, x);
  }
  expect([...met.keys()]).toEqual(['Source 1', 'LTC T1', 'Bus 2', 'Line L1', 'Bus 3']);
  await page.mouse.click(met.get('Line L1')!, y);
  await expect.poll(lastSent).toMatchObject({ type: 'reveal', place: { line: 3 } });
  expect(await textOf(page, '.tip')).toContain(`Losses ${SMALL_LOSSES_KW.toFixed(2)} kW`);
});

test('a bus in the profile has a tooltip and a line too', async () => {
  const { page, lastSent } = await openPanel(await solved(SMALL));
  const chart = page.getByRole('img', { name: 'Voltage along the feeder', exact: true });
  await chart.scrollIntoViewIfNeeded();
  const step = (await chart.locator('path[stroke="var(--device)"]').boundingBox())!;
  await page.mouse.click(step.x + 1, step.y + 1);
  expect(await textOf(page, '.tip')).toContain('Bus 2 Optimal 1.0500 pu Present 1.0000 pu');
  await expect.poll(lastSent).toMatchObject({ type: 'reveal', place: { line: 2 } });
});

test('it zooms and pans by pointer, and the wheel is left to the page until the diagram has the focus', async () => {
  const { page } = await openPanel(example);
  const whole = await picture(page);
  await page.locator('canvas').hover({ position: { x: 600, y: 20 } });
  await page.mouse.wheel(0, -200);
  expect(await picture(page)).toBe(whole);
  await page.locator('canvas').focus();
  await page.mouse.wheel(0, -400);
  await expect.poll(() => picture(page)).not.toBe(whole);
  const zoomed = await picture(page);
  await page.mouse.down();
  await page.mouse.move(700, 600, { steps: 3 });
  await page.mouse.up();
  expect(await picture(page)).not.toBe(zoomed);
  await press(page, 'Show all');
  expect(await picture(page)).toBe(whole);
});

test('it works by keyboard', async () => {
  const { page, lastSent } = await openPanel(example);
  const whole = await picture(page);
  await page.getByRole('button', { name: 'Show all' }).first().focus();
  const walk = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
    return page.locator('.unseen').textContent();
  };
  expect(await walk('Tab', 'ArrowRight')).toMatch(/^Source 1\./);
  expect(await walk('ArrowRight', 'ArrowRight', 'ArrowRight')).toMatch(/^Bus 4\./);
  expect(await walk('ArrowDown')).toMatch(/^Bus 36\./);
  expect(await walk('ArrowLeft', 'ArrowLeft', 'Enter')).toMatch(/^Bus 2\./);
  await expect.poll(lastSent).toEqual({ type: 'reveal', place: example.feeder.branches[0].place });
  await walk('Escape', '+');
  const zoomed = await picture(page);
  await walk('Shift+ArrowRight');
  expect(new Set([whole, zoomed, await picture(page)]).size).toBe(3);
  await walk('0');
  expect(await picture(page)).toBe(whole);
});

test('find steps through the matches, the exact one first', async () => {
  const { page } = await openPanel(example);
  await find(page).fill('t');
  expect(await textOf(page, '.finder')).toContain('1 of 4');
  await find(page).press('Shift+Enter');
  expect(await textOf(page, '.tip')).toMatch(/^LTC T4 .*Tap \+8/);
  await find(page).fill('65');
  expect(await textOf(page, '.tip')).toMatch(/^Bus 65 .*Present 0.9092 pu, outside its limit/);
  await find(page).fill('nowhere');
  expect(await textOf(page, '.finder')).toContain('No match');
});

test('each choice and each theme gives another picture, and the legend follows', async () => {
  const { page } = await openPanel(await solved(MIXED));
  const legend = () => textOf(page, '.diagram .legend');
  expect(await legend()).toMatch(/pu Source LTC Transformer Transformer with taps Open switch Capacitor PV Battery/);
  const pictures = [await picture(page)];
  for (const name of ['Schematic', 'Present', 'Loading']) {
    await press(page, name);
    pictures.push(await picture(page));
  }
  expect(await legend()).toContain('100 % of rating');
  await page.evaluate(() => document.documentElement.style.setProperty('--vscode-foreground', 'teal'));
  expect(new Set([...pictures, await picture(page)]).size).toBe(5);
});

test('controls that stand on one spot of a map are set aside, each with its label', async () => {
  const controls = `ltc T2 2 -> 4 taps=-4..4 step=1 % tap=-3
capacitor C1 at 4 q=10 kvar on=0
capacitor C2 at 4 q=10 kvar steps=3 on=2
${[1, 2, 4].map((bus) => `bus ${bus} x=0 y=0`).join('\n')}
bus 3 x=100 y=30`;
  const { page, show } = await openPanel(undefined);
  const written = new Set<string>();
  await page.exposeFunction('noteText', (text: string) => void written.add(text));
  await page.evaluate('CanvasRenderingContext2D.prototype.fillText = (...given) => void noteText(...given), 0');
  await show(previewOf(SMALL + controls));
  // C2 is in the corner, and its name would fit only at the end of a line through the others.
  await expect.poll(() => [...written]).toEqual(expect.arrayContaining(['T1: 0', 'T2: −3', 'C1: off', '2 of 3']));
  const met = await page.locator('canvas').evaluate((canvas) => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const titles = new Set<string | null | undefined>();
    for (let x = 0; x < width / 4; x += 8) {
      for (let y = 0; y < height; y += 8) {
        canvas.dispatchEvent(new PointerEvent('pointermove', { clientX: left + x, clientY: top + y }));
        titles.add(document.querySelector('.tip:not([hidden]) strong')?.textContent);
      }
    }
    return [...titles];
  });
  expect(met).toEqual(expect.arrayContaining(['Source 1', 'LTC T1', 'LTC T2', 'Capacitor C1', 'Capacitor C2']));
});

test('10,000 buses are drawn as a radial tree, or as a schematic', async () => {
  const { page } = await openPanel(previewOf(generateFeeder(10_000)));
  expect(await page.getByRole('button', { name: 'Radial' }).getAttribute('aria-pressed')).toBe('true');
  const radial = await picture(page);
  await press(page, 'Schematic');
  expect(await picture(page)).not.toBe(radial);
});

test('a chain of 100,000 buses is drawn, and its end is found', async () => {
  const { feeder } = previewOf(chain(2));
  const [line] = feeder.branches;
  feeder.branches = Array.from({ length: 100_000 }, (_, i) => ({
    ...line,
    name: `L${i}`,
    from: `${i}`,
    to: `${i + 1}`,
  }));
  feeder.loads[0].bus = '100000';
  const { page } = await openPanel({ kind: 'preview', feeder, diagnostics: [] });
  await find(page).fill('100000');
  // V² − V₀V + PR = 0, with R = 1 Ω in all.
  const voltage = (1 + Math.sqrt(1 - 4e6 / 7200 ** 2)) / 2;
  expect(await textOf(page, '.tip')).toContain(`Bus 100000 Present ${voltage.toFixed(4)} pu`);
});

test('an unbalanced feeder has a voltage for each phase, and regulators side by side', async () => {
  const { feeder } = previewOf(SMALL.replace('q=0 kvar', 'q=0 kvar\nline L2 3 -> 4 r=1 ohm x=0 ohm'));
  const [ltc, line, lateral] = feeder.branches as [Ltc, Line, Line];
  const regulators = [8, 0, -4].map((tap, index) => {
    const phases = 'abc'[index];
    return { ...ltc, name: `T${phases}`, phases, tapChanger: { ...ltc.tapChanger, tap } };
  });
  const branches = [...regulators, line, { ...lateral, phases: 'b' }];
  const { page } = await openPanel({
    kind: 'preview',
    feeder: { ...feeder, system: 'unbalanced', branches },
    diagnostics: [],
  });
  await find(page).fill('2');
  expect(await textOf(page, '.tip')).toContain('Present a 1.0500, b 1.0000, c 0.9750 pu');
  await find(page).fill('4');
  expect(await textOf(page, '.tip')).toMatch(/Present b 0\.98\d\d pu/);
  expect(await textOf(page, 'section[aria-label="Voltage profile"] .legend')).toContain('Phase a Phase b Phase c');
});
