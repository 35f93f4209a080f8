// Which object a URL names, what it acquires, and how its result is sent.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { directoryLoader } from 'dtml/node';
import { loadProducts } from 'dtml/products';
import { createSite } from 'dtml/site';
import { tempFolder } from '../support/files.js';
import { open, pages, TERSE } from './support.js';

const PNG = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0, 0xff);
const FILES = {
  ...TERSE,
  '_folder.props.json': '{ "title": "Home", "colour": "red" }',
  'standard_html_header.dtml': '[root]',
  'index_html.dtml': '<dtml-var standard_html_header>index of &dtml-title_or_id;',
  'edit.dtml': 'edit &dtml-id; &dtml-colour;',
  'page.dtml': '<dtml-var standard_html_header>&dtml-id;: &dtml-title;',
  'page.props.json': '{ "title": "<Page>", "colour": "blue" }',
  'shop/_folder.props.json': '{ "title": "Shop" }',
  'shop/standard_html_header.dtml': '[shop]',
  'shop/cart.dtml': '&dtml-id; &dtml-colour; <dtml-var _note> <dtml-component menu.comp n="2">',
  'shop/_note.dtml': 'note of &dtml-id;',
  'shop/menu.comp': '<:val `n + 1`:>',
  'green/_folder.props.json': '{ "colour": "green", "size": 3 }',
  'green/size_of.dtml': '&dtml-size;',
  'go.py':
    '##parameters=a, b=2\nreturn [context.id, container.id, script.id, traverse_subpath, a, b]',
  'old.stml': '<:args n:><:val `n`:> <:val `title`:>',
  'café menu.dtml': '&dtml-absolute_url;',
  '_private/a.dtml': 'secret',
  '.env': 'secret',
  'notes.txt': 'a < b',
  'with_file.dtml': '<dtml-var notes.txt>',
};

const ROWS = [
  ['/', '[root]index of Home'],
  ['/index_html', '[root]index of Home'],
  ['/shop', '[shop]index of Shop'],
  ['//shop//', '[shop]index of Shop'],
  ['/page', '[root]page: &lt;Page&gt;'],
  ['/edit', 'edit  red'],
  ['/page/edit', 'edit page blue'],
  ['/shop/edit', 'edit shop red'],
  ['/shop/cart', 'shop red note of shop 3'],
  // Containers come before the path.
  ['/shop/page', '[root]page: &lt;Page&gt;'],
  ['/green/shop/edit', 'edit shop red'],
  ['/green/shop/size_of', '3'],
  ['/shop/size_of', /^404/],
  ['/shop/go/x/_y/a%2Fb?a=1', '["shop","","go",["x","_y","a/b"],"1",2]'],
  ['/page/go?a:int=1&b:list=z&other=0', '["page","","go",[],1,["z"]]'],
  ['/go', "400 BadRequest: the request lacks the parameter 'a'"],
  ['/old?n=<', '&lt; Home'],
  ['/cafe%CC%81%20menu', 'https://site.test'],
  ['/with_file', 'a &lt; b'],
  ['/shop/notes.txt', 'a < b'],
  ['/%zz', /^400/],
  [`/${'shop/'.repeat(65)}`, '400 BadRequest: a path can have 64 segments at most'],
  ...[
    '/nothing',
    '/page.dtml',
    '/go.py',
    '/page.props.json',
    '/_folder.props.json',
    '/_private/a',
    '/%5Fprivate/a',
    '/shop/_note',
    '/shop%2F_note',
    '/.env',
    '/shop/menu',
    '/shop/menu.comp',
    '/standard_error_message',
    '/title',
    '/colour',
    '/objectIds',
    '/page/manage_addProperty?id=a&value=b',
    '/aq_parent',
    '/REQUEST',
    '/constructor',
  ].map((path) => [path, /^404 NotFound: there is nothing at/]),
];

describe('files as a map', () => pages(open(FILES), ROWS));
describe('files from a slow loader', () =>
  pages(
    open(async (path) => FILES[path]),
    ROWS,
  ));
describe('files from directoryLoader', () => pages(open(directoryLoader(tempFolder(FILES))), ROWS));

test('a loader is asked about a path once, and cannot list', async () => {
  const asked = [];
  const files = { ...FILES, 'list.dtml': '<dtml-var objectIds>' };
  const site = open((path) => asked.push(path) && files[path], { development: true });
  for (const _ of [1, 2]) await site.get('/shop/edit');
  assert.deepEqual(asked, [...new Set(asked)]);
  assert.match(await site.get('/list'), /^500.*a loader cannot list/);
});

test('a loader that has failed is asked again', async () => {
  let isDown = true;
  const site = open(async (path) => (isDown ? Promise.reject(new Error('down')) : FILES[path]));
  assert.match(await site.get('/edit'), /^500/);
  isDown = false;
  assert.equal(await site.get('/edit'), 'edit  red');
});

describe('calls', () => {
  const site = open({
    ...FILES,
    'a.dtml': '<dtml-var "page.edit()">|<dtml-var "shop.edit(page, REQUEST)">|<dtml-var page>',
    'b.py': 'return context.page.edit()',
    'c.py': 'return container.edit(context, context.REQUEST, colour="<")',
    'd.dtml': '<dtml-in "[{\'id\': 7}]" mapping><dtml-var edit></dtml-in>',
    'e.dtml': '<dtml-var "shop.go(0)"> <dtml-with "page"><dtml-var edit></dtml-with>',
    'f.py': 'return context["_g"](2)',
    '_g.py': '##parameters=n\nreturn n * 2',
    'i.py': 'return context.cart(context, context.REQUEST)',
    'h.py': '##parameters=title\nreturn title',
  });
  pages(site, [
    ['/a', 'edit page blue|edit page blue|[root]page: &lt;Page&gt;'],
    ['/b', 'edit page blue'],
    ['/shop/c', 'edit shop &lt;'],
    ['/d', 'edit 7 red'],
    ['/e', /^\[.*shop.*0, 2\] edit page blue$/],
    ['/f', '4'],
    ['/page/f', '4'],
    ['/shop/i', /^shop red note of shop 3$/],
    ['/h?title=mine', 'mine'],
  ]);
});

describe('the type of a result', () => {
  const SAY = '##parameters=text\nreturn text';
  const html = 'text/html; charset=utf-8';
  const plain = 'text/plain; charset=utf-8';
  for (const [file, source, type, body, options] of [
    ['a.dtml', '&dtml-text;', html, '&lt;b&gt;'],
    ['a.dtml', '<dtml-return text>', plain, '<b>'],
    [
      'a.dtml',
      '<dtml-return "{\'a\': [text]}">',
      'application/json; charset=utf-8',
      '{"a":["<b>"]}',
    ],
    ['a.epfs', '%(text)s', plain, '<b>'],
    ['a', '&dtml-text;', html, '&lt;b&gt;'],
    ['a', Buffer.from('&dtml-text;'), html, '&lt;b&gt;'],
    ['a.html', '&dtml-text;', html, '&lt;b&gt;'],
    ['a.xml.dtml', '&dtml-text;', 'application/xml; charset=utf-8', '&lt;b&gt;'],
    ['a.py', SAY, plain, '<b>'],
    ['a.html.py', SAY, plain, '<b>'],
    ['a.csv.py', SAY, 'text/csv; charset=utf-8', '<b>'],
    ['a.py', SAY, html, '<b>', { escape: 'none' }],
    ['a.py', 'return context.other()', html, '<i>&lt;b&gt;'],
    ['a.py', 'print(context.REQUEST.text)\nreturn printed', plain, '<b>\n'],
    ['a.py', 'return b"hi"', 'application/octet-stream', 'hi'],
    ['a.py', 'return 2 ** 70', plain, '1180591620717411303424'],
    ['a.py', 'pass', null, ''],
    [
      'a.py',
      'context.REQUEST.RESPONSE.setHeader("Content-Type", "text/html; charset=latin-1")\nreturn "é"',
      html,
      'é',
    ],
  ]) {
    test(`${file}: ${source}`, async () => {
      const site = open({ [file]: source, 'other.dtml': '<i>&dtml-text;' }, options);
      const response = await site.fetch(`/${file.replace(/\.(dtml|py|epfs)$/, '')}?text=<b>`);
      assert.equal(await response.text(), body);
      assert.equal(response.headers.get('content-type'), type);
      assert.equal(response.headers.get('x-content-type-options'), 'nosniff');
      assert.equal(response.status, type ? 200 : 204);
    });
  }
});

test('a file is sent as it is, with a tag for caches, and without the store', async () => {
  const store = { read: () => assert.fail('read'), write: () => assert.fail('write') };
  const site = open(new Map([['/img/logo.png', PNG.buffer]]), { store });
  const response = await site.fetch('/img/logo.png');
  assert.deepEqual(new Uint8Array(await response.arrayBuffer()), PNG);
  assert.equal(response.headers.get('content-type'), 'image/png');
  const headers = { 'if-none-match': response.headers.get('etag') };
  assert.equal(await site.get('/img/logo.png', { headers }), '304 ');
  assert.equal(await site.get('/img/logo.png', { method: 'HEAD' }), '');
  const changed = open({ 'img/logo.png': PNG.toReversed() });
  assert.equal((await changed.fetch('/img/logo.png', { headers })).status, 200);
  const refused = await site.send('/img/logo.png');
  assert.deepEqual([refused.status, refused.headers.get('allow')], [405, 'GET, HEAD']);
});

describe("a folder's URL without its slash gets a base", () => {
  pages(open({ 'index_html.dtml': '<!doctype html><head lang=en><header>', 'a b/x.txt': '' }), [
    ['/a%20b', '<!doctype html><head lang=en><base href="/a%20b/"><header>'],
    ['/a%20b/', '<!doctype html><head lang=en><header>'],
    ['/a%20b/index_html', '<!doctype html><head lang=en><header>'],
  ]);
});

test('a broken page fails only when it is rendered', async () => {
  const files = {
    'bad.dtml': '\n<dtml-if x>',
    'bad.props.json': '{ "title": "Bad" }',
    'menu.dtml': '<dtml-in objectValues>&dtml-title_or_id; </dtml-in>',
  };
  const site = open(files);
  assert.equal(await site.get('/menu'), 'Bad menu ');
  assert.match(await site.get('/bad'), /^500/);
  const [{ type, template, line }] = site.errors;
  assert.deepEqual([type, template, line], ['ParseError', 'bad.dtml', 2]);
});

test('products are mounted, acquire from the site, and lend it their libraries', async () => {
  const products = loadProducts({
    'shop/MANIFEST': "version = '1'",
    'shop/docroot/cart.dtml': '<dtml-var standard_html_header><dtml-var part>',
    'shop/docroot/part.py': 'import tax\nreturn tax.rate',
    'shop/libs/tax.py': 'rate = 25',
  });
  const files = { ...FILES, 'products/shop/part.dtml': '', 'products/shop/hidden.dtml': '' };
  for (const own of [files, (path) => files[path]]) {
    const site = open(own, { products });
    assert.equal(await site.get('/products/shop/cart'), '[root]25');
    for (const path of ['/products/shop/hidden', '/products/shop/MANIFEST', '/tax']) {
      assert.match(await site.get(path), /^404/);
    }
  }
});

test('ctx.waitUntil gets the refresh of a deferred component', async () => {
  let [now, runs] = [0, 0];
  const files = {
    'doc.dtml': '<dtml-component slow.comp cache=defer of="this()">',
    'doc.props.json': '{ "title": "T" }',
    'slow.comp': '<:cache duration=10s:><:val `of.title`:><:val `count()`:>',
  };
  const site = open(files, { now: () => now, globals: { count: () => ++runs } });
  const ctx = {
    work: [],
    waitUntil(work) {
      this.work.push(work);
    },
  };
  const visit = async () => (await site.fetch('/doc', {}, {}, ctx)).text();
  assert.match(await visit(), /T1$/);
  now = 20_000;
  assert.match(await visit(), /T1$/);
  assert.equal(ctx.work.length, 1);
  await ctx.work[0];
  assert.match(await visit(), /T2$/);
});

test('an acquired template can be a cached component', async () => {
  let runs = 0;
  const files = { 'part.dtml': '&dtml-count;', 'shop/p.dtml': '<dtml-component part cache=yes>' };
  const site = open(files, { globals: { count: () => ++runs } });
  assert.deepEqual([await site.get('/shop/p'), await site.get('/shop/p')], ['1', '1']);
});

test('bad options are refused with their cause', () => {
  for (const [options, message] of [
    [undefined, /'files' must be/],
    [{ files: ['a.dtml'] }, /'files' must be/],
    [{ files: { 'a.dtml': 1 } }, /'a.dtml' must be a string/],
    [{ files: { '../a.dtml': '' } }, /not the path of a file within/],
    [
      { files: { 'a.dtml': '', 'a.py': '' } },
      /'a.(py|dtml)' and 'a.(py|dtml)' both need the id 'a'/,
    ],
    [{ files: { 'a.dtml': '', 'a/b.dtml': '' } }, /both need the id 'a'/],
    [{ files: { 'a.props.json': '{}' } }, /a file that is not there/],
    [{ files: {}, loader: () => '' }, /'loader' must be given as 'files'/],
    [{ files: {}, authorize: true }, /'authorize' must be a function/],
    [{ files: {}, store: { prepare() {} } }, /must come from d1\(\)/],
    [{ files: {}, products: {} }, /what loadProducts\(\) gives/],
    [{ files: {}, maxBodyBytes: Number.NaN }, /'maxBodyBytes'/],
    [{ files: {}, syntax: 'jinja' }, /'syntax'/],
  ]) {
    assert.throws(() => createSite(options), message);
  }
});
