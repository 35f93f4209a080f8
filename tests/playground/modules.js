// Imports the playground's TypeScript, for the tests that need no browser.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { root } from '../support/files.js';

/** The exports of demo/src/`name`.ts. The bundle stays in the checkout, where 'dtml' is found. */
export async function importSource(name) {
  const outfile = join(root, 'build/playground-tests', `${name}.js`);
  const entryPoints = [join(root, 'demo/src', `${name}.ts`)];
  const asUsers = { packages: 'external', tsconfigRaw: {} };
  await build({ entryPoints, outfile, bundle: true, format: 'esm', ...asUsers });
  return import(pathToFileURL(outfile));
}
