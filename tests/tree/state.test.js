// How a tree's state travels in links and the cookie.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { render } from 'dtml';
import { garden, node, Visitor } from './visitor.js';

const COLLAPSED = 'a x z';

/** The documented format, written independently. */
function seal(steps) {
  let sum = 0x811c9dc5;
  for (const byte of Buffer.from(steps)) sum = Math.imul(sum ^ byte, 16777619) >>> 0;
  return `1${sum.toString(16).padStart(8, '0')}${steps}`;
}

for (const [attributes, clicks, expected] of [
  ['', '', COLLAPSED],
  ['', 'a', 'a b x z'],
  ['', 'a b x', 'a b c x y z'],
  ['', 'a b x b', 'a b x y z'],
  ['', 'a b a a', 'a b x z'],
  ['single', 'a b', 'a b c x z'],
  ['single', 'a b b', 'a b x z'],
  ['single', 'a b x', 'a x y z'],
]) {
  test(`clicking '${clicks}' in a tree with '${attributes}'`, () => {
    const visitor = new Visitor(attributes);
    assert.equal(visitor.click(...(clicks.match(/\w/g) ?? [])), expected);
    assert.equal(visitor.load(), attributes === 'single' ? COLLAPSED : expected);
  });
}

test('expand_all and collapse_all are remembered, and do nothing when false', () => {
  const visitor = new Visitor();
  assert.equal(visitor.load({ expand_all: 1 }), 'a b c x y z');
  assert.equal(visitor.load({ collapse_all: false }), 'a b c x y z');
  assert.equal(visitor.load({ collapse_all: 1 }), COLLAPSED);
  assert.equal(visitor.load({ expand_all: 0 }), COLLAPSED);
});

test('version 1 of the format is frozen', () => {
  const frozen = '1d43f0a7e.root.a.b~~.x';
  const visitor = new Visitor();
  visitor.click('x', 'a', 'b');
  assert.deepEqual(visitor.cookies, { 'tree-s': frozen });
  assert.equal(frozen, seal('.root.a.b~~.x'));
  assert.equal(new Visitor().load({ 'tree-s': frozen }), 'a b c x y z');
});

test('the state may be in REQUEST, its form or its cookies', () => {
  const [link, cookie] = [{ 'tree-e': seal('.root.a') }, { 'tree-s': seal('.root.x') }];
  for (const REQUEST of [
    { ...link, ...cookie },
    new Map(Object.entries({ ...link, ...cookie })),
    { form: new URLSearchParams(link), cookies: cookie },
  ]) {
    assert.equal(new Visitor().load({ REQUEST }), 'a b x y z');
  }
});

test('damaged or oversized state gives the collapsed tree', () => {
  const good = seal('.root.a.b');
  const damaged = [
    ...Array.from(good, (_, at) => good.slice(0, at)),
    ...Array.from(good, (_, at) => `${good.slice(0, at)}é${good.slice(at + 1)}`),
    `2${good.slice(1)}`,
    'eJyLVipS0lFQSlSKBQANPAJg',
    ...['.root.a._', '.root.a._ff', '.root.a~~~.b', 'root.a', '.other.a'].map(seal),
    seal(`.root.a.${'x'.repeat(4000)}`),
    seal(`.root${'.a'.repeat(1000)}`),
    'x'.repeat(40_000_000),
    [good, good],
    5,
  ];
  for (const [index, state] of damaged.entries()) {
    for (const name of ['tree-s', 'tree-e', 'tree-c']) {
      assert.equal(new Visitor().load({ [name]: state }), COLLAPSED, `${name}, ${index}`);
    }
  }
});

test('a link works in spite of a damaged cookie', () => {
  assert.equal(new Visitor().load({ 'tree-s': 'junk', 'tree-e': seal('.root.a') }), 'a b x z');
});

test('a full cookie keeps the branch that was opened last', () => {
  const branches = Array.from({ length: 900 }, (_, n) => node(`branch-${n}`, node(`leaf-${n}`)));
  const visitor = new Visitor('', { root: node('root', ...branches) });
  assert.equal(visitor.load({ expand_all: 1 }).split(' ').length, 1800);
  assert.doesNotMatch(visitor.load(), /leaf-899/);
  visitor.click('branch-899');
  assert.match(visitor.load(), /leaf-0 .* leaf-899$/);
  assert.ok(visitor.cookies['tree-s'].length <= 4000);
});

test('any id makes the round trip, in a cookie that needs no quoting', () => {
  for (const id of ['', 'a.b~_c', 'é 日本😀', 'a;b=c\r\n', '%41+', 0, -1.5]) {
    const visitor = new Visitor('', { root: node('root', node(id, node('inside'))) });
    visitor.load();
    visitor.load({ 'tree-e': /tree-e=(.*?)#/.exec(visitor.html)[1] });
    assert.match(visitor.load(), /inside/);
    assert.match(visitor.cookies['tree-s'], /^[\w.~-]+$/);
  }
});

test('two trees share a page', () => {
  const tree = (name) => `<dtml-tree ${name} branches=children>[&dtml-id;]</dtml-tree>`;
  const data = { one: garden, two: { ...garden, id: 'two' }, 'tree-s': seal('.two.x') };
  const html = render(tree('one') + tree('two'), { ...data, 'tree-e': seal('.root.a') });
  assert.equal(html.match(/(?<=\[)\w/g).join(''), 'abxzaxyz');
});
