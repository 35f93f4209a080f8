// `dtml/node`: templates from the file system, and sites on node:http.
export { type DecodeOptions, EncodingError } from '../files/encoding.js';
export type { LoadedFile } from '../files/paths.js';
export {
  type DirectoryLoaderOptions,
  directoryLoader,
  readDirectory,
  readText,
} from './directory.js';
export { type FetchHandler, type ListenerOptions, requestListener } from './http.js';
