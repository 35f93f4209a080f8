// A visitor of the built playground, which is served from a sub-path, in Chromium.
import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { buildPlayground, servePlayground } from '../../scripts/lib/playground.js';
import { launchChromium } from '../support/browser.js';
import { tempFolder } from '../support/files.js';

class Visitor {
  constructor(page, url) {
    this.page = page;
    this.url = url;
    this.preview = page.frameLocator('#preview');
  }

  async open(fragment = '') {
    await this.page.goto(this.url + fragment);
    await this.rendered();
  }

  async newTab() {
    const tab = new Visitor(await this.page.context().newPage(), this.url);
    await tab.open();
    return tab;
  }

  async reload() {
    await this.page.reload();
    await this.rendered();
  }

  rendered() {
    return this.page.waitForSelector('#output[aria-busy=false]');
  }

  /** The editor called `template` or `data`. */
  editor(name) {
    return this.page.locator(`#${name}-editor .cm-content`);
  }

  /** Replaces an editor's text, without waiting for the result. */
  async paste(name, text) {
    await this.editor(name).focus();
    await this.page.keyboard.press('ControlOrMeta+a');
    await this.page.keyboard.insertText(text);
  }

  async write(name, text) {
    await this.paste(name, text);
    await this.rendered();
  }

  async text(selector) {
    await this.rendered();
    return (await this.page.locator(selector).allTextContents()).join('|').trim();
  }

  output() {
    return this.text('#source');
  }

  /** The text that the preview shows, with white space collapsed. */
  async shown() {
    await this.rendered();
    return (await this.preview.locator('body').innerText()).replace(/\s+/g, ' ').trim();
  }

  press(name, role = 'button') {
    return this.page.getByRole(role, { name, exact: true }).click();
  }
}

/**
 * Sets the site and the browser up for a test file. Gives `visit(body, contextOptions)`, which runs
 * `body` for a new visitor, and fails on any console error or any request outside the site.
 */
export function usePlayground() {
  const folder = tempFolder({});
  let browser;
  before(async () => {
    [browser] = await Promise.all([launchChromium(), buildPlayground(folder)]);
  });
  after(() => browser?.close());

  return async (body, options) => {
    const { server, url } = await servePlayground(folder, { base: '/some/path/' });
    const context = await browser.newContext({
      viewport: { width: 1280, height: 800 },
      ...options,
    });
    context.setDefaultTimeout(20_000);
    const faults = [];
    context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    context.on('weberror', (error) => faults.push(error.error().stack));
    context.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
    const stopServer = () => server.close().closeAllConnections();
    try {
      await body(Object.assign(new Visitor(await context.newPage(), url), { faults, stopServer }));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
      stopServer();
    }
  };
}
