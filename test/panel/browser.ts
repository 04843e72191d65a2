// Opens the built page in Chromium: as a report, or under a stand-in for VS Code.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import type { HostMessage, Outcome, PageMessage, Solved } from '../../client/shared/protocol.js';
import { htmlReport } from '../../server/src/present/html.js';
import { solvedReport } from '../report/support.js';
import { findBrowser, root } from '../workbench/harness/install.mjs';
import { BROWSER_FLAGS } from '../workbench/harness/workbench.mjs';

const dist = join(root, 'dist');
const folder = mkdtempSync(join(tmpdir(), 'feeder-panel-'));
let browser: Browser;
let faults: string[] = [];

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findBrowser(), args: BROWSER_FLAGS });
});
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(takeFaults()).toEqual([]);
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
});

/** Uncaught errors, complaints in the console, dialogs and requests. Any that are left fail the test. */
export function takeFaults(): string[] {
  const taken = faults;
  faults = [];
  return taken;
}

export async function visit(html: string, width: number, prepare?: (page: Page) => Promise<unknown>): Promise<Page> {
  const url = pathToFileURL(join(folder, 'page.html'));
  writeFileSync(url, html);
  const page = await browser.newPage({ viewport: { width, height: 1000 } });
  page.setDefaultTimeout(30_000);
  page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('dialog', (dialog) => faults.push(`dialog ${dialog.message()}`) && dialog.dismiss());
  page.on('request', (request) => request.url() !== url.href && faults.push(`request ${request.url()}`));
  await prepare?.(page);
  await page.goto(url.href);
  return page;
}

export async function solved(text: string, options = {}): Promise<Solved> {
  const { feeder, result } = await solvedReport(text, options);
  return { kind: 'solved', feeder, result, cancelled: false };
}

export async function openReport(text: string, width = 760): Promise<Page> {
  return visit(htmlReport(await solvedReport(text), dist).join(''), width);
}

export async function openPanel(outcome: Outcome | undefined, width = 760) {
  const blank = htmlReport(await solvedReport('source 1 base=1 kV'), dist);
  const sent: PageMessage[] = [];
  // A report without its data asks its host for some.
  const page = await visit(blank[0] + blank[2], width, async (page) => {
    await page.exposeFunction('sendToHost', (message: PageMessage) => sent.push(message));
    await page.addInitScript(`window.acquireVsCodeApi = () => ({
      postMessage: sendToHost,
      getState: () => JSON.parse(sessionStorage.view ?? 'null'),
      setState: (view) => { sessionStorage.view = JSON.stringify(view); },
    })`);
  });
  const post = (message: HostMessage) =>
    page.evaluate(
      (json) => void dispatchEvent(new MessageEvent('message', { data: JSON.parse(json) })),
      JSON.stringify(message),
    );
  const show = async (outcome: Outcome | undefined, id = 'first') => {
    await post({
      type: 'state',
      state: { study: 'solve', source: { name: 'test.feeder' }, bookmark: { uri: 'test', id }, outcome },
    });
    await settled(page);
  };
  await show(outcome);
  return { page, post, show, lastSent: () => sent.at(-1) };
}

/** Waits until what is due has been drawn. */
export function settled(page: Page): Promise<unknown> {
  return page.evaluate(async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  });
}

/** With plain spaces. */
export async function textOf(page: Page, selector: string): Promise<string> {
  return (await page.locator(selector).innerText()).replace(/\s+/g, ' ');
}

export async function picture(page: Page): Promise<string> {
  await settled(page);
  return page.locator('canvas').evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
}

export async function column(page: Page, table: string, index: number): Promise<string[]> {
  return page.getByRole('table', { name: table }).locator(`td:nth-child(${index})`).allInnerTexts();
}
