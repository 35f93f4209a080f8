// The packed package in Chromium: by URL, and through each bundler, under a strict policy.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { after, test } from 'node:test';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import { launchChromium } from '../support/browser.js';
import { tempFolder, writeFiles } from '../support/files.js';
import { EXPECTED, installProject, runWebpack } from './support.js';

const POLICY = "script-src 'self' 'wasm-unsafe-eval'";
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };

const project = await installProject();
const browser = await launchChromium();
after(() => browser.close());

async function serveFolder(t, folder) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, 'http://localhost').pathname.replace(/\/$/, '/index.html');
    const body = await readFile(join(folder, path)).catch(() => undefined);
    const headers = {
      'content-type': TYPES[extname(path)] ?? 'text/plain',
      'content-security-policy': POLICY,
    };
    response.writeHead(body ? 200 : 404, headers).end(body);
  });
  t.after(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/`;
}

/** What the page at `url` puts in its <output>. Rejects on the page's first error. */
async function resultAt(url) {
  const page = await browser.newPage();
  const failure = new Promise((_, reject) => {
    page.on('pageerror', reject);
    page.on(
      'console',
      (line) =>
        line.type() === 'error' && !/404/.test(line.text()) && reject(new Error(line.text())),
    );
  });
  const output = page.goto(url).then(() => page.textContent('output', { timeout: 120_000 }));
  return JSON.parse(await Promise.race([failure, output]).finally(() => page.close()));
}

const pageFor = (script) => `<!doctype html><body><script type="module" src="${script}"></script>`;
const viteOptions = (root) => ({ root, configFile: false, logLevel: 'error' });

test('a plain module script and a Web Worker', async (t) => {
  writeFiles(project, { 'plain.html': pageFor('plain.js') });
  assert.deepEqual(await resultAt(`${await serveFolder(t, project)}plain.html`), ['42', '42']);
});

const bundleWithEsbuild = (entryPoints, outdir) =>
  esbuild.build({
    absWorkingDir: project,
    entryPoints,
    outdir,
    bundle: true,
    format: 'esm',
    minify: true,
  });

const BUNDLERS = {
  async esbuild(out) {
    await bundleWithEsbuild(
      ['page.js', 'thread.js'],
      writeFiles(out, { 'index.html': pageFor('page.js') }),
    );
  },
  async webpack(path) {
    await runWebpack(project, { entry: './page.js', output: { path } });
    writeFiles(path, { 'index.html': '<!doctype html><body><script src="main.js"></script>' });
  },
  'vite build': (outDir) => vite.build({ ...viteOptions(project), build: { outDir } }),
};
for (const [name, bundle] of Object.entries(BUNDLERS)) {
  test(`a page and its Web Worker, by ${name}`, async (t) => {
    const out = tempFolder();
    await bundle(out);
    assert.deepEqual(await resultAt(await serveFolder(t, out)), [EXPECTED, EXPECTED]);
  });
}

test("a page and its Web Worker, on Vite's development server", async (t) => {
  const server = await vite.createServer({
    ...viteOptions(project),
    server: { host: '127.0.0.1', port: 0 },
  });
  t.after(() => server.close());
  await server.listen();
  assert.deepEqual(await resultAt(server.resolvedUrls.local[0]), [EXPECTED, EXPECTED]);
});

test('dtml/slim fetches the module, and its bundle holds none', async (t) => {
  await bundleWithEsbuild(
    ['slim-page.js'],
    writeFiles(join(project, 'slim'), { 'index.html': pageFor('slim-page.js') }),
  );
  assert.deepEqual(await resultAt(`${await serveFolder(t, project)}slim/`), [true, '42']);
  assert.doesNotMatch(await readFile(join(project, 'slim/slim-page.js'), 'utf8'), /AGFzbQ/);
});

test('the front-end example renders as one types', async (t) => {
  const outDir = tempFolder();
  await vite.build({ ...viteOptions(join(project, 'examples/front-end')), build: { outDir } });
  const page = await browser.newPage();
  await page.goto(await serveFolder(t, outDir));
  assert.deepEqual(await page.locator('li').allTextContents(), ['Apples', 'Pears']);
  await page.fill('input', 'tea, <b>');
  assert.deepEqual(await page.locator('li').allTextContents(), ['<b>', 'Tea']);
});
