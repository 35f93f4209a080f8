// Turns an archive of any supported kind into files whose paths stay inside it.
import { filesUnder, isHidden, normalizePath } from '../files/paths.js';
import { ProductError } from './error.js';
import { type Budget, gunzip } from './inflate.js';
import { isTar, readTar } from './tar.js';
import { readZip } from './zip.js';

/** A file or a link, as the archive names it. */
export interface Member {
  path: string;
  data?: Uint8Array;
  /** A path from the link's folder. */
  symlink?: string;
  /** A path from the top of the archive. */
  hardlink?: string;
}

/** The suffixes of archives, in the order in which a product's name tries them. */
export const FORMATS = ['zip', 'tar', 'tar.gz', 'tgz'] as const;

const MAX_LINK_HOPS = 16;

// The content decides, not the suffix: a download may have lost its gzip layer on the way.
function readMembers(bytes: Uint8Array, budget: Budget): Member[] {
  if (isTar(bytes)) {
    budget.spend(bytes.length);
    return readTar(bytes);
  }
  if (bytes[0] === 0x50 && bytes[1] === 0x4b) return readZip(bytes, budget);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return readTar(gunzip(bytes, budget));
  throw new ProductError('not a zip, tar or gzipped tar archive');
}

/** The clean form of a path inside a product. `from` is the folder that it is relative to. */
export function insidePath(written: string, from = ''): string {
  // Some Windows tools write backslashes, and macOS writes accents as separate characters.
  const path = written.replaceAll('\\', '/').normalize();
  const inside = /^(\/|[a-z]:)/i.test(path) ? undefined : normalizePath(from + path);
  if (inside === undefined) throw new ProductError(`the path '${written}' leaves the product`);
  return inside;
}

function contentOf(path: string, members: Map<string, Member>): Uint8Array {
  let current = path;
  for (let hops = 0; hops < MAX_LINK_HOPS; hops++) {
    const member = members.get(current);
    if (!member) break;
    if (member.data) return member.data;
    const folder = current.slice(0, current.lastIndexOf('/') + 1);
    current = member.hardlink
      ? insidePath(member.hardlink)
      : insidePath(member.symlink ?? '', folder);
  }
  throw new ProductError(`the link '${path}' does not lead to a file in the archive`);
}

/** The files of a product's archive, without dot files and without a wrapping folder. */
export function readArchive(bytes: Uint8Array, budget: Budget): Map<string, Uint8Array> {
  const members = new Map(readMembers(bytes, budget).map((one) => [insidePath(one.path), one]));
  const paths = [...members.keys()].filter((path) => !isHidden(path));
  const files = new Map(paths.map((path) => [path, contentOf(path, members)]));
  const wrapped = paths.filter((path) => /^[^/]+\/MANIFEST$/.test(path));
  if (files.has('MANIFEST') || wrapped.length !== 1) return files;
  return filesUnder(files, wrapped[0].split('/')[0]);
}
