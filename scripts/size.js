// `npm run size`: weighs the built entries as a Worker ships them, and fails past their budgets.
// Neither is within its budget, so CI adds `--ceilings`, which fails only if one has grown.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { Failure, main, root } from './lib/shell.js';

/** In bytes, gzipped: the WebAssembly module plus the minified JavaScript. */
const ENTRIES = [
  { entry: 'dtml', wasm: 'dist/full/dtml.wasm', budget: 200 * 1024, ceiling: 280 * 1024 },
  { entry: 'dtml/lite', wasm: 'dist/lite/dtml.wasm', budget: 100 * 1024, ceiling: 180 * 1024 },
];

const gzipped = (bytes) => gzipSync(bytes, { level: 9 }).length;
const kib = (bytes) => `${(bytes / 1024).toFixed(1)} KiB`;

async function minified(entry) {
  const { outputFiles } = await build({
    stdin: { contents: `export * from '${entry}'`, resolveDir: root },
    conditions: ['workerd'],
    external: ['*.wasm'],
    format: 'esm',
    bundle: true,
    minify: true,
    write: false,
  });
  return outputFiles[0].contents;
}

await main(async () => {
  const excesses = [];
  for (const { entry, wasm, budget, ceiling } of ENTRIES) {
    const module = gzipped(readFileSync(join(root, wasm)));
    const script = gzipped(await minified(entry));
    const total = module + script;
    console.log(
      `${entry}: ${kib(module)} wasm + ${kib(script)} JS = ${kib(total)}; budget ${kib(budget)}`,
    );
    const [bound, most] = process.argv.includes('--ceilings')
      ? ['ceiling', ceiling]
      : ['budget', budget];
    if (total > most) excesses.push(`${entry} is ${total - most} bytes over its ${bound}`);
  }
  if (excesses.length > 0) throw new Failure(excesses.join('; '));
});
