// `npm run cms`: builds the package, and runs examples/cms on workerd with D1.
//   --port N   the port; by default a free one
//   --reuse    keep the package that dist/ already has
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildPackage } from './lib/package.js';
import { Failure, main, root } from './lib/shell.js';

await main(async () => {
  const options = { port: { type: 'string', default: '0' }, reuse: { type: 'boolean' } };
  const { port, reuse } = parseArgs({ options, strict: false }).values;
  if (!/^\d+$/.test(port) || port > 65535) throw new Failure('--port needs a number up to 65535');
  if (!reuse) await buildPackage({ modules: ['full'], types: false });

  // Miniflare may have been installed only just now.
  const { startCms } = await import('./lib/cms.js');
  const worker = await startCms(join(root, 'build/cms'), { port: Number(port) }).catch((error) => {
    throw new Failure(`cannot start the example: ${error.message}`);
  });
  console.log(`The example is at ${await worker.ready} (Ctrl-C stops it)`);
});
