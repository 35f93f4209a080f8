// Inflates and checks compressed data within a budget, whatever size its headers claim.
// fflate's default entry imports Node's modules wherever the `node` condition is set.
import { Gunzip, Inflate } from 'fflate/browser';
import { ProductError } from './error.js';

/** Counts the bytes that archives unpack to. */
export class Budget {
  #used = 0;

  constructor(readonly limit: number) {}

  spend(bytes: number): void {
    this.#used += bytes;
    if (this.#used > this.limit) {
      throw new ProductError(`archives unpack to more than maxBytes (${this.limit} bytes)`);
    }
  }
}

export const damaged = (what: string) => new ProductError(`the archive is damaged: ${what}`);

export const viewOf = (bytes: Uint8Array) =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export function concat(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** fflate checks no checksums, and does not export its own. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ byte) & 255];
  return ~crc >>> 0;
}

/** Deflate expands 1,032 times at most, so a step passes the budget by about 4 MB at most. */
const STEP = 4096;

function expand(stream: Inflate | Gunzip, bytes: Uint8Array, budget: Budget): Uint8Array {
  const chunks: Uint8Array[] = [];
  stream.ondata = (chunk) => {
    budget.spend(chunk.length);
    chunks.push(chunk);
  };
  try {
    for (let at = 0; at < bytes.length; at += STEP) {
      stream.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
    }
  } catch (error) {
    throw error instanceof ProductError ? error : damaged((error as Error).message);
  }
  return concat(chunks);
}

export const inflate = (bytes: Uint8Array, budget: Budget) => expand(new Inflate(), bytes, budget);

export function gunzip(bytes: Uint8Array, budget: Budget): Uint8Array {
  // BSD tar pads its output with zeros, which hide where the checksum and the size end.
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const data = expand(new Gunzip(), bytes.subarray(0, end), budget);
  const view = viewOf(bytes);
  for (let at = Math.max(end, 8); at < end + 4 && at <= bytes.length; at++) {
    const start = data.length - view.getUint32(at - 4, true);
    if (start >= 0 && crc32(data.subarray(start)) === view.getUint32(at - 8, true)) return data;
  }
  throw damaged('its checksum is wrong');
}
