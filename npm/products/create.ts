// Checks a product's templates and packs them, with a MANIFEST, into an archive.
import { Environment, type EnvironmentOptions } from 'dtml';
import { gzipSync } from 'fflate/browser';
import { checkFile, formatProblem } from '../files/check.js';
import { checkEncoding, type DecodeOptions, decodeFile } from '../files/encoding.js';
import { type FileMap, fileEntries, isHidden, isTemplate } from '../files/paths.js';
import { FORMATS, insidePath } from './archive.js';
import { ProductError } from './error.js';
import { checkManifest, type ManifestFields, writeManifest } from './manifest.js';
import { writeTar } from './tar.js';
import { writeZip } from './zip.js';

export type ArchiveFormat = (typeof FORMATS)[number];

export interface CreateProductOptions extends DecodeOptions {
  name: string;
  manifest: ManifestFields;
  /** The files to mount: templates, scripts, images and so on. */
  documents: FileMap;
  /** The scripts that others can import. */
  libs?: FileMap | undefined;
  /** Default: `zip`. */
  format?: ArchiveFormat | undefined;
  /** Lines for the top of the MANIFEST. */
  comments?: readonly string[] | undefined;
  /** The options to compile the templates with, such as `escape` and `classic`. */
  environment?: EnvironmentOptions | undefined;
}

export interface ProductArchive {
  /** The name that the archive must have in a product directory. */
  fileName: string;
  bytes: Uint8Array;
}

type Entry = [path: string, data: Uint8Array];

const WRITERS: Record<ArchiveFormat, (files: Entry[]) => Uint8Array> = {
  zip: writeZip,
  tar: writeTar,
  'tar.gz': (files) => WRITERS.tgz(files),
  tgz: (files) => gzipSync(writeTar(files), { level: 9, mtime: 0 }),
};

const utf8 = (text: string) => new TextEncoder().encode(text);

function collect(folders: [folder: string, files: FileMap][]): Entry[] {
  const entries = new Map<string, Uint8Array>();
  for (const [folder, files] of folders) {
    for (const [inner, data] of fileEntries(files)) {
      const path = insidePath(`./${folder}/${insidePath(inner)}`);
      if (entries.has(path) || path === 'MANIFEST')
        throw new ProductError(`'${path}' is given twice`);
      if (!isHidden(path)) entries.set(path, data);
    }
  }
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Packs a product. The same files give the same bytes, on any machine and at any time. */
export function createProduct(options: CreateProductOptions): ProductArchive {
  const { name, format = 'zip', documents, libs = {}, comments = [] } = options;
  if (typeof name !== 'string' || !/^[^./\\:\0][^/\\:\0]*$/.test(name)) {
    throw new ProductError(`'${name}' cannot name a product, as it cannot name a file`);
  }
  if (!FORMATS.includes(format)) {
    throw new ProductError(`unknown format '${format}'; choose from ${FORMATS.join(', ')}`);
  }
  checkEncoding(options.encoding);
  const manifest = checkManifest(options.manifest ?? {});
  const manifestFile: Entry = ['MANIFEST', utf8(writeManifest(manifest, comments))];
  const entries = collect([
    [manifest.docroot, documents],
    [manifest.libs, libs],
  ]);

  const templates = entries.filter(([path, data]) => isTemplate(path, () => data));
  const environment = new Environment(options.environment);
  const problems = templates.flatMap(([path, data]) => checkFile(environment, path, data, options));
  if (problems.length > 0) {
    const report = problems.map(formatProblem).join('\n');
    throw new ProductError(`the templates of '${name}' do not compile:\n${report}`);
  }
  // As UTF-8 with \n, templates need no option to load and pack alike from every checkout.
  for (const entry of templates) entry[1] = utf8(decodeFile(entry[1], entry[0], options));

  return { fileName: `${name}.${format}`, bytes: WRITERS[format]([manifestFile, ...entries]) };
}
