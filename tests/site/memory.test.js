// A site that has answered many requests holds no more than one that has answered few.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

test('20,000 requests on loopback keep memory flat', (t) => {
  const script = fileURLToPath(new URL('fixtures/load.js', import.meta.url));
  const output = execFileSync(process.execPath, ['--expose-gc', script, '4', '5000']);
  const { statuses, samples } = JSON.parse(output);
  t.diagnostic(JSON.stringify(samples));
  assert.deepEqual(statuses, { 200: 10_001, 204: 3333, 404: 3333, 500: 3333 });
  const [warm, , , last] = samples;
  assert.ok(warm.wasm > 0);
  assert.equal(last.wasm, warm.wasm);
  // Keeping 70 bytes of each request would exceed this.
  assert.ok(last.heap - warm.heap < 1 << 20, `the heap grew by ${last.heap - warm.heap} bytes`);
});
