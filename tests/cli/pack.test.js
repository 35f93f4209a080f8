// `dtml pack`.
import assert from 'node:assert/strict';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadProducts } from 'dtml/products';
import { tempFolder } from '../support/files.js';
import { dtml } from './support.js';

const load = (cwd, file) => loadProducts({ [file]: readFileSync(join(cwd, file)) });

test('packs a folder as its MANIFEST describes it', async () => {
  const cwd = tempFolder({
    'shop/MANIFEST': "version = '1.2'\ndocroot = 'pages'\nauthor = 'Ada'",
    'shop/pages/a.dtml': Buffer.from('caf\xe9', 'latin1'),
    'shop/libs/b.py': 'x = 1',
    'shop/notes.txt': '',
  });
  assert.deepEqual(dtml(cwd, 'pack shop'), { status: 0, stdout: 'shop.zip\n', stderr: '' });
  const loader = await load(cwd, 'shop.zip');
  assert.deepEqual([...loader.files.keys()], ['products/shop/a.dtml']);
  assert.deepEqual([loader('products/shop/a').source, loader('b.py').source], ['café', 'x = 1']);
  assert.equal(loader.products[0].manifest.author, 'Ada');
});

test('packs a plain folder, without the archive of the last run', async () => {
  const cwd = tempFolder({ 'a.dtml': 'a', '.env': 'secret' });
  assert.match(dtml(cwd, 'pack .').stderr, /no MANIFEST; write one, or give --product-version/);
  for (const version of ['1', '2']) {
    assert.equal(dtml(cwd, `pack . --product-version ${version} --out p.tgz`).status, 0);
    const { files, products } = await load(cwd, 'p.tgz');
    assert.deepEqual(
      [[...files.keys()], products[0].manifest.version],
      [['products/p/a.dtml'], version],
    );
  }
});

test('a failure leaves the old archive as it was', () => {
  const cwd = tempFolder({
    'p/MANIFEST': "version = '1'",
    'p/docroot/a.dtml': '<dtml-if x>',
    'p.zip': 'old',
  });
  const { status, stderr } = dtml(cwd, 'pack p');
  assert.match(stderr, /docroot\/a\.dtml:1:1: ParseError/);
  symlinkSync('../../p.zip', join(cwd, 'p/docroot/link'));
  assert.match(dtml(cwd, 'pack p').stderr, /the link p\/docroot\/link leaves p/);
  assert.deepEqual([status, readFileSync(join(cwd, 'p.zip'), 'utf8')], [1, 'old']);
});
