// The tree tag on JavaScript data. Its exact HTML is in the conformance cases.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compile, render } from 'dtml';
import { garden, node, Visitor } from './visitor.js';

const all = { expand_all: true };
const shown = (html) => html.match(/(?<=\[).*?(?=\])/g).join(' ');
const row = (text) => `<dtml-var standard_html_header>[${text}]<dtml-var standard_html_footer>`;

test('nodes without ids are known by their position', () => {
  const root = { children: [{ n: 'p' }, { n: 'q', children: [{ n: 'r' }] }] };
  assert.equal(new Visitor('', { root }, {}, '[&dtml-n;]').click('1'), 'p q r');
});

test('children may come from a method, a Set, a generator or a dict of the template', () => {
  class Folder {
    id = 'f';
    children() {
      return new Set([
        node('g'),
        {
          id: 'h',
          *children() {
            yield node('i');
          },
        },
      ]);
    }
  }
  assert.equal(new Visitor('', { root: node('root', new Folder()) }).load(all), 'f g h i');
  const source = `<dtml-tree "{'tpValues': [{'n': 1}]}">[&dtml-n;]</dtml-tree>`;
  assert.equal(shown(render(source)), '1');
});

test('promises are awaited, and each node is asked for its children once', async () => {
  const asked = [];
  const later = ({ id, children }) =>
    Promise.resolve({
      id: Promise.resolve(id),
      children: async () => asked.push(id) && children.map(later),
    });
  const page = compile('<dtml-tree root branches=children sort=id reverse>[&dtml-id;]</dtml-tree>');
  assert.equal(shown(await page.renderAsync({ root: later(garden), ...all })), 'z x y a b c');
  assert.equal(asked.join(' '), 'root z x y a b c');
});

test('without a name, the root is `this` or the namespace', () => {
  const source = '<dtml-tree branches=children>[&dtml-id;]</dtml-tree>';
  assert.equal(shown(render(source, { this: () => garden })), 'a x z');
  assert.equal(shown(render(source, garden)), 'a x z');
  assert.equal(shown(compile(source).render(all, { client: garden })), 'a b c x y z');
});

test('assume_children reads no closed node', () => {
  const closed = { id: 'a', children: () => assert.fail('read') };
  const visitor = new Visitor('assume_children', { root: node('root', closed, node('z')) });
  assert.equal(visitor.click('z'), 'a z');
  assert.doesNotMatch(visitor.html, /name="z"/);
});

test('header, leaves and footer surround what is open', () => {
  const templates = Object.fromEntries(
    ['h', 'l', 'f'].map((name) => [name, row(`${name}:&dtml-id;:&dtml-tree-level;`)]),
  );
  const visitor = new Visitor('header=h leaves=l footer=f', {}, { templates });
  assert.equal(visitor.click('z'), 'h:root:-1 a x z h:z:0 l:z:1 f:z:0 f:root:-1');
});

test('variables, with a prefix too', () => {
  const names = ['level', 'colspan', 'item_expanded', 'item_url', 'root_url'];
  const body = `[<dtml-var "'%s,%s,%s,%s,%s' % (${names.map((name) => `t_${name}`)})">]`;
  const visitor = new Visitor('prefix=t url=id', { URL: 'https://example.org/p?q=/r' }, {}, body);
  assert.equal(visitor.click('x'), '0,2,0,a,p 0,2,1,x,p 1,2,0,x/y,p 0,2,0,z,p');
  assert.deepEqual(
    visitor.template.variables().map(({ name }) => name),
    ['root'],
  );
});

test('tree-state lists what is open', () => {
  const page = compile('<dtml-tree root branches=children><dtml-return tree-state></dtml-tree>');
  const state = [
    [
      'root',
      [
        ['a', [['b', []]]],
        ['x', []],
      ],
    ],
  ];
  assert.deepEqual(page.evaluate({ root: garden, ...all }), state);
});

test('skip_unauthorized leaves out the nodes that refuse', () => {
  const refuse = () => {
    throw Object.assign(new Error('no'), { name: 'Unauthorized' });
  };
  const root = node(
    'root',
    node('a'),
    { id: refuse },
    { id: 'b', children: refuse },
    null,
    node('c'),
  );
  Object.defineProperty(root.children, 3, { get: refuse });
  assert.equal(new Visitor('skip_unauthorized', { root }).load(), 'a c');
  assert.throws(() => new Visitor('', { root }).load(), { type: 'Unauthorized' });
});

test('ids, URLs and the text of a header stay text', () => {
  const attack = '"><script>';
  const data = {
    root: node('root', node(attack, node('b'))),
    URL: `/javascript:${attack}`,
    attack,
  };
  const visitor = new Visitor('header=attack url=id', data, {}, '<dtml-var tree-item-url>');
  visitor.load(all);
  assert.doesNotMatch(visitor.html, /<script/);
  assert.match(visitor.html, / href="\.\/javascript:&quot;&gt;&lt;script&gt;\?tree-c=/);
});

test('inside a script the table is only a string', () => {
  const root = node('root', node('\nalert(1)//', node('b')));
  const html = render('<script>f(<dtml-tree root branches=children></dtml-tree>)</script>', {
    root,
  });
  assert.match(JSON.parse(html.slice('<script>f('.length, -')</script>'.length)), /^<table/);
});

test('links show a mark of their own', () => {
  const visitor = new Visitor();
  visitor.click('a');
  assert.deepEqual(visitor.html.match(/&#\d+;/g), ['&#9662;', '&#9656;', '&#9656;']);
});

test('a cycle can be browsed, but not expanded for ever', () => {
  const root = node('loop');
  root.children.push(root);
  assert.equal(new Visitor('', { root }).click('loop'), 'loop loop');
  assert.throws(() => new Visitor('', { root }).load(all), {
    type: 'LimitError',
    message: /depth/,
  });
});

test('the names of the tree end with it, after an error too', () => {
  const tree = (body) => `<dtml-tree root branches=children>${body}</dtml-tree>`;
  const source = `<dtml-try>${tree('&dtml-gone;')}<dtml-except></dtml-try>${tree('')}[&dtml-id;]`;
  assert.equal(shown(render(source, { root: garden, id: 'outer' })), 'outer');
});

test('the loader is not asked for the names of the request', () => {
  const loader = (name) => assert.fail(`asked for ${name}`);
  assert.equal(new Visitor('', {}, { loader }).load(), 'a x z');
});

test('branches that are a string are an error that names the node', () => {
  const visitor = new Visitor('', { root: node('root', { id: 'a', children: 'b' }) });
  assert.throws(() => visitor.load(), { type: 'TypeError', message: /branches of 'a'/ });
});
