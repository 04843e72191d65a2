// Usage: node test/panel/measure.mjs [FILE], after a build. Times the report of a feeder, by default one of 10,000 buses.
// The times are the CPU time of the page's main thread, which without a GPU also paints the canvas.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { generateFeeder } from '../../bench/feeders.mjs';
import { findBrowser, root } from '../workbench/harness/install.mjs';
import { BROWSER_FLAGS } from '../workbench/harness/workbench.mjs';

const [generated, report] = ['large.feeder', 'large.html'].map((name) => join(root, '.cache', name));
mkdirSync(join(root, '.cache'), { recursive: true });
writeFileSync(generated, generateFeeder(10_000));
execFileSync(process.execPath, [join(root, 'dist/cli.cjs'), 'solve', process.argv[2] ?? generated, '--html', report], {
  stdio: 'ignore',
});

const browser = await chromium.launch({ executablePath: findBrowser(), args: BROWSER_FLAGS });
const page = await browser.newPage({ viewport: { width: 760, height: 1400 } });
const tools = await page.context().newCDPSession(page);
await tools.send('Performance.enable', { timeDomain: 'threadTicks' });
const busy = async () =>
  (await tools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
const painted = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));

async function time(label, count, step) {
  const start = await busy();
  for (let index = 0; index < count; index++) await step(index).then(painted);
  console.log(`${label}: ${((1000 * ((await busy()) - start)) / count).toFixed(0)} ms`);
}

async function timePan(label) {
  const { x, y, width, height } = await page.locator('canvas').boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await time(label, 60, (index) => page.mouse.move(x + width / 2 + index, y + height / 2 + index / 2));
  await page.mouse.up();
}

const zoomIn = () => page.getByRole('button', { name: 'Zoom in' }).click();
await time('Load and draw', 1, () => page.goto(pathToFileURL(report).href));
await zoomIn();
await timePan('A frame of panning, most buses in view');
for (let step = 0; step < 4; step++) await zoomIn();
await timePan('A frame of panning, zoomed in 10 times');
await page.getByRole('slider').first().focus();
await time('A what-if', 6, () => page.keyboard.press('ArrowLeft'));
await browser.close();
