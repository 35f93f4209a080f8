// The text that a store holds for one result: `dtml-cache/1 CHECK\n[key, expiry, value]`.
import { decodeFrozen, type Frozen } from './encoding.js';

/** Changes with the format of entries or of keys, so that neither is ever misread. */
export const FORMAT = 'dtml-cache/1';

export interface Entry {
  /** In milliseconds since 1970. */
  expires: number;
  value: Frozen;
  /** The length of its text. */
  size: number;
}

/** FNV-1a over UTF-16 code units. It finds damage; a store is trusted not to forge. */
function header(body: string): string {
  let hash = 0x811c9dc5;
  for (let i = 0; i < body.length; i++) hash = Math.imul(hash ^ body.charCodeAt(i), 0x01000193);
  return `${FORMAT} ${(hash >>> 0).toString(16)}\n`;
}

/** `value` is what an `Encoder` wrote. */
export function writeEntry(key: string, expires: number, value: string): string {
  const body = `["${key}",${expires},${value}]`;
  return header(body) + body;
}

/** Gives nothing for a text that is damaged, of another version, or meant for another key. */
export function readEntry(key: string, text: unknown): Entry | undefined {
  if (typeof text !== 'string') return undefined;
  const body = text.slice(text.indexOf('\n') + 1);
  if (!text.startsWith(header(body))) return undefined;
  const [owner, expires, value] = JSON.parse(body);
  return owner === key ? { expires, value: decodeFrozen(value), size: text.length } : undefined;
}
