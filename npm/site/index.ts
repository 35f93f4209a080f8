// `dtml/site`: a folder of templates as a site, on standard Request and Response.
export type { FileMap } from '../files/paths.js';
export {
  type Acquired,
  type AcquireOptions,
  type Acquisition,
  type AcquisitionFilter,
  acquire,
} from './acquire.js';
export type { FileLoader } from './catalog.js';
export type { Authorize } from './permission.js';
export { createSite, type Site, type SiteOptions } from './site.js';
export { type SqlStoreOptions, sqlStore } from './sql-store.js';
export {
  memoryStore,
  type PropertyRecord,
  type PropertyStore,
  type StoreChanges,
} from './store.js';
