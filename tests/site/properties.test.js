// Typed properties, and who may change them.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { memoryStore } from 'dtml/site';
import { check, ORIGIN, open, TERSE, WRITABLE } from './support.js';

const FILES = {
  ...TERSE,
  '_folder.props.json': '{ "colour": "red" }',
  'page.dtml': '&dtml-id;',
  'page.props.json': '{ "title": "Page", "n": 1, "tags": ["a"] }',
  'method.dtml': '&dtml-id;',
  'shop/x.txt': '',
  'show.py': 'return [(k, context.getPropertyType(k), v) for k, v in context.propertyItems()]',
};
const START = '["title","string","Page"],["n","int",1],["tags","lines",["a"]]';

/** Runs a script on the page, and gives its outcome and the properties that a later request sees. */
async function edit(script, fields) {
  const site = open({ ...FILES, 'run.py': script }, WRITABLE);
  return [await site.post('/page/run', fields), await site.get('/page/show')];
}

describe('a property keeps its type', () => {
  for (const [type, given, stored] of [
    ['string', '7', '"7"'],
    ['text', "'a\\r\\n\\0\\U0001f600'", '"a\\n\\u0000😀"'],
    ['int', "' 12 '", '12'],
    ['long', '2 ** 70', '"1180591620717411303424"'],
    ['float', "'2.5'", '2.5'],
    ['boolean', "'on'", 'true'],
    ['boolean', "''", 'false'],
    ['lines', "'a\\nb'", '["a","b"]'],
    ['tokens', "('a', 2)", '["a","2"]'],
    ['date', "'2026/01/31 10:00 GMT+2'", '"2026-01-31T08:00:00.000Z"'],
    ['date', 'DateTime(0)', '"1970-01-01T00:00:00.000Z"'],
  ]) {
    test(`${type}: ${given}`, async () => {
      const [, after] = await edit(`context.manage_addProperty('x', ${given}, '${type}')`);
      assert.equal(after, `[${START},["x","${type}",${stored}]]`);
    });
  }
});

describe('changes', () => {
  for (const [script, expected, fields] of [
    [
      "context.manage_changeProperties({'n': '2'}, title=3)",
      START.replace('Page', '3').replace('1', '2'),
    ],
    [
      'context.manage_changeProperties(context.REQUEST)',
      START.replace('1', '5'),
      { n: '5', other: '' },
    ],
    [
      'context.manage_changeProperties(context.REQUEST.form)',
      START.replace('1', '5'),
      { n: '5', id: '' },
    ],
    ["context.manage_delProperties(['title', 'tags'])", '["n","int",1]'],
    [
      "context.manage_delProperties(ids=['title', 'n', 'tags'])\ncontext.manage_addProperty(id='n', value='x', type='text')",
      '["n","text","x"]',
    ],
  ]) {
    test(script, async () =>
      assert.deepEqual(await edit(script, fields), ['204 ', `[${expected}]`]),
    );
  }
});

describe('a request that fails changes nothing', () => {
  for (const [script, expected] of [
    [
      "context.manage_addProperty('n', 2, 'int')",
      /^400.*'n' cannot name a property: the name is taken/,
    ],
    ["context.manage_addProperty('objectIds', '', 'string')", /^400.*taken/],
    ["container.manage_addProperty('shop', '', 'string')", /^400.*taken/],
    ["context.manage_addProperty('__proto__', '', 'string')", /^400.*use letters/],
    ["context.manage_addProperty('x', '', 'blob')", /^400.*cannot have the type 'blob'/],
    ["context.manage_addProperty('x', {}, 'string')", /^400.*'x' must be a string/],
    ["context.manage_addProperty('x', 'é' * 500000, 'text')", /^413.*1000000 bytes/],
    ["context.manage_changeProperties(n='x')", /^400.*'n' must be an integer, not 'x'/],
    ["context.manage_changeProperties(colour='blue')", /^400.*'\/page' has no property 'colour'/],
    ["context.manage_delProperties(['n', 'no'])", /^400.*no property 'no'/],
    ['1 / 0', /^500/],
    ['raise Unauthorized', /^401/],
  ]) {
    test(script, async () => {
      const [outcome, after] = await edit(
        `context.manage_changeProperties(title='New')\n${script}`,
      );
      check(outcome, expected);
      assert.equal(after, `[${START}]`);
    });
  }
});

test('a request reads its own writes, and a call that fails makes none', async () => {
  const script = `context.manage_changeProperties(n=2)
try: context.manage_changeProperties(title='New', n='x')
except BadRequest: pass
return context.n, context.title, context.getProperty('colour', 0), context.hasProperty('colour'), context.propertyIds()`;
  assert.equal((await edit(script))[0], '[2,"Page",0,false,["title","n","tags"]]');
});

test("a template cannot change a property's list in place", async () => {
  const [outcome, after] = await edit("context.tags.append('b')");
  assert.deepEqual([outcome.slice(0, 3), after], ['500', `[${START}]`]);
});

test('the writes before a Redirect are kept', async () => {
  const [outcome, after] = await edit("context.manage_changeProperties(n=2)\nraise Redirect('/')");
  assert.deepEqual([outcome, after], ['302 ', `[${START.replace('1', '2')}]`]);
});

test('a write after the response is an error, not lost in silence', async () => {
  const kept = [];
  const globals = { keep: (page) => kept.push(page) };
  await open({ ...FILES, 'k.dtml': '<dtml-call "keep(page)">' }, { ...WRITABLE, globals }).post(
    '/k',
  );
  await assert.rejects(kept[0].manage_changeProperties({ n: 2 }), /the request is over/);
});

test('a method is a document while it has a property', async () => {
  const site = open(
    {
      ...FILES,
      'name.py': "context.manage_changeProperties(title='M')",
      'unname.py': "context.manage_delProperties(['title'])",
    },
    WRITABLE,
  );
  assert.equal(await site.get('/shop/method'), 'shop');
  await site.post('/shop/method/name');
  assert.equal(await site.get('/shop/method'), 'method');
  await site.post('/method/unname');
  assert.equal(await site.get('/shop/method'), 'shop');
});

test('what has not been edited follows its file', async () => {
  const store = memoryStore();
  const run = "context.manage_changeProperties(n=2)\ncontext.manage_delProperties(['tags'])";
  await open({ ...FILES, 'run.py': run }, { ...WRITABLE, store }).post('/page/run');
  const later = { ...FILES, 'page.props.json': '{ "title": "Later", "n": 9, "tags": [] }' };
  assert.equal(
    await open(later, { store }).get('/page/show'),
    '[["title","string","Later"],["n","int",2]]',
  );
});

test('a bad file of properties is named', async () => {
  for (const [source, message] of [
    ['{', /^page.props.json: .*JSON/],
    ['[]', /must hold an object/],
    ['{ "n:int": "x" }', /^page.props.json: 'n' must be an integer/],
    ['{ "n:blob": 1 }', /'n:blob' has no known type/],
    ['{ "id": "x" }', /'id' cannot name a property/],
  ]) {
    const site = open({ 'page.dtml': '', 'page.props.json': source });
    assert.match(await site.get('/page'), /^500/);
    assert.match(site.errors[0].message, message);
  }
});

describe('permission', () => {
  const files = { ...FILES, 'run.py': 'context.manage_changeProperties(n=2)' };
  const own = { origin: ORIGIN };
  const yes = () => true;
  for (const [name, authorize, method, headers, status] of [
    ['no authorize', undefined, 'POST', own, 401],
    ['a refusal', () => false, 'POST', own, 401],
    ['an answer that is only truthy', () => 'no', 'POST', own, 401],
    ['a late refusal', async () => false, 'POST', own, 401],
    ['a failing authorize', () => assert.fail(), 'POST', own, 500],
    ['a response', () => new Response('', { status: 418 }), 'POST', own, 418],
    ['GET', yes, 'GET', own, 405],
    ['no origin', yes, 'POST', {}, 403],
    ['another origin', yes, 'POST', { origin: 'https://site.test.example' }, 403],
    ['another scheme', yes, 'POST', { origin: 'http://site.test' }, 403],
    ['an opaque origin', yes, 'POST', { origin: 'null', referer: `${ORIGIN}/` }, 403],
    ['a sibling site', yes, 'POST', { 'sec-fetch-site': 'same-site' }, 403],
    ['another referer', yes, 'POST', { referer: `${ORIGIN}.example/` }, 403],
    ['the origin', async () => true, 'POST', own, 204],
    ['the referer', yes, 'POST', { referer: `${ORIGIN}/page` }, 204],
    ['fetch metadata', yes, 'DELETE', { 'sec-fetch-site': 'same-origin' }, 204],
  ]) {
    test(`${name}: ${status}`, async () => {
      const site = open(files, { authorize });
      assert.equal((await site.fetch('/page/run', { method, headers })).status, status);
      assert.equal((await site.get('/page/show')).includes('"int",2'), status === 204);
    });
  }

  test('authorize hears of env and of the object itself, and only on a write', async () => {
    const calls = [];
    const authorize = (request, env, path) => calls.push([request.method, env, path]) > 0;
    const site = open(files, { authorize });
    await site.post('/page/show');
    await site.fetch('/shop/page/run', { method: 'POST', headers: own }, 'env');
    assert.deepEqual(calls, [['POST', 'env', '/page']]);
  });
});
