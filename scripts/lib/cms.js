// Runs examples/cms on workerd, for `npm run cms` and for its tests.
import { join } from 'node:path';
import { startWorker } from '../../tests/support/workerd.js';
import { root, run } from './shell.js';

const example = join(root, 'examples/cms');

/** The example's Miniflare, on loopback, with its database in the folder `data`. */
export function startCms(data, options) {
  run(process.execPath, [join(example, 'embed.js')]);
  return startWorker(join(example, 'worker.js'), {
    host: '127.0.0.1',
    d1Databases: ['DB'],
    d1Persist: data,
    bindings: { ANYONE_MAY_EDIT: 'yes' },
    ...options,
  });
}
