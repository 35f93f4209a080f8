// Acquisition among plain objects, and among the objects of a site.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { compile, render, safe, withNamespace } from 'dtml';
import { acquire } from 'dtml/site';
import { check, open, TERSE } from './support.js';

const tree = () => ({
  colour: 'red',
  a: { name: 'a', colour: 'green', size: 1, inner: { name: 'inner' } },
  b: { name: 'b' },
});

test('names come from containers, then from the way', () => {
  const root = acquire(tree());
  assert.equal(root.a.inner.colour, 'green');
  assert.equal(root.a.b.colour, 'red');
  assert.equal(root.a.b.size, 1);
  assert.equal(root.b.size, undefined);
  assert.deepEqual(['size' in root.a.b, 'size' in root.b], [true, false]);
  assert.equal(acquire({}, { size: 2 }).size, 2);
  assert.equal(acquire(root.b, root.a).size, 1);
});

test('the layers of a wrapper', () => {
  const data = tree();
  const root = acquire(data);
  const { b } = root.a;
  assert.equal(b.aq_parent.name, 'a');
  assert.equal(b.aq_base, data.b);
  assert.equal(b.aq_inner.aq_parent, root);
  assert.equal(b.aq_inner.size, undefined);
  assert.equal(b.aq_self.aq_parent, root);
  assert.equal(b.aq_self.aq_self, data.b);
  assert.equal(root.aq_parent, null);
  assert.deepEqual(
    b.aq_chain.map((each) => each.aq_base),
    [data.b, data.a, data],
  );
  assert.deepEqual([b.aq_inContextOf(root.a), b.aq_inContextOf(root.a, false)], [false, true]);
});

test('explicit acquisition, and filters', () => {
  const root = acquire(tree());
  const { inner } = root.a;
  assert.equal(inner.aq_explicit.colour, undefined);
  assert.equal(inner.aq_explicit.aq_acquire('colour'), 'green');
  assert.equal(root.a.aq_explicit.inner.b.name, 'b');
  const shy = acquire({ child: {} }, root, { explicit: true });
  assert.deepEqual([shy.colour, shy.child.colour], [undefined, undefined]);
  assert.equal(shy.child.aq_acquire('colour'), 'red');
  assert.equal(shy.child.aq_acquire('colour', null, null, false, 'none'), 'none');

  const seen = [];
  const filter = (origin, holder, name, value, extra) =>
    seen.push([origin.name, holder.aq_base.name, name, value]) && value === extra;
  assert.equal(inner.aq_acquire('colour', filter, 'red'), 'red');
  assert.deepEqual(seen, [
    ['inner', 'a', 'colour', 'green'],
    ['inner', undefined, 'colour', 'red'],
  ]);
  assert.throws(() => inner.aq_acquire('colour', () => false), { type: 'AttributeError' });
});

test('methods acquire through this, and private fields still work', () => {
  class Shape {
    #sides = 3;
    report() {
      return `${this.colour} ${this.sides()}`;
    }
    sides() {
      return this.#sides;
    }
  }
  assert.equal(acquire({ colour: 'red', shape: new Shape() }).shape.report(), 'red 3');
});

test('a wrapper in a template shows what its object would, and no more', async () => {
  let reads = 0;
  const root = acquire({
    ...tree(),
    _id: 7,
    list: [1, 2],
    day: new Date(0),
    html: safe('<b>'),
    part: compile('&dtml-name;'),
    named: withNamespace((namespace) => namespace.name),
    late: Promise.resolve({}),
    get counted() {
      return ++reads;
    },
  });
  for (const [source, expected] of [
    [
      '<dtml-with b>&dtml-colour; &dtml-size; <dtml-var part> &dtml-named;</dtml-with>',
      'red 1 b b',
    ],
    ['<dtml-var "_.sum(list)"> <dtml-var "day.year()"> <dtml-var html>', '3 1970 <b>'],
    ['<dtml-var "late.colour"> &dtml-counted;', 'red 1'],
    ['<dtml-var "aq_parent[\'_id\']"> <dtml-var "b.get(\'_id\')">', '7 None'],
    ['<dtml-var "b.keys()" raw> <dtml-var "b == aq_parent.b">', "['name'] True"],
    [
      "<dtml-var \"[_.hasattr(b, n) for n in ('constructor', 'valueOf', 'place')]\">",
      /^\[(0|False)(, (0|False)){2}\]$/,
    ],
    ["<dtml-var \"aq_acquire('colour', lambda o, p, n, v, e: v != e, extra='green')\">", 'red'],
    ['<dtml-var "b.aq_acquire(\'size\', containment=1, default=0)">', '0'],
  ]) {
    check(await compile(source, { timeZone: 'UTC' }).renderAsync({}, { client: root.a }), expected);
  }
});

test('a wrapper cannot be changed, nor made ever deeper', () => {
  const root = acquire(tree());
  assert.throws(() => Object.assign(root, { colour: 'blue' }), TypeError);
  assert.throws(() => acquire([]), /must be a plain object/);
  const loop = 'at = context.a\nwhile 1: at = at.a';
  assert.throws(() => render(loop, root, { syntax: 'script' }), { type: 'RecursionError' });
});

describe("a site's objects", () => {
  const files = {
    ...TERSE,
    '_folder.props.json': '{ "title": "Home", "colour": "red" }',
    'a/_folder.props.json': '{ "colour": "green" }',
    'a/sub/x.txt': 'text',
    'a/doc one.dtml': '',
    'a/doc one.props.json': '{ "title": "One" }',
    'a/logo.png': new Uint8Array(3),
    'a/run.py': '##title=Run it\npass',
    'a/view.dtml': '',
    'a/_hidden.dtml': '',
    'b/_folder.props.json': '{}',
  };
  const doc = "a['doc one']";
  for (const [expression, expected] of [
    ['id, getId(), title, title_or_id(), this().id', ['b', 'b', '', 'b', 'b']],
    ['aq_parent.id, aq_inner.aq_parent.title, colour', ['a', 'Home', 'red']],
    ["aq_acquire('colour', lambda o, p, n, v, e: v != 'red')", 'green'],
    ["[_.hasattr(x, 'colour') and 1 or 0 for x in (aq_base, aq_explicit, aq_self)]", [0, 0, 1]],
    ['this() == b, this() == a, aq_base is b.aq_base', [true, false, true]],
    ['absolute_url(), absolute_url(1)', ['https://site.test/b', 'b']],
    [`${doc}.absolute_url_path(), ${doc}.title_and_id()`, ['/a/doc%20one', 'One (doc one)']],
    ['a.objectIds()', ['doc one', 'logo.png', 'run', 'sub', 'view']],
    [
      '[x.meta_type for x in a.objectValues()]',
      ['DTML Document', 'Image', 'Script (Python)', 'Folder', 'DTML Method'],
    ],
    [
      "[(k, v.title) for k, v in a.objectItems(['DTML Document', 'Script (Python)'])]",
      [
        ['doc one', 'One'],
        ['run', 'Run it'],
      ],
    ],
    ['[x.id for x in a.tpValues()], a.view.objectIds()', [['sub'], []]],
    ["a['logo.png'].content_type, a['logo.png'].get_size()", ['image/png', 3]],
    ["restrictedTraverse('/a/sub/../run').id, restrictedTraverse('no', 0)", ['run', 0]],
    ['[x.id for x in PARENTS], PUBLISHED.id, container.id', [['b', 'a', ''], 'show', '']],
    ["[n for n in ('visit', 'base', 'source', 'binding') if _.hasattr(a.view, n)]", []],
  ]) {
    test(expression, async () => {
      const site = open({ ...files, 'show.dtml': `<dtml-return "(${expression})" >` });
      const text = await site.get('/a/b/show');
      assert.equal(text, typeof expected === 'string' ? expected : JSON.stringify(expected));
    });
  }

  test('the tree tag walks them, and keeps its state in a cookie', async () => {
    const site = open({ ...files, 'menu.dtml': '<dtml-tree>[&dtml-id;]</dtml-tree>' });
    const ids = (html) => html.match(/\[\w+\]/g).join('');
    const closed = await site.get('/menu');
    assert.equal(ids(closed), '[a][b]');
    const opened = await site.fetch(`/${/href="(.*?)#/.exec(closed)[1]}`);
    const [cookie] = opened.headers.get('set-cookie').split(';');
    assert.equal(ids(await site.get('/menu', { headers: { cookie } })), '[a][sub][b]');
  });
});
