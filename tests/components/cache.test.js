// The cache's modes, expiry and deferred refreshes. ´ stands for a backtick.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Environment } from 'dtml';
import { openStore, START, site } from './site.js';

const DEFER = '<:component c.comp cache=defer:>';

test('each mode with no entry, a fresh one and an expired one', () => {
  for (const [modes, expected] of [
    [['no', 'nonsense', '´0´'], '123'],
    [['yes', 'Y', 'true', 't', '1', '´True´'], '112'],
    [['defer', '2'], '111'],
    [['force', '3'], '123'],
    [['OLD', '´4´'], '111'],
  ]) {
    for (const mode of modes) {
      const s = site();
      const at = (seconds) => Object.assign(s, { seconds }).render(`<:component c.comp ${mode}:>`);
      assert.equal(at(0) + at(30) + at(30.001), expected, mode);
    }
  }
});

test('force writes the entry, and no does not', () => {
  const modes = ['yes', 'no', 'yes', 'force', 'yes'];
  assert.equal(
    site().render(modes.map((mode) => `<:component c.comp ${mode}:>`).join('')),
    '12133',
  );
});

test('the cache tag sets the expiry, and prints nothing', () => {
  const hours = 3600;
  for (const [tag, seconds, timeZone = 'UTC'] of [
    ['<:cache:>', 30],
    ['<:cache duration=90:>', 90],
    ['<:cache duration=´1.5´:>', 1.5],
    ['<:cache duration=5s1d1h15m:>', 90_905],
    ['<:cache duration=1h:><:cache duration=2m:>', 120],
    ['<:include sets.inc:>', 7],
    ['<:component sets.comp:>', 30],
    ['<:cache duration=9:><:component sets.comp:>', 9],
    ['<:component sets.dtml:><:cache 12:31 1d:>', 40],
    ['<:cache 12:30:20:>', 24 * hours],
    ['<:cache :10:>', 40 * 60],
    ['<:cache "2021-03-06":>', 11.5 * hours - 20],
    ['<:cache "2021-03-05 08:00":>', 0.5 * hours - 20, 'America/New_York'],
    ['<:cache "04/05/2021 07:30:20":>', 31 * 24 * hours, 'America/New_York'],
    ['<:cache ´["14:00", DateTime() + 1.0 / 24, ":59"]´:>', 29 * 60],
  ]) {
    const store = openStore();
    const templates = {
      'c.comp': `${tag}text`,
      'sets.inc': '<:cache duration=7:>',
      'sets.comp': '<:cache duration=7:>',
      'sets.dtml': '<dtml-cache duration=7>',
    };
    assert.equal(site({ templates, timeZone, cache: { store } }).render(DEFER), 'text');
    const [, expires] = JSON.parse([...store.entries.values()][0].split('\n')[1]);
    assert.equal((expires - START) / 1000, seconds, tag);
  }
});

test('bad expiries are errors', () => {
  for (const argument of [
    'duration=1x',
    'duration=h',
    'duration=1H',
    'duration=´-1´',
    'duration=""',
    '´5´',
    '1:30',
    ':60',
    '"2020-01-01"',
    '´["13:00", "2020-01-01"]´',
    '´[]´',
  ]) {
    assert.throws(() => site().render(`<:cache ${argument}:>`), { type: 'ValueError' }, argument);
  }
});

test('DTML caches with the same tags', () => {
  const templates = {
    'page.dtml':
      '<dtml-component a.dtml cache=yes><dtml-datacomp v b.dtml cache="mode"><dtml-var v>',
    'a.dtml': '<dtml-cache duration=1m><dtml-var count>',
    'b.dtml': '<dtml-cache duration_expr="60 * 2"><dtml-return count>',
  };
  const s = site({ templates });
  const at = (seconds) =>
    Object.assign(s, { seconds }).env.getTemplate('page.dtml').render({ mode: 'yes' });
  assert.deepEqual([at(0), at(60), at(61), at(121)], ['12', '12', '32', '34']);
});

test('defer serves the old text, and refreshes once after the renders', async () => {
  const s = site();
  s.render(DEFER);
  s.seconds = 31;
  const texts = await Promise.all(Array.from({ length: 20 }, () => s.renderAsync(DEFER + DEFER)));
  assert.deepEqual([new Set(texts), s.runs, s.waits.length], [new Set(['11']), 1, 1]);
  await s.settle();
  assert.deepEqual([s.render(DEFER), s.runs, s.errors], ['2', 2, []]);
});

test('a refresh waits for the end of a slow stream', async () => {
  const s = site({ templates: { 'page.inc': `${DEFER}<:val ´slow()´:>` } });
  s.render(DEFER);
  s.seconds = 31;
  const slow = () => sleep(20).then(() => `, runs: ${s.runs}`);
  const stream = s.env
    .getTemplate('page.inc')
    .stream({ slow }, { waitUntil: (work) => s.waits.push(work) });
  assert.equal(await new Response(stream).text(), '1, runs: 1');
  await s.settle();
  assert.equal(s.runs, 2);
});

test('without waitUntil the refresh runs in the background', async () => {
  const s = site({ cache: { deferByDefault: true, defaultDuration: 5 } });
  const page = s.env.compile('<:component c.comp cache=yes:>');
  page.render();
  s.seconds = 6;
  assert.equal(page.render(), '1');
  await sleep(5);
  assert.equal(page.render(), '2');
});

test('an entry staler than maxStale renders in line', () => {
  const s = site({ cache: { maxStale: 10 } });
  s.render(DEFER);
  s.seconds = 40.001;
  assert.deepEqual([s.render(DEFER), s.waits], ['2', []]);
});

test('a refresh gets the arguments as they were, and fresh inner components', async () => {
  const templates = { 'outer.comp': `<:val ´(rows, pair, x, d, user.name)´ plain:>${DEFER}` };
  const s = site({ templates });
  const source =
    '<:set r ´[1]´:><:component outer.comp defer rows=´r´ pair=´(1, {2})´ x=´7.0´ ' +
    'd=´{1: DateTime(0, "GMT+2").hour()}´ user=´user´:><:call ´r.append(2)´:>';
  const data = { user: { name: 'Ada' } };
  const first = s.render(source, data);
  s.seconds = 31;
  assert.equal(s.render(source, data), first);
  await s.settle();
  assert.equal(s.render(source, data), "([1], (1, {2}), 7.0, {1: 2}, 'Ada')2");
});

test('a failed refresh keeps the entry, is reported, and lets the others run', async () => {
  for (const fallback of [false, true]) {
    const s = site({ cache: { fallback }, templates: { 'clock.comp': '<:date ss:>' } });
    const source = `${DEFER} <:component clock.comp defer:>`;
    s.render(source);
    Object.assign(s, { seconds: 31, failing: true }).render(source);
    await s.settle();
    assert.deepEqual(
      s.errors.map((error) => [error.type, error.template]),
      [['RangeError', 'c.comp']],
    );
    s.failing = false;
    assert.equal(s.render(source), '1 51');
    await s.settle();
    assert.equal(s.render(source), '2 51');
  }
});

test('fallback serves an old entry in place of an error', () => {
  for (const mode of ['yes', 'force']) {
    const source = `<:component c.comp ${mode}:>`;
    const [plain, saved] = [site(), site({ cache: { fallback: true } })];
    for (const s of [plain, saved]) {
      s.render(source);
      Object.assign(s, { seconds: 1e6, failing: true });
    }
    assert.throws(() => plain.render(source), { type: 'RangeError' });
    assert.deepEqual([saved.render(source), saved.errors[0].type], ['1', 'RangeError']);
    assert.throws(() => saved.render('<:component c.comp yes other=1:>'), { type: 'RangeError' });
  }
});

test('bad options are refused at once', () => {
  for (const cache of [
    5,
    { store: {} },
    { maxStale: -1 },
    { defaultDuration: '5m' },
    { onError: 1 },
  ]) {
    assert.throws(() => new Environment({ cache }), { type: 'TypeError' });
  }
});
