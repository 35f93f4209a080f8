// Reads and writes zip archives. fflate's reader would hide links, encryption and damage.
import { zipSync } from 'fflate/browser';
import { tryDecode } from '../files/encoding.js';
import type { Member } from './archive.js';
import { ProductError } from './error.js';
import { type Budget, crc32, damaged, inflate, viewOf } from './inflate.js';

const END = 0x06054b50;
const END_LOCATOR_64 = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
/** Stands for a number that is kept in the entry's Zip64 field. */
const SEE_ZIP_64 = 0xffffffff;

/** The upper half of the code page that zip tools on Windows write names in. */
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0';

const decodeName = (bytes: Uint8Array) =>
  tryDecode(bytes, 'utf-8') ??
  Array.from(bytes, (byte) => (byte < 128 ? String.fromCharCode(byte) : CP437[byte - 128])).join(
    '',
  );

class ZipReader {
  readonly #view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly budget: Budget,
  ) {
    this.#view = viewOf(bytes);
  }

  u16 = (at: number) => this.#view.getUint16(at, true);
  u32 = (at: number) => this.#view.getUint32(at, true);
  u64 = (at: number) => Number(this.#view.getBigUint64(at, true));

  /** The number of entries in the central directory, and where it starts. */
  directory(): [count: number, start: number] {
    // The last record is followed only by a comment.
    let end = this.bytes.length - 22;
    while (this.u32(end) !== END) end--;
    if (end < 20 || this.u32(end - 20) !== END_LOCATOR_64) {
      return [this.u16(end + 10), this.u32(end + 16)];
    }
    const end64 = this.u64(end - 12);
    return [this.u64(end64 + 32), this.u64(end64 + 48)];
  }

  /** The stored bytes of the directory's entry at `at`. */
  packed(at: number, path: string): Uint8Array {
    let numbers = [this.u32(at + 24), this.u32(at + 20), this.u32(at + 42)];
    if (numbers.includes(SEE_ZIP_64)) {
      let field = at + 46 + this.u16(at + 28);
      while (this.u16(field) !== 1) field += 4 + this.u16(field + 2);
      let taken = 0;
      numbers = numbers.map((n) => (n === SEE_ZIP_64 ? this.u64(field + 4 + 8 * taken++) : n));
    }
    const [, size, header] = numbers;
    // No checksum covers a name, but it is written twice.
    const nameEnd = header + 30 + this.u16(header + 26);
    const again = decodeName(this.bytes.subarray(header + 30, nameEnd));
    if (again.replaceAll('\\', '/') !== path.replaceAll('\\', '/'))
      throw damaged(`'${path}' has two names`);
    const start = nameEnd + this.u16(header + 28);
    return this.bytes.subarray(start, start + size);
  }

  content(at: number, path: string): Uint8Array {
    const method = this.u16(at + 10);
    if (this.u16(at + 8) & 1) throw new ProductError(`'${path}' is encrypted`);
    if (method !== 0 && method !== 8) {
      throw new ProductError(`'${path}' uses compression method ${method}; use deflate`);
    }
    const packed = this.packed(at, path);
    // Entries may share their bytes, so a small archive can ask for much work and yield little.
    const data = method === 8 ? inflate(packed, this.budget) : packed;
    this.budget.spend(method === 8 ? Math.max(0, packed.length - data.length) : data.length);
    if (crc32(data) !== this.u32(at + 16)) throw damaged(`the checksum of '${path}' is wrong`);
    return data;
  }

  *members(): Generator<Member> {
    let [count, at] = this.directory();
    for (; count > 0; count--) {
      if (this.u32(at) !== DIRECTORY_ENTRY) throw damaged('its directory is not where it says');
      const nameEnd = at + 46 + this.u16(at + 28);
      const path = decodeName(this.bytes.subarray(at + 46, nameEnd));
      if (!/[/\\]$/.test(path)) {
        const data = this.content(at, path);
        const isLink = this.u32(at + 38) >>> 28 === 0o12;
        yield isLink ? { path, symlink: decodeName(data) } : { path, data };
      }
      at = nameEnd + this.u16(at + 30) + this.u16(at + 32);
    }
    if (this.u32(at) === DIRECTORY_ENTRY) throw damaged('it has more files than it says');
  }
}

export function readZip(bytes: Uint8Array, budget: Budget): Member[] {
  try {
    return [...new ZipReader(bytes, budget).members()];
  } catch (error) {
    // Every offset that points outside the archive ends here.
    throw error instanceof RangeError ? damaged('it is cut short') : error;
  }
}

export function writeZip(files: [path: string, data: Uint8Array][]): Uint8Array {
  if (files.length >= 0xffff) throw new ProductError('too many files for a zip; use tgz');
  // Zip stores wall-clock time, so a local date gives the same bytes in every zone.
  return zipSync(Object.fromEntries(files), { level: 9, mtime: new Date(2000, 0, 1, 12) });
}
