// `npm run demo`: builds the package and the playground, and serves it.
//   --port N   the port; by default 8000, or a free one if that is taken
//   --build    only write the static site, to build/playground
//   --reuse    keep the package that dist/ already has
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildPackage } from './lib/package.js';
import { Failure, main, root, say } from './lib/shell.js';

const USUAL_PORT = 8000;
const folder = join(root, 'build/playground');

function readOptions() {
  const flag = { type: 'boolean' };
  try {
    return parseArgs({ options: { port: { type: 'string' }, build: flag, reuse: flag } }).values;
  } catch (error) {
    throw new Failure(`${error.message}; the options are --port N, --build and --reuse`);
  }
}

await main(async () => {
  const { port, build, reuse } = readOptions();
  if (port !== undefined && !(/^\d+$/.test(port) && port < 65536)) {
    throw new Failure(`--port needs a number up to 65535, not '${port}'`);
  }
  if (!reuse) await buildPackage({ modules: ['full'], types: false });
  // esbuild may have been installed only just now.
  const { buildPlayground, servePlayground } = await import('./lib/playground.js');
  await buildPlayground(folder);
  if (build) return say('The playground is in build/playground');

  const { url } = await servePlayground(folder, { port: Number(port ?? USUAL_PORT) }).catch(
    (error) => {
      if (port === undefined) return servePlayground(folder);
      throw new Failure(`cannot listen on port ${port}: ${error.code}`);
    },
  );
  console.log(`The playground is at ${url} (Ctrl-C stops it)`);
});
