// The example CMS on workerd with D1: in Chromium, across a restart, and under concurrent edits.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startCms } from '../../scripts/lib/cms.js';
import { launchChromium } from '../support/browser.js';
import { tempFolder } from '../support/files.js';

async function start(t, data, options) {
  const worker = await startCms(data, options);
  let stopped;
  const stop = () => (stopped ??= worker.dispose());
  t.after(stop);
  const { origin } = await worker.ready;
  const post = (path, fields, headers) =>
    fetch(origin + path, {
      method: 'POST',
      body: new URLSearchParams(fields),
      headers: { origin, ...headers },
      redirect: 'manual',
    });
  const texts = async (path) =>
    (await (await fetch(`${origin}${path}/paragraphs`)).json()).map(({ text }) => text);
  return { origin, stop, post, texts };
}

test('an edit made in Chromium is there after a restart', async (t) => {
  const data = tempFolder();
  const browser = await launchChromium();
  t.after(() => browser.close());
  const page = await browser.newPage();
  const click = (role, name) => page.getByRole(role, { name, exact: true }).first().click();
  const added = '<img src=x> & "slugs" 🐌';

  const first = await start(t, data);
  await page.goto(`${first.origin}/journal`);
  assert.equal(await page.locator('.pages li').count(), 4);
  await click('link', 'Next 2 →');
  await click('link', 'Broad beans are in');
  await page.getByText('07 March 2026').waitFor();

  await page.locator('nav tr', { hasText: 'Guides' }).getByRole('link').first().click();
  await click('link', 'Compost');
  await click('link', 'Edit');
  await page.getByLabel('New paragraph').fill(added);
  await click('button', 'Add paragraph');
  await page.getByText('Paragraph added.').waitFor();
  await click('button', 'Delete paragraph 1');
  await page.getByText('Paragraph deleted.').waitFor();
  await page.getByLabel('Title').fill('Heaps');
  await page.getByLabel('Title').press('Enter');
  await page.getByText('Changes saved.').waitFor();
  await first.stop();

  const second = await start(t, data);
  await page.goto(`${second.origin}/guides/compost`);
  const [kept, ...rest] = await page.locator('.paragraph').allTextContents();
  assert.match(kept, /^Add a barrow/);
  assert.deepEqual(rest, [added]);
  assert.equal(await page.locator('nav [aria-current]').textContent(), 'Heaps');
  assert.match(await page.textContent('.byline'), /\d+ words, 1 min read/);
  assert.match(await page.textContent('footer'), /12 pages and \d+ words, counted at \d\d:\d\d/);

  await click('link', 'Reading time');
  await page.getByLabel('Text to measure').fill('one two three');
  await click('button', 'Measure');
  assert.equal(await page.textContent('output'), '3 words, 1 min read');
});

test('50 edits at once lose nothing that was acknowledged', async (t) => {
  const data = tempFolder();
  const first = await start(t, data);
  const before = await first.texts('/about');
  const edits = Array.from({ length: 50 }, (_, i) => `edit ${i}`);
  const add = async (text) => (await first.post('/about/add_paragraph', { text })).status;
  const statuses = await Promise.all(edits.map(add));
  const acknowledged = edits.filter((_, i) => statuses[i] === 303);
  t.diagnostic(`${acknowledged.length} of 50 were acknowledged`);
  assert.equal(statuses.filter((status) => status === 409).length, 50 - acknowledged.length);
  assert.ok(acknowledged.length > 25, statuses.join());

  const stale = await first.post('/about/save', { 'revision:int': 0, title: 'Lost' });
  assert.equal(stale.status, 409);
  assert.match(await stale.text(), /has changed since you opened it/);
  assert.equal((await first.post('/edit/add_paragraph', { text: 'x' })).status, 404);
  await first.stop();

  const after = await (await start(t, data)).texts('/about');
  assert.deepEqual(after.sort(), [...before, ...acknowledged].sort());
});

test('deployed, it asks for the password', async (t) => {
  const { post } = await start(t, tempFolder(), { bindings: { EDITOR_PASSWORD: 'pässword' } });
  const add = (login) => {
    const authorization = `Basic ${Buffer.from(login).toString('base64')}`;
    return post('/add_paragraph', { text: 'x' }, { authorization });
  };
  const refused = await add('editor:wrong');
  assert.equal(refused.status, 401);
  assert.match(refused.headers.get('www-authenticate'), /^Basic/);
  assert.equal((await add('editor:pässword')).status, 303);
});
