// Choosing products, their dependencies, mounts, libraries and services.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Environment } from 'dtml';
import { createProduct, loadProducts } from 'dtml/products';

/** The files of a product that is a folder. */
function folder(name, manifest = '', files = {}) {
  const all = { MANIFEST: `version = '1.0'\n${manifest}`, 'docroot/page.dtml': name, ...files };
  return Object.fromEntries(Object.entries(all).map(([path, text]) => [`${name}/${path}`, text]));
}

function archive(name, format) {
  const documents = { 'page.dtml': format };
  const { fileName, bytes } = createProduct({
    name,
    format,
    documents,
    manifest: { version: '1' },
  });
  return { [fileName]: bytes };
}

const order = async (files, options) =>
  (await loadProducts(files, options)).products.map(({ name }) => name);
const refuses = (files, message, options) =>
  assert.rejects(loadProducts(files, options), { name: 'ProductError', message });
const render = (loader, source) => new Environment({ loader }).compile(source).renderAsync();

test('all products load, folders first, each after its dependencies', async () => {
  const files = {
    ...archive('a', 'tgz'),
    ...folder('b', "dependencies = ['d', 'c']"),
    ...folder('c'),
    ...folder('d'),
  };
  assert.deepEqual(await order(files), ['d', 'c', 'b', 'a']);
});

test('a subset loads with its dependencies, and the rest is not even read', async () => {
  const files = {
    ...folder('a', "dependencies = ['b']"),
    ...folder('b'),
    'c.zip': 'junk',
    README: '',
  };
  assert.deepEqual(await order(files, { products: ['a'] }), ['b', 'a']);
  await refuses(files, /'README' is not a product/);
  await refuses(files, /products option names 'x', which is missing \(found: a, b, c\)/, {
    products: ['x'],
  });
});

test('a name tries the folder, then zip, tar, tar.gz and tgz', async () => {
  let files = {};
  for (const format of ['tgz', 'tar.gz', 'tar', 'zip', 'a']) {
    files = { ...files, ...(format === 'a' ? folder('a') : archive('a', format)) };
    assert.equal((await loadProducts(files))('products/a/page').source, format);
  }
});

test('errors name the circle, or what is missing', async () => {
  const needs = (name, other) => folder(name, `dependencies = ['${other}']`);
  await refuses(
    { ...needs('a', 'b'), ...needs('b', 'c'), ...needs('c', 'b') },
    /circular dependency: b -> c -> b$/,
  );
  await refuses(needs('a', 'b'), /'a' needs the product 'b', which is missing/);
});

const ASCENDING = ['1.9', '1.9.2', '1.10', '1.10.1', '2.1', '2.1.0', '2.1.0b', '2.1.0c', '10'];
test('minimum versions compare in natural order, also once the product is loaded', async () => {
  const pair = (version, minimum) => ({
    ...folder('a', `version = '${version}'`),
    ...folder('b', `dependencies = [('a', '${minimum}')]`),
  });
  for (const [at, version] of ASCENDING.entries()) {
    for (const minimum of ASCENDING.slice(0, at + 1))
      assert.deepEqual(await order(pair(version, minimum)), ['a', 'b']);
    for (const minimum of ASCENDING.slice(at + 1)) {
      await refuses(
        pair(version, minimum),
        `'b' needs 'a' ${minimum} or later, but it is ${version}`,
      );
    }
  }
  assert.deepEqual(await order(pair('1. 02', '1.2')), ['a', 'b']);
});

const MOUNTS = [
  [{}, 'products/map/page', 'map'],
  [{}, 'products/maple/page.dtml', 'maple'],
  [{}, 'products/map/own', undefined],
  [{}, 'products/mapping/own', 'own'],
  [{ defaultProductPath: '/ext/' }, 'ext/map/page', 'map'],
  [{ defaultProductPath: '' }, 'map/page', 'map'],
  [{ productPaths: { map: 'geo' } }, 'geo/page', 'map'],
  [{ productPaths: { map: '' } }, 'products/map/page', 'map'],
  [{ productPaths: { map: 'x', maple: 'x' } }, 'x/page', 'map'],
  [{ productPaths: { map: 'x', maple: 'x/sub' } }, 'x/sub/page', 'maple'],
  [{ productPaths: { map: 'x', maple: 'x/sub' } }, 'x/sub/only', undefined],
];
for (const [options, name, expected] of MOUNTS) {
  test(`with ${JSON.stringify(options)}, ${name} is ${expected}`, async () => {
    const files = {
      ...folder('map', '', { 'docroot/sub/only.dtml': 'hidden' }),
      ...folder('maple'),
    };
    const loader = (asked) => (asked.endsWith('own') ? { source: 'own' } : undefined);
    assert.equal((await loadProducts(files, { ...options, loader }))(name)?.source, expected);
  });
}

test('components in a product find each other by relative path', async () => {
  const loader = await loadProducts(
    folder('a', "docroot = 'pages'", {
      'pages/x.comp': '<:component y.comp:>!',
      'pages/y.comp': 'y',
    }),
  );
  assert.equal(await render(loader, '<dtml-component products/a/x.comp>'), 'y!');
});

test('libraries are importable; the application and earlier products win', async () => {
  const lib = (text) => `def who():\n  return '${text}'\n`;
  const script = 'import one, two, three\nreturn one.who() + two.who() + three.who()';
  const files = {
    ...folder('a', '', { 'libs/one.py': lib('a'), 'libs/two.py': lib('a') }),
    ...folder('b', "libs = 'code'", {
      'code/two.py': lib('b'),
      'code/three.py': lib('b'),
      'docroot/go.py': script,
    }),
  };
  const loader = await loadProducts(files, {
    loader: async (name) => (name === 'one.py' ? lib('app ') : undefined),
  });
  assert.equal(await render(loader, '<dtml-var products/b/go>'), 'app ab');
});

test('services run once, in order, as hooks or scripts', async () => {
  const log = [];
  const files = {
    ...folder('a', "dependencies = ['b']\nservices = ('setup', 'hook', 'late')"),
    ...folder('b', "services = ('hook', 'setup')", { 'libs/setup.py': "context.log('setup')" }),
  };
  const hook = async ({ name, mount }) => log.push(await `hook ${name} ${mount}`);
  const environment = { globals: { log: (text) => log.push(text) } };
  await loadProducts(files, { environment, hooks: { hook, late: () => log.push('late') } });
  assert.deepEqual(log, ['hook b products/b', 'setup', 'late']);
});

const FAILURES = [
  ['a missing dependency', folder('z', "dependencies = ['y']"), /missing/],
  [
    'a missing service',
    folder('z', "services = ['toString']"),
    /service 'toString' of 'z': .*no script toString\.py/,
  ],
  [
    'a service that does not compile',
    folder('z', "services = ['s']", { 'libs/s.py': 'if' }),
    /service 's' of 'z'/,
  ],
];
for (const [name, broken, message] of FAILURES) {
  test(`${name} stops the load before any service runs`, async () => {
    const hook = test.mock.fn();
    await refuses({ ...folder('a', "services = ['hook']"), ...broken }, message, {
      hooks: { hook },
    });
    assert.equal(hook.mock.callCount(), 0);
  });
}

test('a service that fails makes the load fail', () =>
  refuses(
    folder('a', "services = ['s']", { 'libs/s.py': "raise ValueError('no')" }),
    /service 's' of 'a': .*no/,
  ));
