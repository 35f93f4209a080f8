// The runner of the docs' examples has to be able to fail.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { fences, withAssertions } from './examples.js';

const CASES = [
  ['1 + 1; // => 2', true],
  ['1 + 1; // => 3', false],
  ["const a = ['x']; // => ['x']\na.length; // => 1", true],
  ['Math.max(\n  1,\n  2,\n); // => 2', true],
  ['[1, 2]\n  .map((n) => n * 2);\n// => [2, 4]', true],
  ['[1, 2]\n  .map((n) => n * 2);\n// => [2, 5]', false],
  ["try {\n  throw new Error('a');\n} catch (error) {\n  error.message; // => 'a'\n}", true],
  ["try {\n} catch (error) {\n  error.message; // => 'a'\n}", false],
];

for (const [code, passes] of CASES) {
  test(`${JSON.stringify(code)} ${passes ? 'passes' : 'fails'}`, () => {
    const { status } = spawnSync(process.execPath, [
      '--input-type=module',
      '--eval',
      withAssertions(code),
    ]);
    assert.equal(status === 0, passes);
  });
}

test('fences carry their marker and line', () => {
  assert.deepEqual(fences('Text\n\n<!-- file: a.js -->\n```js\n1\n```\n\n```json\n{}\n```\n'), [
    { language: 'js', text: '1\n', file: 'a.js', skipped: false, line: 3 },
    { language: 'json', text: '{}\n', file: undefined, skipped: false, line: 8 },
  ]);
});
