// Usage: npm run screenshot [-- [--themes light,dark,contrast] [--width PIXELS] FILE...].
// Without files, it renews the pictures in docs/images. With files, it saves their results to .cache/screenshots.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { generateFeeder } from '../../bench/feeders.mjs';
import { root } from './harness/install.mjs';
import { prepare } from './harness/prepare.mjs';
import { Workbench } from './harness/workbench.mjs';

const MARGIN = 10;
const DAY = [55, 50, 47, 46, 47, 53, 65, 76, 80, 80, 79, 78, 77, 76, 77, 81, 89, 97, 100, 97, 91, 82, 71, 61];
const example = readFileSync(join(root, 'examples/69-node.feeder'), 'utf8');
const MADE = {
  'day.feeder': `${example.replace(/^load .*kvar/gm, '$& profile=day')}
profile day = [${DAY.map((share) => share / 100).join(', ')}]
horizon periods=24 step=1 h\n`,
  'large.feeder': generateFeeder(10_000),
};

const options = { themes: { type: 'string', default: 'light,dark' }, width: { type: 'string', default: '1440' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const given = Object.fromEntries(positionals.map((path) => [basename(path), readFileSync(path)]));
const forDocs = positionals.length === 0;

prepare();
const size = forDocs ? { height: 1190 } : { width: Number(values.width), height: 2000 };
const workbench = await Workbench.start({ files: forDocs ? MADE : given, ...size });
const image = (name) => join(root, 'docs/images', `${name}.png`);

async function withResults(name, capture) {
  await workbench.optimize(name);
  await workbench.command('View: Toggle Primary Side Bar Visibility');
  await capture();
  await workbench.command('View: Toggle Primary Side Bar Visibility');
}

async function saveSection(name, title, theme) {
  await workbench.setTheme(theme);
  const section = workbench.results.getByRole('region', { name: title });
  await section.evaluate((node) => node.scrollIntoView({ block: 'center' }));
  await workbench.page.waitForTimeout(1500);
  const { x, y, width, height } = await section.boundingBox();
  const clip = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
  await workbench.page.screenshot({ path: image(name), clip });
}

try {
  for (const name of Object.keys(given)) {
    await withResults(name, () => workbench.screenshots(basename(name, '.feeder'), values.themes.split(',')));
  }
  if (forDocs) {
    await withResults('69-node.feeder', () => workbench.screenshot(image('optimize'), 'dark'));
    await withResults('large.feeder', () => saveSection('large', 'Diagram', 'dark'));
    await workbench.setTheme('light');
    await withResults('day.feeder', async () => {
      await workbench.results.getByRole('slider', { name: 'Period' }).fill('19');
      await saveSection('horizon', 'Over the horizon', 'light');
    });
  }
  for (const error of workbench.pageErrors) console.error(error);
} finally {
  await workbench.stop();
}
