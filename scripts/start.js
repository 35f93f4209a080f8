// `npm start`: sets the machine up, builds the package and renders the example page with it.
import { buildPackage } from './lib/package.js';
import { main, run, say } from './lib/shell.js';

await main(async () => {
  await buildPackage();
  say('Rendering examples/page');
  run(process.execPath, ['examples/page/render.js'], { stdio: 'inherit' });
});
