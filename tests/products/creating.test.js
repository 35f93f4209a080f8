// createProduct writes the MANIFEST, checks the templates and packs reproducibly.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readDirectory } from 'dtml/node';
import { createProduct, loadProducts } from 'dtml/products';
import { tempFolder } from '../support/files.js';

const LONG = `${'é'.repeat(60)}.dtml`;
const SHOP = {
  name: 'shop',
  comments: ['The shop.\nversion = 0'],
  manifest: { version: '2.4.1', author: 'Zoë "Z"\n', tags: ['a'], extra: { on: true, n: null } },
  documents: {
    'index.dtml': '<dtml-var x>\n',
    'logo.png': Uint8Array.of(0, 13, 10, 255),
    [LONG]: '',
  },
  libs: { 'prices.py': 'VAT = 0.2\n' },
};
const MANIFEST = `# The shop.
# version = 0
manifest_format = 1
version = "2.4.1"
author = "Zoë \\"Z\\"\\n"
dependencies = ()
docroot = "docroot"
extra = {"on": True, "n": None}
libs = "libs"
services = ()
tags = ("a",)
`;

async function assertIsShop(fileName, bytes) {
  const loader = await loadProducts({ [fileName]: bytes });
  const defaults = { docroot: 'docroot', libs: 'libs', dependencies: [], services: [] };
  assert.deepEqual(loader.products, [
    { name: 'shop', mount: 'products/shop', manifest: { ...defaults, ...SHOP.manifest } },
  ]);
  assert.equal(loader('products/shop/index').source, '<dtml-var x>\n');
  assert.equal(loader(`products/shop/${LONG}`).source, '');
  assert.equal(loader('prices.py').source, 'VAT = 0.2\n');
  assert.deepEqual([...loader.files.get('products/shop/logo.png')], [0, 13, 10, 255]);
}

for (const format of ['zip', 'tar', 'tar.gz', 'tgz']) {
  test(`a ${format} loads again`, () => {
    const { fileName, bytes } = createProduct({ ...SHOP, format });
    assert.equal(fileName, `shop.${format}`);
    return assertIsShop(fileName, bytes);
  });

  test(`a ${format} is the same whatever the order, line ends, clock and zone`, (t) => {
    const first = createProduct({ ...SHOP, format }).bytes;
    const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());
    const documents = reversed({ ...SHOP.documents, 'index.dtml': '\uFEFF<dtml-var x>\r\n' });
    t.mock.timers.enable({ apis: ['Date'], now: 4e12 });
    process.env.TZ = process.env.TZ === 'Asia/Tokyo' ? 'America/Lima' : 'Asia/Tokyo';
    assert.deepEqual(
      createProduct({ ...SHOP, format, documents, manifest: reversed(SHOP.manifest) }).bytes,
      first,
    );
  });
}

test('an archive of format 1, frozen, still loads', () =>
  assertIsShop('shop.zip', readFileSync(new URL('fixtures/shop.zip', import.meta.url))));

test('tar unpacks what we pack', () => {
  const cwd = tempFolder();
  execFileSync('tar', ['xzf', '-'], {
    cwd,
    input: createProduct({ ...SHOP, format: 'tgz' }).bytes,
  });
  const files = readDirectory(cwd);
  assert.deepEqual(Object.keys(files), [
    'MANIFEST',
    'docroot/index.dtml',
    'docroot/logo.png',
    `docroot/${LONG}`,
    'libs/prices.py',
  ]);
  assert.equal(files.MANIFEST.toString(), MANIFEST);
});

const REFUSED = [
  [{ manifest: {} }, /no version/],
  [{ manifest: { version: '1', 'a b': 1 } }, /'a b' cannot name a MANIFEST field/],
  [{ manifest: { version: '1', when: new Date(0) } }, /cannot hold/],
  [{ name: '../shop' }, /cannot name a product/],
  [{ format: 'rar' }, /unknown format 'rar'/],
  [{ documents: { '../a.dtml': '' } }, /leaves the product/],
  [{ documents: { a: '', './a': '' } }, /given twice/],
  [
    { documents: { 'a.dtml': '\n<dtml-if x>', 'b.comp': '<:nope:>' }, libs: { 'c.py': 'if' } },
    /docroot\/a\.dtml:2:1: .*docroot\/b\.comp:1:.*libs\/c\.py:1:/s,
  ],
];
for (const [change, message] of REFUSED) {
  test(`refuses ${JSON.stringify(change)}`, () => {
    assert.throws(() => createProduct({ ...SHOP, ...change }), { name: 'ProductError', message });
  });
}
