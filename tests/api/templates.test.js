import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, Environment, render } from 'dtml';
import { errorOf } from '../support/errors.js';

test('a name is looked up in tags, data, client, mapping, defaults, globals, templates, loader', () => {
  const layers = ['data', 'last', 'first', 'mapping', 'defaults', 'globals', 'templates', 'loader'];
  for (const [index, expected] of layers.entries()) {
    const layer = (name) => (layers.indexOf(name) >= index ? { x: name } : {});
    const options = {
      client: [layer('first'), layer('last')],
      mapping: layer('mapping'),
      defaults: layer('defaults'),
      globals: layer('globals'),
      templates: layer('templates'),
      loader: () => 'loader',
    };
    const source = `<dtml-var x> <dtml-let x="'tag'"><dtml-var x></dtml-let>`;
    assert.equal(render(source, layer('data'), options), `${expected} tag`);
  }
});

test("a template in the data runs in its caller's namespace, with its own defaults last", () => {
  const card = compile('<b><dtml-var who> <dtml-var mood></b>', {
    defaults: { who: '?', mood: 'ok' },
  });
  for (const [source, expected] of [
    ['<dtml-var card>', '<b>A&amp;B ok</b>'],
    [`<dtml-var "card(mood='glad')">`, '<b>A&amp;B glad</b>'],
    [`<dtml-var "card(_.None, _, who='C')">`, '<b>C ok</b>'],
    ['<dtml-var "card(other)">', '<b>? low</b>'],
  ]) {
    assert.equal(render(source, { card, who: 'A&B', other: { mood: 'low' } }), expected);
  }
});

test('withDefaults makes a copy', () => {
  const base = compile('<dtml-var a><dtml-var b>', { defaults: { a: 1, b: 2 } });
  assert.equal(base.withDefaults({ b: 3 }).render(), '13');
  assert.equal(base.render(), '12');
  assert.equal(base.source, '<dtml-var a><dtml-var b>');
});

test("a name's extension sets the syntax, and EPFS does not escape", () => {
  const env = new Environment({ templates: { 'a.epfs': '%(x)s', b: '%(x)s&dtml-x;' } });
  assert.equal(env.getTemplate('a.epfs').render({ x: '<' }), '<');
  assert.equal(env.getTemplate('b').render({ x: '<' }), '%(x)s&lt;');
});

test('the loader is asked once for each name, until invalidate', () => {
  const [asked, sources] = [[], { a: 'one' }];
  const env = new Environment({ loader: (name) => asked.push(name) && sources[name] });
  const page = env.compile(`<dtml-var a><dtml-var b missing=-><dtml-var "len('x')">`);
  assert.deepEqual([page.render(), page.render()], ['one-1', 'one-1']);
  assert.deepEqual(asked, ['a', 'b']);
  Object.assign(sources, { a: 'two', b: '+' });
  env.invalidate('a');
  assert.equal(page.render(), 'two-1');
  env.invalidate();
  assert.equal(page.render(), 'two+1');
  assert.equal(errorOf(() => env.getTemplate('c')).type, 'NotFound');
});

test('render gives a returned value as escaped text, and evaluate as it is', () => {
  const template = compile('lost<dtml-return x>');
  assert.equal(template.render({ x: ['<'] }), '[&#x27;&lt;&#x27;]');
  assert.equal(template.evaluate({ x: '<' }), '<');
});

test('variables lists the names taken from outside, at their first use', () => {
  const source = [
    '<dtml-let n="len(rows)"><dtml-in rows prefix=r size=per>',
    '  <dtml-var title><dtml-var sequence-item><dtml-var r_index><dtml-var total-x>',
    '<dtml-var "[c for c in title if n > most]"></dtml-in></dtml-let>',
    '<dtml-comment><dtml-var unused></dtml-comment>',
  ].join('\n');
  assert.deepEqual(compile(source).variables(), [
    { name: 'rows', line: 1, column: 18 },
    { name: 'per', line: 1, column: 25 },
    { name: 'title', line: 2, column: 3 },
    { name: 'most', line: 3, column: 37 },
  ]);
});

test('a template still renders after many others have pushed its program out', () => {
  const first = compile('<dtml-var a>!');
  for (let n = 0; n < 5000; n++) assert.equal(render(`${n}<dtml-var a>`, { a: '.' }), `${n}.`);
  assert.equal(first.render({ a: 1 }), '1!');
});

test('a bad option is named', () => {
  for (const [options, message] of [
    [{ syntax: 'jinja' }, /'syntax' must be 'html'/],
    [{ escape: false }, /'escape' must be/],
    [{ limits: { step: 1 } }, /'step' in limits/],
    [{ limits: { steps: -1 } }, /limits\.steps must be/],
    [{ loader: {} }, /'loader' must be a function/],
  ]) {
    assert.match(errorOf(() => compile('', options)).message, message);
  }
  assert.match(errorOf(() => compile(5)).message, /source must be a string/);
  assert.match(errorOf(() => render('', 'text')).message, /data must be an object/);
});
