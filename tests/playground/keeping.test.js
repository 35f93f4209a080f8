// What lasts, in Chromium: share links, drafts, and the site itself when the server is gone.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { usePlayground } from './visitor.js';

const visit = usePlayground();
const link = readFileSync(new URL('fixtures/link-v1.txt', import.meta.url), 'utf8').trim();

test('a shared link gives another visitor the whole state', async () => {
  const controls = ({ page }) =>
    Promise.all([
      ...['#syntax', '#escape', '#time-zone', '#query'].map((id) => page.inputValue(id)),
      page.isChecked('#classic'),
      page.isVisible('#source'),
    ]);
  let copied;
  const permissions = ['clipboard-read', 'clipboard-write'];
  await visit(
    async (sender) => {
      await sender.open(`#${link}`);
      assert.equal(await sender.output(), '<p>Zoë & ZOË 😀, 2</p>');
      await sender.write('data', '{"name": "Åsa"}');
      await sender.press('Share');
      await sender.page.getByText('Link copied').waitFor();
      copied = await sender.page.evaluate(() => navigator.clipboard.readText());
      assert.equal(copied, sender.page.url());
    },
    { permissions },
  );
  await visit(async (receiver) => {
    await receiver.open(new URL(copied).hash);
    assert.equal(await receiver.output(), '<p>Åsa & ÅSA 😀, 2</p>');
    assert.deepEqual(await controls(receiver), [
      'epfs',
      'none',
      'Asia/Tokyo',
      'page=2',
      true,
      true,
    ]);
  });
});

test('a draft', (t) =>
  visit(async (visitor) => {
    const { page } = visitor;
    const stored = () => page.evaluate(() => localStorage.getItem('dtml-playground:drafts'));
    await visitor.open('#example=blank');
    await visitor.write('template', 'my work');

    await t.test('survives a reload', async () => {
      await visitor.reload();
      assert.equal(await visitor.output(), 'my work');
    });

    await t.test('survives a damaged link, which says so', async () => {
      const before = await stored();
      await visitor.open(`#${link.slice(0, -20)}`);
      await page.getByText('This link is damaged').waitFor();
      await visitor.reload();
      assert.match(await visitor.text('#notice'), /damaged.*Your draft is untouched/);
      assert.deepEqual([await visitor.output(), await stored()], ['my work', before]);
    });

    await t.test('survives edits to a good link and to an example', async () => {
      await visitor.open(`#${link}`);
      await page.getByRole('heading', { name: 'Shared link' }).waitFor();
      await visitor.write('template', 'theirs');
      await visitor.press('Loops');
      await visitor.write('template', 'a third');
      await page.getByRole('button', { name: /^Start your own .*\d/ }).click();
      assert.equal(await visitor.output(), 'my work');
      assert.equal(JSON.parse(await stored()).drafts.length, 3);
    });

    await t.test('survives edits to it in a second tab', async () => {
      const second = await visitor.newTab();
      await second.write('template', 'second tab');
      await second.page.close();
      await page.waitForFunction(() =>
        localStorage['dtml-playground:drafts'].includes('second tab'),
      );
      await visitor.write('template', 'first tab');
      const sources = JSON.parse(await stored()).drafts.map(
        ({ project }) => project.files[0].source,
      );
      assert.deepEqual(sources.slice(0, 2), ['first tab', 'second tab']);
    });

    await t.test('is deleted, and brought back', async () => {
      await visitor.press('Delete draft');
      assert.equal(await visitor.shown(), 'Hello, world!');
      assert.doesNotMatch(await stored(), /first tab/);
      await visitor.press('Undo');
      await visitor.reload();
      assert.equal(await visitor.output(), 'first tab');
    });

    await t.test('opens with the server gone', async () => {
      await page.waitForFunction(() => navigator.serviceWorker.controller);
      visitor.stopServer();
      await visitor.reload();
      await visitor.write('template', '<b><dtml-var "6 * 7"></b>');
      assert.equal(await visitor.shown(), '42');
    });
  }));
