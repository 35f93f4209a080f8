// The same site object under Bun's and Deno's own servers.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { packageCommand } from '../../scripts/lib/setup.js';

const script = fileURLToPath(new URL('fixtures/serve.js', import.meta.url));
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', NO_PROXY: '127.0.0.1' };

const RUNTIMES = {
  Bun: [packageCommand('bun')],
  Deno: [process.execPath, packageCommand('deno'), 'run', '-ER', '--allow-net=127.0.0.1'],
};

for (const [name, command] of Object.entries(RUNTIMES)) {
  test(`${name} serves a site, and edits it`, () => {
    const [program, ...args] = command;
    const output = execFileSync(program, [...args, script], { encoding: 'utf8', env });
    assert.equal(output, '204 &lt;New&gt; é\n');
  });
}
