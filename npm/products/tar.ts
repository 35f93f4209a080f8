// Reads tar archives in the ustar, pax and GNU dialects, and writes them as pax.
import { tryDecode } from '../files/encoding.js';
import { decodeWindows1252 } from '../files/windows-1252.js';
import type { Member } from './archive.js';
import { ProductError } from './error.js';
import { concat, damaged } from './inflate.js';

const BLOCK = 512;

/** Where a header's fields start and end. */
const FIELDS = {
  name: [0, 100],
  mode: [100, 108],
  size: [124, 136],
  checksum: [148, 156],
  type: [156, 157],
  link: [157, 257],
  magic: [257, 265],
  prefix: [345, 500],
} as const;

const utf8 = (text: string) => new TextEncoder().encode(text);
const padded = (size: number) => Math.ceil(size / BLOCK) * BLOCK;

function text(bytes: Uint8Array): string {
  const used = bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
  return tryDecode(used, 'utf-8') ?? decodeWindows1252(used);
}

const field = (header: Uint8Array, name: keyof typeof FIELDS) =>
  text(header.subarray(...FIELDS[name]));

function checksum(header: Uint8Array): number {
  const [start, end] = FIELDS.checksum;
  return header.reduce((sum, byte, at) => sum + (at >= start && at < end ? 32 : byte), 0);
}

/** Whether the bytes start with a tar header, which has no magic number in its oldest form. */
export function isTar(bytes: Uint8Array): boolean {
  return Number.parseInt(field(bytes, 'checksum'), 8) === checksum(bytes.subarray(0, BLOCK));
}

/** Records of the form `LENGTH key=value\n`, which override the next header's fields. */
function paxRecords(data: Uint8Array): Record<string, string> {
  const records: [string, string][] = [];
  for (let at = 0; at < data.length; ) {
    const length = Number.parseInt(text(data.subarray(at, at + 12)), 10);
    if (!(length > 0)) throw damaged('an extended header is unreadable');
    const record = /^\d+ (path|linkpath)=(.*)\n$/s.exec(text(data.subarray(at, at + length)));
    if (record) records.push([record[1], record[2]]);
    at += length;
  }
  return Object.fromEntries(records);
}

export function readTar(bytes: Uint8Array): Member[] {
  const members: Member[] = [];
  let next: { path?: string; linkpath?: string } = {};
  for (let at = 0; ; ) {
    const header = bytes.subarray(at, at + BLOCK);
    if (header.length < BLOCK) throw damaged('it is cut short');
    if (header.every((byte) => byte === 0)) return members;
    const size = Number.parseInt(field(header, 'size'), 8);
    if (!isTar(header) || !(size >= 0)) throw damaged(`the header at byte ${at} is unreadable`);
    const data = bytes.subarray(at + BLOCK, at + BLOCK + size);
    at += BLOCK + padded(size);

    const type = field(header, 'type') || '0';
    if (type === 'x') Object.assign(next, paxRecords(data));
    else if (type === 'L') next.path = text(data);
    else if (type === 'K') next.linkpath = text(data);
    else if (type !== 'g') {
      // GNU's magic ends in a space, and its headers keep other things in the prefix.
      const prefix = field(header, 'magic') === 'ustar' ? field(header, 'prefix') : '';
      const path = next.path ?? (prefix && `${prefix}/`) + field(header, 'name');
      const link = next.linkpath ?? field(header, 'link');
      next = {};
      if (type === '5' || path.endsWith('/')) continue;
      if (type === '0' || type === '7') members.push({ path, data });
      else if (type === '1') members.push({ path, hardlink: link });
      else if (type === '2') members.push({ path, symlink: link });
      else throw new ProductError(`'${path}' is neither a file, a folder nor a link`);
    }
  }
}

function entry(name: string, type: string, data: Uint8Array): Uint8Array {
  const blocks = new Uint8Array(BLOCK + padded(data.length));
  const put = (key: keyof typeof FIELDS, value: string) => blocks.set(utf8(value), FIELDS[key][0]);
  put('name', name);
  // The mode, then the owner and the group; the size, then the time.
  put('mode', ['0000644', '0000000', '0000000'].join('\0'));
  put('size', [data.length.toString(8).padStart(11, '0'), '07033324400'].join('\0'));
  put('type', type);
  put('magic', 'ustar\x0000');
  put('checksum', `${checksum(blocks.subarray(0, BLOCK)).toString(8).padStart(6, '0')}\0 `);
  blocks.set(data, BLOCK);
  return blocks;
}

function paxPath(path: string): Uint8Array {
  const record = ` path=${path}\n`;
  // The length counts its own digits.
  const size = utf8(record).length;
  return utf8(`${size + String(size + String(size).length).length}${record}`);
}

export function writeTar(files: [path: string, data: Uint8Array][]): Uint8Array {
  const entries = files.flatMap(([path, data]) =>
    /^[ -~]{1,100}$/.test(path)
      ? [entry(path, '0', data)]
      : [entry('PaxHeader', 'x', paxPath(path)), entry('file', '0', data)],
  );
  return concat([...entries, new Uint8Array(2 * BLOCK)]);
}
