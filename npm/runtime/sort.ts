// Sorts an array of records by one member, so that neither has to cross into the module.
import { isThenable, waits } from './promises.js';
import { readName } from './reads.js';
import { running } from './state.js';
import { recordFlags } from './values.js';

/** Without these characters, the order of UTF-16 is that of code points. */
const NOT_SIMPLE = /[\ue000-\uffff]/;
const LONGEST_KEY = 256;

type Key = string | number;

/** A stable merge sort of the indexes of `keys`. Unlike `Array.sort`, it makes no calls. */
function order(keys: Key[]): Uint32Array {
  const count = keys.length;
  let from = new Uint32Array(count).map((_, index) => index);
  let to = new Uint32Array(count);
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += width * 2) {
      const middle = Math.min(start + width, count);
      const end = Math.min(middle + width, count);
      // Two stretches that are in order already need no more comparisons.
      const isMixed = middle < end && keys[from[middle]] < keys[from[middle - 1]];
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takesRight =
          left === middle || (isMixed && right < end && keys[from[right]] < keys[from[left]]);
        to[at] = from[takesRight ? right++ : left++];
      }
    }
    [from, to] = [to, from];
  }
  return from;
}

/** The rows in order, unless their keys are anything but all plain strings or all numbers. */
export function sortRows(list: unknown[], key: number, asKey: number): unknown[] | undefined {
  const rows: unknown[] = [];
  const keys: Key[] = [];
  for (let index = 0; index < list.length; index++) {
    const row = Object.hasOwn(list, index) ? list[index] : undefined;
    const flags = recordFlags(row);
    if (flags < 0) return undefined;
    const value = readName(row as object, key, flags | asKey);
    // The module will read this again, and a getter must not start its work twice.
    if (typeof value === 'object' && isThenable(value)) {
      waits().remember(row as object, running.strings[key], value);
    }
    const isSimple =
      typeof value === 'string'
        ? value.length <= LONGEST_KEY && !NOT_SIMPLE.test(value)
        : typeof value === 'number' && !Number.isNaN(value);
    if (!isSimple || (index > 0 && typeof value !== typeof keys[0])) return undefined;
    rows.push(row);
    keys.push(value as Key);
  }
  const sorted = order(keys);
  return rows.map((_, index) => rows[sorted[index]]);
}
