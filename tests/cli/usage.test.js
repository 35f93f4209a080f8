// Help, the version, and command lines that are wrong.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root, tempFolder } from '../support/files.js';
import { dtml } from './support.js';

const cwd = tempFolder({ 'a.dtml': 'a' });

test('--version is that of the package', () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json')));
  assert.deepEqual(dtml(cwd, '--version'), { status: 0, stdout: `${version}\n`, stderr: '' });
});

test('every command and option in the help is in the docs', () => {
  const docs = readFileSync(join(root, 'docs/cli.md'), 'utf8');
  const commands = dtml(cwd, '--help').stdout.match(/(?<=^ {2})[a-z]+/gm);
  assert.deepEqual(commands, ['render', 'check', 'serve', 'pack']);
  for (const command of commands) {
    const { status, stdout } = dtml(cwd, `${command} --help`);
    assert.equal(status, 0);
    assert.deepEqual(
      stdout.match(/--[a-z-]+/g).filter((option) => !docs.includes(`\`${option}`)),
      [],
    );
  }
});

const WRONG = [
  ['', /a command is missing\n\nUsage/],
  ['constructor', /unknown command 'constructor'/],
  ['render', /FILE is missing\nSee 'dtml render --help'/],
  ['render a.dtml b.dtml', /expected one FILE/],
  ['render a.dtml --dta x', /Unknown option '--dta'\n/],
  ['render a.dtml --data', /--data/],
  ['render a.dtml --escape xml', /--escape must be one of html, none, not 'xml'/],
  ['render a.dtml --out a.dtml', /would overwrite an input/],
  ['serve . --port http', /--port must be a number/],
];
for (const [line, message] of WRONG) {
  test(`dtml ${line} is a usage error`, () => {
    const { status, stdout, stderr } = dtml(cwd, line);
    assert.match(stderr, message);
    assert.deepEqual([status, stdout], [2, '']);
  });
}
