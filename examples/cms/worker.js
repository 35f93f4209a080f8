// A small CMS as a Worker: the folder site/, a product, and edits kept in D1.
import { loadProducts } from 'dtml/products';
import { createSite } from 'dtml/site';
import { d1 } from 'dtml/sql';
import { authorize } from './authorize.js';
import { products, site } from './build/files.js';

export default createSite({
  files: site,
  products: loadProducts(products),
  store: (env) => d1(env.DB),
  authorize,
  timeZone: 'UTC',
});
