// A script's header, its bindings and imports, and calls between scripts and templates.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, Environment, render } from 'dtml';

const script = (source, options) => compile(source, { syntax: 'script', ...options });

test('the header renames and removes bindings', () => {
  const header =
    '## Script (Python) "s"\n##bind context=here\n##bind container=\n##title= A = B \n##\n';
  const body = 'return here.n, script.id, script.getId(), script.title, traverse_subpath';
  assert.deepEqual(script(header + body, { name: 's' }).evaluate({ n: 1 }), [
    1,
    's',
    's',
    'A = B',
    [],
  ]);
  assert.throws(() => script(`${header}return container`).evaluate(), { type: 'NameError' });
});

test('defaults supply the bindings', () => {
  const defaults = { context: { id: 'c' }, container: { id: 'f' }, traverse_subpath: ['a'] };
  const source = '##bind subpath=rest\nreturn context.id, container.id, rest';
  assert.deepEqual(script(source, { defaults }).evaluate({ id: 'data' }), ['c', 'f', ['a']]);
});

test("context shows the render's names, and the namespace binding those of the tags too", () => {
  const scripts = {
    s: '##bind namespace=_\nreturn context.n, context.g, _["n"], hasattr(context, "m")',
  };
  const source = '<dtml-let n="2" m="3"><dtml-var s></dtml-let>';
  assert.match(
    render(source, { n: 1 }, { scripts, globals: { g: 0 } }),
    /^\(1, 0, 2, (0|False)\)$/,
  );
});

test('a script that is rendered itself takes its arguments from the data', () => {
  const sum = script('##parameters=a, b=10\nreturn a + b');
  assert.equal(sum.evaluate({ a: 1 }), 11);
  assert.equal(sum.render({ a: 1, b: 2, other: 3 }), '3');
  assert.throws(() => sum.evaluate({}), { type: 'TypeError', message: /'a'/ });
  assert.deepEqual(
    sum.variables().map(({ name }) => name),
    ['a', 'b'],
  );
});

test('scripts call templates, scripts and async functions', async () => {
  const env = new Environment({
    templates: { row: '<b><dtml-var name></b>' },
    scripts: {
      page: 'return context.row(name=context.load())',
      depth: '##parameters=n\nreturn n and context.depth(n - 1) + 1',
    },
  });
  const page = env.compile('<dtml-var page> <dtml-var "depth(150)">');
  assert.equal(await page.renderAsync({ load: async () => '<i>' }), '<b>&lt;i&gt;</b> 150');
});

test("an error names the script's line and the template that called it", () => {
  const options = { name: 'page', scripts: { s: '\n1 / 0' } };
  assert.throws(() => render('\n\n<dtml-var s>', {}, options), {
    template: 's',
    line: 2,
    chain: [{ template: 'page', line: 3, column: 1 }],
  });
});

test("a host's error is caught by its name", () => {
  const fail = () => {
    throw Object.assign(new Error('slow'), { name: 'TimeoutError' });
  };
  const source = 'try: context.fail()\nexcept "TimeoutError" as e: return str(e)';
  assert.equal(script(source).evaluate({ fail }), 'slow');
});

test('printed text is escaped, and the standard functions escape once', () => {
  const from = 'from Products.PythonScripts.standard import html_quote, newline_to_br\n';
  for (const [body, expected] of [
    ['print(context.t, end="")\nreturn printed', '&lt;a\nb'],
    ['return html_quote(context.t)', '&lt;a\nb'],
    ['return newline_to_br(context.t)', '&lt;a<br />\nb'],
    ['return newline_to_br(html_quote(context.t))', '&lt;a<br />\nb'],
  ]) {
    assert.equal(render('<dtml-var s>', { t: '<a\nb' }, { scripts: { s: from + body } }), expected);
  }
});

const LIBRARY = {
  'counter.py': 'context.ran()\nn = 0\ndef bump():\n  global n\n  n += 1\n  return n',
  'shop/__init__.py': 'name = "shop"',
  'shop/tax.py': 'rate = 25',
  'bare/deep/one.py': 'value = 1',
  'ping.py': 'import pong\ndef f(): return pong.name\nname = "ping"',
  'pong.py': 'import ping\nname = "pong"',
  'broken.py': '1 / 0',
};

test('imports', async () => {
  const loader = async (name) => LIBRARY[name];
  const options = {
    loader,
    scripts: { util: 'x = 5' },
    globals: { page: compile('') },
    timeZone: 'UTC',
  };
  const evaluate = (source) => script(source, options).evaluateAsync();
  for (const [source, expected] of [
    ['import math as m, string\nreturn m.floor(2.5), string.digits[-1]', [2, '9']],
    ['from random import (choice as c,\n  randint,)\nreturn c([3]), randint(4, 4)', [3, 4]],
    ['import DateTime\nreturn DateTime.DateTime(0).year()', 1970],
    ['from DateTime import DateTime\nreturn DateTime(0).year()', 1970],
    [
      'import Products.PythonScripts.standard\nreturn Products.PythonScripts.standard.whole_dollars(2)',
      '$2',
    ],
    [
      'from Products.PythonScripts import standard\nreturn standard.urlencode({"a b": "&"})',
      'a+b=%26',
    ],
    [
      'from Products.PythonScripts.standard import Object\no = Object(a=1)\no.a += 1\nreturn o.a',
      2,
    ],
    ['from zExceptions import NotFound\ntry: raise NotFound\nexcept NotFound: return 404', 404],
    ['import shop.tax\nreturn shop.name, shop.tax.rate', ['shop', 25]],
    ['from shop import tax, name\nreturn name, tax.rate', ['shop', 25]],
    ['import bare.deep.one\nreturn bare.deep.one.value', 1],
    ['from bare.deep import one\nreturn one.value', 1],
    ['import ping\nreturn ping.f(), ping.pong.ping.name', ['pong', 'ping']],
    ['from util import x\nreturn x', 5],
  ]) {
    assert.deepEqual(await evaluate(source), expected, source);
  }
  for (const [source, type] of [
    ['import os', 'Unauthorized'],
    ['import shop.nothing', 'Unauthorized'],
    ['import page', 'Unauthorized'],
    ['from math import nothing', 'ImportError'],
    ['import util\nutil.x = 1', 'TypeError'],
    ['try: import broken\nexcept: pass\nimport broken', 'ZeroDivisionError'],
  ]) {
    await assert.rejects(evaluate(source), { type }, source);
  }
});

test('a module runs once in a render, and shares nothing with the next', () => {
  let runs = 0;
  const source = 'import counter\nfrom counter import bump\nbump()\nreturn bump(), counter.n';
  const counting = script(source, { loader: (name) => LIBRARY[name] });
  for (const expected of [1, 2]) {
    assert.deepEqual(counting.evaluate({ ran: () => runs++ }), [2, 2]);
    assert.equal(runs, expected);
  }
});
