// REQUEST: forms, cookies, headers and URLs, and its place in the lookup.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { check, open, outcome, pages, TERSE } from './support.js';

describe('fields', () => {
  const site = open({ ...TERSE, 'form.py': 'return repr(dict(context.REQUEST.form))' });
  for (const [query, expected] of [
    ['a=1&b=+%C3%A9', "{'a': '1', 'b': ' é'}"],
    [
      'a:int=-7&b:float=1.5e0&c:long=99999999999999999999',
      `{'a': -7, 'b': 1.5, 'c': ${'9'.repeat(20)}}`,
    ],
    ['a:list=x&b=1&b=2&c:int:list=3&c:list:int=4', "{'a': ['x'], 'b': ['1', '2'], 'c': [3, 4]}"],
    [
      'a:boolean=on&b:boolean=&c:boolean=False&d:boolean=0',
      "{'a': True, 'b': False, 'c': False, 'd': False}",
    ],
    [
      'a:lines=x%0D%0Ay%0A&b:tokens=+x+y&c:text=%0D%0A',
      "{'a': ['x', 'y'], 'b': ['x', 'y'], 'c': '\\n'}",
    ],
    ['a:date=2026-01-31', /2026\/01\/31/],
    ['a:default=0&a=1&b:default=2&c:int:ignore_empty=', "{'a': '1', 'b': '2'}"],
    ['dc:title=x&__proto__=y&items=z', "{'dc:title': 'x', '__proto__': 'y', 'items': 'z'}"],
    ['a:int=1.5', "400 BadRequest: the field 'a' must be an integer, not '1.5'"],
    ['a:int=', "400 BadRequest: the field 'a' must be an integer, not ''"],
    ['a:float=0x10', "400 BadRequest: the field 'a' must be a number, not '0x10'"],
    ['a:date=soon', "400 BadRequest: the field 'a' must be a date, not 'soon'"],
    ['a:required=+', "400 BadRequest: the field 'a' must not be empty"],
  ]) {
    test(query, async () => {
      check(await site.get(`/form?${query}`), expected);
      check(await site.post('/form', query), expected);
    });
  }
});

test('multipart forms, uploads and other bodies', async () => {
  const site = open({
    ...TERSE,
    'up.py': '##parameters=n, file\nreturn n, file.filename, file.size, file.read().decode()',
    'raw.dtml': '&dtml-CONTENT_TYPE; <dtml-var BODY raw>',
  });
  const body = new FormData();
  body.set('n:int', '2');
  body.set('file', new File(['é'], 'a.txt'));
  assert.equal(await site.get('/up', { method: 'POST', body }), '[2,"a.txt",2,"é"]');
  const as = (type) => ({ method: 'PUT', body: '{"a":1}', headers: { 'content-type': type } });
  assert.equal(await site.get('/raw', as('application/json')), 'application/json {"a":1}');
  assert.match(await site.get('/raw', as('multipart/form-data')), /^400.*malformed/);
});

test('a body is read no further than the limit', async () => {
  const files = { ...TERSE, 'size.dtml': '<dtml-var "len(a)">' };
  assert.equal(await open(files).post('/size', { a: 'x'.repeat(2 ** 20 - 2) }), `${2 ** 20 - 2}`);
  assert.match(await open(files).post('/size', { a: 'x'.repeat(2 ** 20 - 1) }), /^413.*1048576/);

  let pulls = 0;
  const pull = (controller) => controller.enqueue(new Uint8Array(++pulls && 40));
  const init = { method: 'POST', body: new ReadableStream({ pull }), duplex: 'half' };
  assert.match(await open(files, { maxBodyBytes: 100 }).get('/size', init), /^413/);
  assert.ok(pulls < 6);
});

describe('variables', () => {
  const headers = { cookie: 'c=%C3%A9; c=2; q="a b"; f=cookie; odd=%; junk', 'x-a-b': 'head' };
  for (const [expression, expected] of [
    [
      'URL, URL0, URL1',
      `${'https://site.test/a%20b/index_html '.repeat(2)}https://site.test/a%20b`,
    ],
    ["URL2, REQUEST.get('URL3', 'none'), URLPATH1", 'https://site.test none /a%20b'],
    ['BASE0, BASE1, BASE2', 'https://site.test https://site.test https://site.test/a%20b'],
    ['QUERY_STRING, REQUEST_METHOD, SERVER_URL', 'f=form&get=1 GET https://site.test'],
    ["c, q, odd, f, REQUEST.cookies['f']", 'é a b % form cookie'],
    ["HTTP_X_A_B, REQUEST.headers['X-A-B'], REQUEST.getHeader('x-a-b')", 'head head head'],
    ["REQUEST.f, REQUEST['f'], REQUEST.form.get('f'), REQUEST.get('get')", 'form form form 1'],
    ["REQUEST.get('no'), REQUEST.has_key('no'), 'f' in REQUEST", 'None False True'],
    ["REQUEST.set('f', 2), _['f'], REQUEST.form['f']", 'None 2 form'],
  ]) {
    test(expression, async () => {
      const source = `<dtml-var "' '.join([str(x) for x in (${expression})])" raw>`;
      const site = open({ 'a b/index_html.dtml': source }, { development: true });
      assert.equal(await site.get('/a%20b/?f=form&get=1', { headers }), expected);
    });
  }
});

describe('a visitor shadows nothing', () => {
  const names = 'header colour title id URL URL1 QUERY_STRING shared named script_of _own'.split(
    ' ',
  );
  const files = {
    '_folder.props.json': '{ "colour": "red" }',
    'header.dtml': 'H',
    '_own.dtml': 'O',
    'page.dtml': names
      .slice(0, -1)
      .map((name) => `&dtml-${name};`)
      .join('|'),
    'passed.py': 'return context.page(context, context.REQUEST)',
    'trusted.dtml':
      '<dtml-var REMOTE_USER missing>|<dtml-var HTTP_X missing>|<dtml-var URL9 missing>',
    'objects.dtml': '<dtml-var "REQUEST.method"> <dtml-var "RESPONSE.getStatus()"> <dtml-var _own>',
  };
  const options = {
    globals: { shared: 'G' },
    templates: { named: 'N' },
    scripts: { script_of: 'return 1' },
  };
  const site = open(files, options);
  const fields = [...names, 'REQUEST', 'RESPONSE', 'method', 'REMOTE_USER', 'HTTP_X', 'URL9'];
  for (const [path, expected] of [
    ['/page', 'H|red|||https://site.test/page|https://site.test||G|N|1'],
    ['/passed', 'H|red|||https://site.test/passed|https://site.test||G|N|1'],
    ['/trusted', '||'],
    ['/objects', 'POST 200 O'],
  ]) {
    test(path, async () => {
      const cookie = fields.map((name) => `${name}=cookie`).join('; ');
      const form = fields.map((name) => [name, 'form']);
      assert.equal(await outcome(await site.send(path, form, { cookie })), expected);
    });
  }
});

describe('a batch keeps the query in its links', () => {
  const source =
    '<dtml-in "range(9)" size=3 start=s next>&dtml-sequence-query;s=&dtml-next-sequence-start-number;</dtml-in>';
  pages(open({ 'list.dtml': source }), [['/list?q=a&s=4', '?q=a&amp;s=7']]);
});
