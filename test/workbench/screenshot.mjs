// Usage: npm run screenshot [-- FILE...]. Without files, it renews the picture in the README.
// With files, it saves their results in light and dark to .cache/screenshots.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from './harness/install.mjs';
import { prepare } from './harness/prepare.mjs';
import { Workbench } from './harness/workbench.mjs';

const files = Object.fromEntries(process.argv.slice(2).map((path) => [basename(path), readFileSync(path)]));
const forReadme = Object.keys(files).length === 0;

prepare();
const workbench = await Workbench.start({ files, height: forReadme ? 960 : 1200, scale: forReadme ? 1.5 : 1 });

async function showResults(name) {
  await workbench.optimize(name);
  await workbench.command('View: Toggle Primary Side Bar Visibility');
}

try {
  for (const name of Object.keys(files)) {
    await showResults(name);
    await workbench.screenshots(basename(name, '.feeder'));
    await workbench.command('View: Toggle Primary Side Bar Visibility');
  }
  if (forReadme) {
    await showResults('69-node.feeder');
    await workbench.screenshot(join(root, 'docs/images/optimize.png'), 'dark');
  }
  for (const error of workbench.pageErrors) console.error(error);
} finally {
  await workbench.stop();
}
