// Bundles a Worker as Wrangler does and runs it on workerd.

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { Miniflare } from 'miniflare';

/** The modules of the Worker whose entry is the file `entry`, in Miniflare's form. */
export async function bundleWorker(entry, buildOptions = {}) {
  const folder = dirname(entry);
  const wasm = new Map();
  const setup = (hooks) =>
    hooks.onResolve({ filter: /\.wasm(\?module)?$/ }, ({ path, importer }) => {
      const file = createRequire(importer).resolve(path.replace('?module', ''));
      if (!wasm.has(file)) wasm.set(file, `module-${wasm.size}.wasm`);
      return { path: `./${wasm.get(file)}`, external: true };
    });
  const { outputFiles } = await build({
    entryPoints: [entry],
    conditions: ['workerd', 'worker', 'browser'],
    external: ['cloudflare:*'],
    format: 'esm',
    bundle: true,
    write: false,
    plugins: [{ name: 'wasm', setup }],
    ...buildOptions,
  });
  const compiled = ([file, name]) => ({
    type: 'CompiledWasm',
    path: join(folder, name),
    contents: readFileSync(file),
  });
  const script = {
    type: 'ESModule',
    path: join(folder, 'bundle.js'),
    contents: outputFiles[0].text,
  };
  return { modulesRoot: folder, modules: [script, ...[...wasm].map(compiled)] };
}

/**
 * Runs the Worker in the file `entry` and returns its Miniflare, which the caller disposes.
 * `options` are Miniflare's (`d1Databases`, `kvNamespaces` ...), plus `build` for esbuild's.
 */
export async function startWorker(entry, { build: buildOptions, ...options } = {}) {
  const worker = new Miniflare({
    ...(await bundleWorker(entry, buildOptions)),
    compatibilityDate: '2026-04-01',
    cf: false,
    ...options,
  });
  await worker.ready;
  return worker;
}
