import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { findBrowser, root } from './install.mjs';
import { vsix } from './prepare.mjs';
import { startServer } from './server.mjs';

export const BROWSER_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];
const USER_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  'git.enabled': false,
  'chat.commandCenter.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
};
/** The name of each theme, and the class that it gives the workbench. */
const THEMES = {
  light: ['Default Light Modern', 'vs'],
  dark: ['Default Dark Modern', 'vs-dark'],
  contrast: ['Default High Contrast', 'hc-black'],
};

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** A real VS Code workbench in a browser, on a new folder that holds the examples and `files`. */
export class Workbench {
  #home = mkdtempSync(join(tmpdir(), 'feeder-workbench-'));
  #settings = {};
  #server;
  #browser;
  folder = join(this.#home, 'feeders');
  /** Playwright's page, for whatever this class has no method. */
  page;
  /** Uncaught errors and breaches of the content policy in the results page. */
  pageErrors = [];

  static async start({ files = {}, trusted = true, width = 1440, height = 900, scale = 1, installed = true } = {}) {
    const workbench = new Workbench();
    try {
      await workbench.#launch({ trusted, vsix: installed && vsix }, { width, height }, scale);
      cpSync(join(root, 'examples'), workbench.folder, { recursive: true });
      for (const [name, text] of Object.entries(files)) workbench.write(name, text);
      workbench.configure({});
      if (installed) {
        await workbench.visit();
        await workbench.page.getByRole('treeitem').first().waitFor();
      }
    } catch (error) {
      await workbench.stop();
      throw error;
    }
    return workbench;
  }

  async #launch(serverOptions, viewport, deviceScaleFactor) {
    write(join(this.#home, 'user/User/settings.json'), JSON.stringify(USER_SETTINGS));
    this.#server = await startServer(this.#home, serverOptions);
    this.#browser = await chromium.launch({ executablePath: findBrowser(), args: BROWSER_FLAGS });
    this.page = await this.#browser.newPage({ viewport, deviceScaleFactor });
    this.page.setDefaultTimeout(60_000);
    this.page.on('pageerror', ({ stack }) => stack?.includes('webview.js') && this.pageErrors.push(stack));
    this.page.on('console', (message) => {
      const ours = message.type() === 'error' && message.location().url.includes('webview.js');
      if (ours) this.pageErrors.push(message.text());
    });
  }

  async stop() {
    await this.#browser?.close();
    await this.#server?.stop();
    rmSync(this.#home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Loads the workbench. `paths` are start-up options of VS Code, such as `extensionTestsPath`. */
  async visit(paths = {}) {
    const url = new URL(this.#server.url);
    const payload = Object.entries(paths).map(([name, path]) => [name, `vscode-remote://${url.host}${path}`]);
    url.searchParams.set('folder', this.folder);
    if (payload.length > 0) url.searchParams.set('payload', JSON.stringify(payload));
    await this.page.goto(url.href);
  }

  async reload() {
    await Promise.all([this.page.waitForEvent('load'), this.command('Developer: Reload Window')]);
  }

  write(name, text) {
    write(join(this.folder, name), text);
  }

  /** Adds to the workspace's settings. */
  configure(settings) {
    this.write('.vscode/settings.json', JSON.stringify(Object.assign(this.#settings, settings)));
  }

  async open(name) {
    await this.page.locator('.explorer-folders-view').getByRole('treeitem', { name, exact: true }).dblclick();
    await this.page.locator(`.editor-group-container.active .monaco-editor[data-uri$="/${name}"]`).waitFor();
  }

  /** Runs a command from the palette, by its whole title. */
  async command(title) {
    const entry = this.page.locator('.quick-input-list .label-name').getByText(title, { exact: true }).first();
    // A palette that opens before the extension is registered never lists its commands, so it is opened again.
    for (let triesLeft = 5; triesLeft >= 0; triesLeft--) {
      await this.page.keyboard.press('F1');
      await this.page.locator('.quick-input-box input').fill(`>${title}`);
      const isListed = await entry.waitFor({ timeout: 10_000 }).then(
        () => true,
        () => false,
      );
      if (isListed || triesLeft === 0) break;
      await this.page.keyboard.press('Escape');
    }
    await entry.click();
  }

  async closeEditors() {
    await this.command('View: Close All Editors');
    await this.page.locator('.tabs-container .tab').first().waitFor({ state: 'detached' });
  }

  /** Clicks the play button in the editor's title. */
  async clickOptimize() {
    await this.page.locator('.editor-actions').getByRole('button', { name: 'Optimize' }).first().click();
  }

  /** The page in the results panel. */
  get results() {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  /** The text in an editor, as far as it is in view. */
  async textOf(name) {
    const lines = this.page.locator(`.monaco-editor[data-uri$="/${name}"] .view-line`);
    // The editor keeps its lines in any order.
    return lines.evaluateAll((all) =>
      all
        .toSorted((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent.replaceAll('\u00a0', ' '))
        .join('\n'),
    );
  }

  /** Waits for a solve to end, and gives the word on its badge. Close an earlier result first. */
  status() {
    return this.results.locator('.badge').innerText();
  }

  /** Opens a file alone, optimises it and gives the status. */
  async optimize(name) {
    await this.closeEditors();
    await this.open(name);
    await this.clickOptimize();
    return this.status();
  }

  async setTheme(theme) {
    const [name, className] = THEMES[theme];
    this.configure({ 'workbench.colorTheme': name });
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  async screenshot(path, theme) {
    await this.setTheme(theme);
    await this.page.mouse.move(0, 0);
    // Nothing tells when the editor and the webview have repainted.
    await this.page.waitForTimeout(1500);
    await this.page.screenshot({ path });
  }

  /** Saves .cache/screenshots/NAME-THEME.png for each theme. */
  async screenshots(name, themes = ['light', 'dark']) {
    for (const theme of themes) await this.screenshot(join(root, `.cache/screenshots/${name}-${theme}.png`), theme);
  }
}
