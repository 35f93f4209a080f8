// Runs the measurement in each runtime.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export const RUNTIMES = {
  async node(options) {
    const { measure } = await import('./measure.js');
    const { default: minijinja } = await import('minijinja-js');
    return measure({ ...options, minijinja, canEval: true });
  },

  async chromium(options) {
    const { build } = await import('esbuild');
    const { launchChromium } = await import('../tests/support/browser.js');
    const { outputFiles } = await build({
      stdin: {
        contents: `export { measure } from './measure.js';
          export * as minijinja from 'minijinja-js/dist/web/minijinja_js.js';`,
        resolveDir: here('.'),
      },
      bundle: true,
      write: false,
      globalName: 'bench',
      logLevel: 'error',
    });
    const wasm = new URL(import.meta.resolve('minijinja-js/dist/web/minijinja_js_bg.wasm'));
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      const run = async ([given, base64]) => {
        const { measure, minijinja } = globalThis.bench;
        minijinja.initSync({ module: Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)) });
        return measure({ ...given, minijinja, canEval: true });
      };
      return await page.evaluate(run, [options, readFileSync(wasm, 'base64')]);
    } finally {
      await browser.close();
    }
  },

  async workerd(options) {
    const { startWorker } = await import('../tests/support/workerd.js');
    const worker = await startWorker(here('worker.js'));
    try {
      const body = JSON.stringify(options);
      const response = await worker.dispatchFetch('http://localhost/', { method: 'POST', body });
      if (!response.ok) throw new Error(await response.text());
      return await response.json();
    } finally {
      await worker.dispose();
    }
  },
};
