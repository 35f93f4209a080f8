// Sorts an array of records by one member, so that neither has to cross into the module.
import { isThenable, waits } from './promises.js';
import { readName } from './reads.js';
import { itemAt } from './sandbox.js';
import { running } from './state.js';
import { recordFlags } from './values.js';

/** Without these characters, the order of UTF-16 is that of code points. */
const NOT_SIMPLE = /[\ue000-\uffff]/;
const LONGEST_KEY = 256;

type Key = string | number;

/** A stable merge sort of the indexes of `keys`. Unlike `Array.sort`, it makes no calls. */
function order(keys: Key[]): number[] {
  const count = keys.length;
  let from = keys.map((_, index) => index);
  let to = from.slice();
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += width * 2) {
      const middle = Math.min(start + width, count);
      const end = Math.min(middle + width, count);
      let [at, left, right] = [start, start, middle];
      while (left < middle && right < end) {
        to[at++] = keys[from[right]] < keys[from[left]] ? from[right++] : from[left++];
      }
      while (left < middle) to[at++] = from[left++];
      while (right < end) to[at++] = from[right++];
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
    const row = itemAt(list, index);
    const flags = recordFlags(row);
    if (flags < 0) return undefined;
    const value = readName(row as object, key, flags | asKey);
    // The module will read this again, and a getter must not start its work twice.
    if (typeof value === 'object' && isThenable(value)) {
      waits().remember(row as object, running.strings[key], value);
    }
    const isSimple =
      typeof value === 'string'
        ? value.length <= LONGEST_KEY
        : typeof value === 'number' && !Number.isNaN(value);
    if (!isSimple || (index > 0 && typeof value !== typeof keys[0])) return undefined;
    rows.push(row);
    keys.push(value as Key);
  }
  if (typeof keys[0] === 'string' && NOT_SIMPLE.test(keys.join(''))) return undefined;
  return order(keys).map((index) => rows[index]);
}
