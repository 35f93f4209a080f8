// What a script makes a site's objects do counts against the limits, like its own work.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { open, WRITABLE } from './support.js';

const many = Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`f/${i}.txt`, '']));
const limits = { steps: 1_000_000, memory: 1_000_000 };

for (const [work, limit] of [
  ["context.REQUEST.set(str(i), ['x' * 9000])", 'memory'],
  ['context.f.objectIds()', 'steps'],
  ["context.manage_addProperty('p%d' % i, 'x' * 500, 'text')", 'steps'],
  ["context.f['%d.txt' % i].manage_changeProperties(title='x' * 9000)", 'memory'],
]) {
  test(`${work} passes limits.${limit}`, async () => {
    const script = `for i in range(500):\n  try: ${work}\n  except: pass`;
    const site = open({ ...many, 'run.py': script }, { ...WRITABLE, limits });
    assert.match(await site.post('/run'), /^500/);
    assert.match(site.errors[0].detail, new RegExp(`^limits.${limit} .* by a site's objects`));
  });
}

test('a value that is replaced no longer counts', async () => {
  const script = "for i in range(500): context.REQUEST.set('a', 'x' * 9000)\nreturn 'ok'";
  assert.equal(
    await open({ 'run.py': script }, { limits: { memory: limits.memory } }).get('/run'),
    'ok',
  );
});
