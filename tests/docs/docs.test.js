// Runs the examples of the README and of docs/, and follows their links. DOCS=cli.md picks a page.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { promisify } from 'node:util';
import { compile } from 'dtml';
import { root } from '../support/files.js';
import { fences, withAssertions } from './examples.js';

const SYNTAXES = { dtml: 'html', stml: 'stml', epfs: 'epfs' };

const read = (path) => readFileSync(join(root, path), 'utf8');
const pagesIn = (folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

/** Runs in the checkout, where `dtml`, the drivers and examples/ are found. */
async function runModule(code) {
  const args = ['--input-type=module', '--eval', withAssertions(code)];
  const env = { ...process.env, TZ: 'UTC', NODE_TEST_CONTEXT: undefined };
  await promisify(execFile)(process.execPath, args, { cwd: root, env, timeout: 120_000 });
}

const reviveDates = (_, value) => (value?.$date ? new Date(value.$date) : value);

async function checkTemplate({ language, text }, data, output) {
  const template = compile(text, { syntax: SYNTAXES[language], timeZone: 'UTC' });
  const page = await template.renderAsync(data ? JSON.parse(data.text, reviveDates) : {});
  assert.equal(page.trimEnd(), output.text.trimEnd());
}

/** The anchors that GitHub gives a page's headings. */
const anchors = (page) =>
  [...page.matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function brokenLinks(path) {
  const prose = read(path).replace(/^(`{3,})[\s\S]*?^\1$|`[^`\n]*`/gm, '');
  const links = [...prose.matchAll(/\]\((?!\w+:)([^)\s]+)\)/g)].map(([, link]) => link);
  return links.filter((link) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(path), file) : path;
    if (!existsSync(join(root, target))) return true;
    return anchor && target.endsWith('.md') && !anchors(read(target)).includes(anchor);
  });
}

for (const path of [...pagesIn('.'), ...pagesIn('docs')]) {
  if (process.env.DOCS && basename(path) !== process.env.DOCS) continue;
  describe(path, () => {
    test('links lead somewhere', () => assert.deepEqual(brokenLinks(path), []));
    const blocks = fences(read(path));
    for (const [at, block] of blocks.entries()) {
      const { language, text, file, skipped, line } = block;
      const data = blocks[at + 1]?.language === 'json' ? blocks[at + 1] : undefined;
      const output = blocks[at + (data ? 2 : 1)];
      if (skipped) continue;
      if (file) {
        test(`line ${line} shows ${file}`, () => assert.equal(text, read(file)));
      } else if (language === 'js') {
        test(`line ${line} runs`, () => runModule(text));
      } else if (language in SYNTAXES && output?.language === 'output') {
        test(`line ${line} renders as shown`, () => checkTemplate(block, data, output));
      }
    }
  });
}
