// A store in memory, which drops what was used longest ago.
import type { CacheStore } from './store.js';

export interface MemoryStoreOptions {
  /** The most that it holds, counting two bytes for a character. Default: 16 MiB. */
  maxBytes?: number;
}

/** About what a `Map` spends on an entry. */
const OVERHEAD = 64;

const weigh = (key: string, entry: string) => (key.length + entry.length) * 2 + OVERHEAD;

/** A store that answers at once, so it also serves sync renders. */
export function memoryStore({ maxBytes = 16 << 20 }: MemoryStoreOptions = {}): CacheStore {
  if (typeof maxBytes !== 'number' || !(maxBytes >= 0)) {
    throw new TypeError('maxBytes must be 0 or more');
  }
  const entries = new Map<string, string>();
  let bytes = 0;

  function remove(key: string): string | undefined {
    const entry = entries.get(key);
    if (entry !== undefined) bytes -= weigh(key, entry);
    entries.delete(key);
    return entry;
  }

  function set(key: string, entry: string): void {
    remove(key);
    if (weigh(key, entry) > maxBytes) return;
    entries.set(key, entry);
    bytes += weigh(key, entry);
    if (bytes <= maxBytes) return;
    // Finding the oldest key walks past deleted ones, so room is made for many entries at a time.
    for (const oldest of entries.keys()) {
      if (bytes <= maxBytes * 0.95 || oldest === key) break;
      remove(oldest);
    }
  }

  function get(key: string): string | undefined {
    const entry = remove(key);
    if (entry !== undefined) set(key, entry);
    return entry;
  }

  return { get, set };
}
