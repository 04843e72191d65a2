// Renews the tutorial's pictures, from the reports that tutorial.test.ts leaves behind. `npm run tutorial` runs both.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { findBrowser, root } from '../workbench/harness/install.mjs';
import { BROWSER_FLAGS } from '../workbench/harness/workbench.mjs';

const MARGIN = 12;
const PICTURES = [
  { name: 'feeder', report: 'today', section: 'Diagram' },
  { name: 'profile', report: 'nearest', section: 'Voltage profile' },
  { name: 'day', report: 'sheet', section: 'Over the horizon' },
  { name: 'sheet', report: 'sheet', section: 'Settings sheet' },
];

const browser = await chromium.launch({ executablePath: findBrowser(), args: BROWSER_FLAGS });
try {
  const page = await browser.newPage({ viewport: { width: 900, height: 1400 }, colorScheme: 'light' });
  for (const { name, report, section } of PICTURES) {
    await page.goto(pathToFileURL(join(root, '.cache/tutorial', `${report}.html`)).href);
    await page.getByText('120 V', { exact: true }).first().click();
    const region = page.getByRole('region', { name: section }).first();
    await region.evaluate((node) => node.scrollIntoView({ block: 'center' }));
    await page.waitForTimeout(1000);
    const { x, y, width, height } = await region.boundingBox();
    const clip = { x: x - MARGIN, y: y - MARGIN, width: width + 2 * MARGIN, height: height + 2 * MARGIN };
    await page.screenshot({ path: join(root, 'docs/images', `tutorial-${name}.png`), clip });
  }
} finally {
  await browser.close();
}
