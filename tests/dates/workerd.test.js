// Zone rules on workerd, which has its own Intl and loads dtml/tz as an imported module.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { startWorker } from '../support/workerd.js';

test('Intl and dtml/tz both work on workerd', async (t) => {
  const worker = await startWorker(fileURLToPath(new URL('fixtures/worker.js', import.meta.url)));
  t.after(() => worker.dispose());
  for (const [zone, expected] of [
    ['Europe/Berlin', '2021-07-01T14:00:00+02:00'],
    ['America/St_Johns', '2021-07-01T09:30:00-02:30'],
    ['Africa/Abidjan', '2021-07-01T12:00:00+00:00'],
  ]) {
    const response = await worker.dispatchFetch(`http://localhost/?zone=${zone}`);
    assert.deepEqual(await response.json(), [expected, expected]);
  }
});
