// What shares an entry, what never does, and what comes back from one. ´ stands for a backtick.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { safe } from 'dtml';
import { openStore, site } from './site.js';

const withArgument = (s, expr, x) => s.render(`<:component c.comp yes a=´${expr}´:>`, { x });

class User {
  constructor(id) {
    this.cacheKey = id;
  }
}
class Group {
  cacheKey = () => 7;
}

test('arguments that differ have different entries', () => {
  const s = site();
  const exprs = [
    '7',
    '7.0',
    '"7"',
    'b"7"',
    '[7]',
    '(7,)',
    '{7}',
    '{7: 7}',
    '{"7": 7}',
    'True',
    '1',
    'None',
    '"None"',
    '0.0',
    '-0.0',
    '0.1 + 0.2',
    '0.3',
    '2 ** 64',
    '2 ** 64 + 1',
    '["a", "b"]',
    '["a,b"]',
    '[["a"], "b"]',
    '"<b>"',
    'DateTime(0, "UTC")',
    'DateTime(0, "GMT+2")',
  ];
  const values = [
    safe('<b>'),
    { a: 1 },
    { a: '1' },
    { a: [1] },
    { a: null },
    { a: NaN },
    { a: new Date(0) },
    { a: safe('x') },
    { a: 'x' },
    { cacheKey: 7, b: 1 },
    { cacheKey: 7, b: 2 },
    new Map([['a', 1]]),
    new Set([1]),
    '\ud800',
    '\ud801',
    new URLSearchParams('a=1'),
    new User(7),
    new User(8),
    new Group(),
  ];
  const all = () => [
    ...exprs.map((expr) => withArgument(s, expr)),
    ...values.map((x) => withArgument(s, 'x', x)),
  ];
  const first = all();
  assert.equal(new Set(first).size, first.length);
  assert.deepEqual(all(), first);
});

test('equal arguments share one, whatever their order or origin', () => {
  for (const [one, other] of [
    ['c.comp yes a=1 b=2', './x/../c.comp old b=2 a=1'],
    ['c.comp yes a=´{"x": 1, "y": 2}´', 'c.comp yes __args__=´{"a": {"y": 2, "x": 1}}´'],
    ['c.comp yes a=text', 'c.comp yes a=´text´'],
    ['c.comp yes a=´p´', 'c.comp yes a=´q´'],
  ]) {
    const data = { text: 'text', p: { x: 1, y: [2] }, q: { y: [2], x: 1 } };
    assert.equal(site().render(`<:component ${one}:><:component ${other}:>`, data), '11', other);
  }
});

test('an argument that cannot be keyed is an error', () => {
  const loop = {};
  loop.self = loop;
  for (const x of [
    () => 1,
    { f() {} },
    new (class {})(),
    [Promise.resolve()],
    loop,
    [Symbol()],
    [].keys(),
  ]) {
    assert.throws(() => withArgument(site(), 'x', x), {
      type: 'TypeError',
      message: /cached component/,
    });
  }
  for (const expr of ['lambda: 1', '[len]', '_']) {
    assert.throws(() => withArgument(site(), expr), {
      type: 'TypeError',
      message: /cached component/,
    });
  }
});

test('keys count against the limits', () => {
  let wide = [];
  for (let level = 0; level < 60; level++) wide = [wide, wide];
  const s = site({ limits: { memory: 1 << 18, steps: 1e6 } });
  assert.throws(() => withArgument(s, 'x', wide), { type: 'LimitError' });
  const endless = '<:while ´1´:><:component c.comp yes a=´x´:><:/while:>';
  assert.throws(() => s.render(endless, { x: Array(9999).fill(1) }), { type: 'LimitError' });
});

test('the source and the escaping are part of the key', () => {
  const cache = { store: openStore() };
  const text = (source, escaping) =>
    site({ cache, escape: escaping, templates: { 'c.comp': source } }).render(
      '<:component c.comp yes a="<":>',
    );
  const texts = [
    text('<b><:val ´a´:>', 'none'),
    text('<b><:val ´a´:>', 'html'),
    text('<i><:val ´a´:>', 'html'),
  ];
  assert.deepEqual(texts, ['<b><', '<b>&lt;', '<i>&lt;']);
  assert.deepEqual([text('<b><:val ´a´:>', 'html'), cache.store.entries.size], ['<b>&lt;', 3]);
});

test('a key is the SHA-256 of what the docs say, at every length of padding', () => {
  const digest = (text) => createHash('sha256').update(text).digest('hex');
  for (let length = 0; length < 130; length++) {
    const [store, source] = [openStore(), 'é'.repeat(length % 3) + 'x'.repeat(length)];
    site({ cache: { store }, templates: { c: source } }).render('<:component c yes:>');
    const call = '["list",["host","c"],["host",false],["host",false],["dict"],["host",8]]';
    const key = digest(['dtml-cache/1', digest(JSON.stringify(source)), 'UTC', call].join('\n'));
    assert.deepEqual([...store.entries.keys()], [key]);
  }
});

const VALUE =
  '[count(), 7.0, -0.0, 1e999, 2 ** 70, (1, None), {(1,): {2}}, b"\\xff", DateTime(1.5, "GMT+2"), row, html]';
const rich = (store) =>
  site({
    cache: { store },
    templates: { 'v.dcmp': `<:return ´${VALUE}´:>` },
    globals: {
      count: () => 1,
      html: safe('<b>'),
      row: { name: '<', at: new Date(0), tags: new Map([[1, 2n]]) },
    },
  });
const SHOW =
  '<:datacomp v v.dcmp yes:><:val ´v[:9]´ plain:> <:val ´v[9].name´:> <:val ´v[9].at.year() + v[9].tags[1]´:> ' +
  '<:val ´v[10]´:><:call ´v.reverse()´:>';

test('a hit gives a copy with the same types', () => {
  const s = rich(openStore());
  const first = s.render(SHOW);
  assert.match(
    first,
    /^\[1, 7\.0, -0\.0, inf, 1180591620717411303424, \(1, None\), .*GMT\+2.* &lt; 1972 <b>$/,
  );
  assert.deepEqual([s.render(SHOW), s.render(SHOW)], [first, first]);
});

test('entries of format 1 are still found and read', () => {
  const frozen = JSON.parse(
    readFileSync(new URL('fixtures/entries-1.json', import.meta.url), 'utf8'),
  );
  const store = { get: (key) => frozen[key], set: () => assert.fail('the entry was not used') };
  const s = rich(store);
  assert.deepEqual([s.render(SHOW), s.errors], [rich(openStore()).render(SHOW), []]);
});
