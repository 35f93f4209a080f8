// `dtml/products`: sets of templates that ship as one archive.
export type { FileMap } from '../files/paths.js';
export {
  type ArchiveFormat,
  type CreateProductOptions,
  createProduct,
  type ProductArchive,
} from './create.js';
export { ProductError } from './error.js';
export type { Literal } from './literals.js';
export {
  type LoadProductsOptions,
  loadProducts,
  type Product,
  type ProductLoader,
} from './load.js';
export type { Dependency, Manifest, ManifestFields } from './manifest.js';
