// Text into and out of the module's memory.
import { running } from './state.js';

/** Below this length a loop beats the platform's codecs, which are slow to call. */
const SHORT = 24;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
export const encoder = new TextEncoder();

/** The running instance's memory. A view is emptied when the memory grows. */
export function heap(): Uint8Array {
  if (running.heap.length === 0) running.heap = new Uint8Array(running.exports.memory.buffer);
  return running.heap;
}

/** The same as 32-bit numbers. */
export function words(): Int32Array {
  if (running.words.length === 0) running.words = new Int32Array(running.exports.memory.buffer);
  return running.words;
}

export function readText(address: number, length: number): string {
  const bytes = heap();
  const start = address >>> 0;
  if (length <= 12) {
    let text = '';
    let at = 0;
    for (; at < length && bytes[start + at] < 0x80; at++) {
      text += String.fromCharCode(bytes[start + at]);
    }
    if (at === length) return text;
  }
  return decoder.decode(bytes.subarray(start, start + length));
}

/** Short ASCII names and literals, by a hash. The same few come up in most templates. */
const recent: string[] = new Array(512).fill('');

/** `readText` for a template's own text, which spares making and hashing a common string again. */
export function readConstant(address: number, length: number): string {
  if (length > SHORT) return readText(address, length);
  const bytes = heap();
  const start = address >>> 0;
  let hash = 0;
  for (let at = 0; at < length; at++) hash = (hash * 31 + bytes[start + at]) & 511;
  const known = recent[hash];
  let same = 0;
  while (same < known.length && known.charCodeAt(same) === bytes[start + same]) same++;
  if (same === length && known.length === length) return known;
  const text = readText(address, length);
  if (text.length === length) recent[hash] = text;
  return text;
}

/** The size of `text` as UTF-8, where a lone surrogate becomes U+FFFD. */
function utf8Size(text: string): number {
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) as number;
    size += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (code > 0xffff) at++;
  }
  return size;
}

/** Copies a string or bytes to `address` if they fit, and gives their size either way. */
export function copyIn(value: string | Uint8Array, address: number, capacity: number): number {
  const bytes = heap();
  const start = address >>> 0;
  const { length } = value;
  if (typeof value !== 'string') {
    // An array whose buffer was transferred is empty, and cannot be read.
    if (length > 0 && length <= capacity) bytes.set(value, start);
    return length;
  }
  if (length <= SHORT && length <= capacity) {
    let at = 0;
    for (; at < length && value.charCodeAt(at) < 0x80; at++)
      bytes[start + at] = value.charCodeAt(at);
    if (at === length) return length;
  }
  const { read, written } = encoder.encodeInto(value, bytes.subarray(start, start + capacity));
  return read === length ? written : written + utf8Size(value.slice(read));
}
