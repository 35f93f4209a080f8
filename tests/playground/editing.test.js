// What the editor makes of a template: the parts of its tags, and its completions.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Environment, render } from 'dtml';
import { importSource } from './modules.js';

const { scan } = await importSource('editor/scan');
const { complete } = await importSource('editor/complete');
const vocabulary = await importSource('editor/vocabulary');

for (const [syntax, source, expected] of [
  ['html', '<b><dtml-var x fmt="%d" upper>', 'Keyword:var Name:x Key:fmt Value:%d Key:upper'],
  ['html', '<dtml-if "a > b">x</dtml-if>', 'Keyword:if Expression:a > b Keyword:if'],
  ['html', '<dtml-let a=b c="1">', 'Keyword:let Key:a Name:b Key:c Expression:1'],
  ['html', '<a href="&dtml.url_quote-next-x;">', 'Name:next-x'],
  ['html', '<!--#in rows--><!--#/in-->', 'Keyword:in Name:rows Keyword:in'],
  ['html', '<dtml-var x <p>text', 'Keyword:var Name:x'],
  ['epfs', '5% %(x upper)5.2f %(if y)[%(if)]', 'Name:x Key:upper Keyword:if Name:y Keyword:if'],
  [
    'stml',
    '<:for `a[1:]` b:><:val ":>":>',
    'Keyword:for Expression:a[1:] Value:b Keyword:val Value::>',
  ],
  ['stml', '<:*<:val x:>*:>', 'Comment:<:* Comment:<:val x:> Comment:*:>'],
]) {
  test(`scans ${source}`, () => {
    const parts = scan(source, syntax).flatMap((tag) => tag.parts);
    const named = parts.filter(({ kind }) => kind !== 'Mark');
    assert.equal(named.map((p) => `${p.kind}:${source.slice(p.from, p.to)}`).join(' '), expected);
  });
}

const known = {
  keys: [
    { name: 'books', type: 'list' },
    { name: 'price', parent: 'books', type: 'int' },
  ],
  templates: ['header'],
};

// The bar marks the start of what is replaced. Then come a word offered, and one that is not.
for (const [syntax, marked, offered, absent] of [
  ['html', '<dtml-|', 'var', 'val'],
  ['html', '<!--#|un', 'unless', 'books'],
  ['html', '<dtml-if x></dtml-|', 'if', 'var'],
  ['html', '<dtml-var |', 'books', 'sequence-item'],
  ['html', '<dtml-var |he', 'header', 'upper'],
  ['html', '<dtml-var x upper |', 'lower', 'upper'],
  ['html', '<dtml-in x |so', 'sort', 'fmt'],
  ['html', '<dtml-in x sort=|', 'price', 'reverse'],
  ['html', '<dtml-var x fmt=|whole-', 'whole-dollars', 'books'],
  ['html', '<dtml-in x><dtml-var |sequence-', 'sequence-item', 'len'],
  ['html', '<dtml-in x><a href="&dtml-|total-', 'total-price', 'expr'],
  ['html', '<dtml-in x></dtml-in><dtml-var |s', 'books', 'sequence-item'],
  ['html', '<dtml-in x><dtml-if "_[\'|sequence-', 'sequence-odd', 'len'],
  ['html', '<dtml-if "|bo', 'books', 'upper'],
  ['html', '<dtml-if expr="1 + |', 'len', 'upper'],
  ['html', '<dtml-if "books.|', 'price', 'books'],
  ['html', '<dtml-if "_.|', 'has_key', 'books'],
  ['epfs', '%(|', 'books', 'upper'],
  ['epfs', '%(|i', 'if', 'upper'],
  ['epfs', '%(books |', 'upper', 'books'],
  ['stml', '<:|', 'val', 'var'],
  ['stml', '<:val `|b', 'books', 'fmt'],
  ['stml', '<:val `x` |', 'fmt', 'books'],
  ['script', 'return context.|', 'books', 'len'],
  ['script', 'return |le', 'len', 'var'],
]) {
  test(`completes ${marked}`, () => {
    const { from, options } = complete(marked.replace('|', ''), syntax, known);
    const labels = options.map(({ label }) => label);
    assert.equal(from, marked.indexOf('|'));
    assert.deepEqual([labels.includes(offered), labels.includes(absent)], [true, false]);
  });
}

test('offers nothing of its own outside tags, or in a string or a number', () => {
  for (const before of ['<dtml-var x> b', '&dtml-x; b', '<p', `<dtml-if "'b`, '<dtml-if "1']) {
    assert.equal(complete(before, 'html', known) ?? null, null, before);
  }
});

test('the engine knows every tag and attribute that is offered', () => {
  const env = new Environment();
  const opener = { boundary: '<dtml-mime>' };
  const sources = [...vocabulary.DTML_TAGS].flatMap(([name, { attributes, isBlock }]) =>
    ['', ...attributes].map((attribute) => {
      const tag = `<dtml-${name} ${attribute.endsWith('=') ? `${attribute}x` : `x ${attribute}`}>`;
      const end = isBlock ? `</dtml-${name}>` : opener[name] ? '</dtml-mime>' : '';
      return [(opener[name] ?? '') + tag + end, 'html'];
    }),
  );
  for (const name of vocabulary.STML_TAGS.keys()) sources.push([`<:${name}:>`, 'stml']);
  const unknown = sources
    .flatMap(([source, syntax]) => env.check(source, { syntax }).map(({ message }) => message))
    .filter((message) => /unknown tag|no attribute/.test(message) && !message.endsWith("'x'"));
  assert.deepEqual(unknown, []);
});

test('the engine knows every name and format that is offered', () => {
  const tags = [
    ...vocabulary.LOOP_NAMES.map(([name]) => `<dtml-var ${name}>`),
    ...vocabulary.KEY_PREFIXES.map((prefix) => `<dtml-var ${prefix}-n>`),
    ...vocabulary.BUILTINS.map((name) => `<dtml-call "${name}">`),
    ...vocabulary.NAMESPACE_FUNCTIONS.map((name) => `<dtml-call "_.${name}">`),
    ...vocabulary.DTML_FORMATS.map(
      (fmt) => `<dtml-var ${/^coll/.test(fmt) ? 'rows' : 'at'} fmt=${fmt}>`,
    ),
  ];
  const data = { rows: [{ n: 1 }, { n: 2 }, { n: 3 }], start: 2, at: new Date(0) };
  for (const tag of tags) {
    const source = `<dtml-in "[(0, row) for row in rows]" size=1 start=start>${tag}</dtml-in>`;
    assert.doesNotThrow(() => render(source, data), tag);
  }
});
