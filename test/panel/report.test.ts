import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { SMALL, SMALL_LOSSES_KW } from '../extension/feeders.js';
import { column, openReport, settled, takeFaults, textOf } from './browser.js';
import { HOSTILE, MARKUP, MIXED } from './feeders.js';

test('names stay text, whatever they hold', async () => {
  const page = await openReport(HOSTILE);
  expect(await page.title()).toBe(`</title>${MARKUP}`);
  expect(await textOf(page, 'h1')).toBe(`</title>${MARKUP}`);
  expect(await column(page, 'Taps', 4)).toEqual(['+8']);
  await page.getByRole('searchbox', { name: 'Find in the diagram' }).fill('onerror');
  expect(await textOf(page, '.tip')).toContain(`Bus ${MARKUP} Optimal 1.0500 pu`);
  await page.getByRole('slider', { name: 'Try constructor at' }).fill('0');
  await expect.poll(() => textOf(page, '.what-if')).toContain('Limits hold');
  expect(await page.locator('img').count()).toBe(0);
});

test('the content policy refuses any script, style or image that is not the report’s own', async () => {
  const page = await openReport(SMALL);
  const refused = await page.evaluate(
    () =>
      new Promise((resolve) => {
        const directives = new Set<string>();
        addEventListener('securitypolicyviolation', ({ effectiveDirective }) => {
          if (directives.add(effectiveDirective).size === 3) resolve([...directives].sort());
        });
        const add = (tag: string, values: object) =>
          document.body.append(Object.assign(document.createElement(tag), values));
        add('script', { textContent: 'document.title = "ran"' });
        add('style', { textContent: 'body { display: none }' });
        add('img', { src: 'data:image/gif;base64,R0lGODlhAQABAAAAACw=' });
      }),
  );
  expect(refused).toEqual(['img-src', 'script-src-elem', 'style-src-elem']);
  expect(await page.title()).toBe('test.feeder');
  expect(takeFaults().filter((fault) => !/Content Security Policy|data:image/.test(fault))).toEqual([]);
});

test('a report gives its CSV and JSON, and offers nothing that needs an editor', async () => {
  const page = await openReport(SMALL);
  const download = async (name: string) => {
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
    return text(await file.createReadStream());
  };
  expect(JSON.parse(await download('Export JSON')).periods[0].lossesKw).toBeCloseTo(SMALL_LOSSES_KW, 6);
  expect(await download('Export CSV')).toContain('1,"ltc","T1","1","2",,0,8,');
  expect(await page.getByRole('button', { name: /Apply|Compare|Solve/ }).count()).toBe(0);
});

test.each([
  ['hostile', HOSTILE],
  ['mixed', MIXED],
])(
  'in a narrow column nothing of the %s feeder is wider than the page, and each control has a name',
  async (_, feeder) => {
    const page = await openReport(feeder, 300);
    await settled(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(300);
    const unnamed = await page
      .locator('button, input, canvas')
      .evaluateAll((all) => all.filter((it) => !it.ariaLabel && !it.textContent && it.checkVisibility()).length);
    expect(unnamed).toBe(0);
  },
);

test.each(['balanced', 'unbalanced'])('a saving that comes from curtailing says so: %s', async (system) => {
  // The losses vanish where the plant gives just what the load beside it draws.
  const page = await openReport(`feeder system=${system}
source s base=12.47 kV
line L s -> a r=2 ohm x=3 ohm
load D at a p=2000 kW pf=0.9
pv P at a size=5000 kVA p=5000 kW`);
  expect(await textOf(page, '.verdict')).toMatch(
    /curtail (3,000|2,999)\.\d\d kW \(60 %\) of the 5,000\.00 kW of PV.*'minimize losses \+ curtailment'/,
  );
  expect(await textOf(page, '.facts')).not.toContain('0.0000000');
});
