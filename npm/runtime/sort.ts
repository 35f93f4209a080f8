// Sorts an array of records by one member, so that neither has to cross into the module.
//
// A batch shows few of its rows, so they are put in their places only as they are asked for.
import { isThenable, waits } from './promises.js';
import { type Key, readName } from './reads.js';
import { itemAt } from './sandbox.js';
import { recordFlags } from './values.js';

/** Against a string without these, the order of UTF-16 is that of code points. */
const HIGH = /[\ud800-\uffff]/;
const LONGEST_KEY = 256;
/** How many places the first request fills. Each further one fills four times as many. */
const FIRST_WINDOW = 24;
const SAMPLE = 11;

type SortKey = string | number;

/** A code unit's rank among code points, where surrogates come last. -1 past the end. */
function rankAt(text: string, at: number): number {
  const unit = at < text.length ? text.charCodeAt(at) : -1;
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit;
}

function compareCodePoints(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return rankAt(a, at) - rankAt(b, at);
}

/** A quicksort that goes only into the parts that are wanted. Equal keys keep their order. */
class Sorter {
  /** The result. A place is `undefined` until its row is known. */
  readonly placed: Unplaced;
  readonly #order: number[];
  #window = FIRST_WINDOW;

  constructor(
    readonly rows: unknown[],
    readonly keys: SortKey[],
    readonly isReversed: boolean,
  ) {
    this.placed = new Array(rows.length).fill(undefined);
    this.#order = new Array(rows.length);
    for (let index = 0; index < rows.length; index++) this.#order[index] = index;
  }

  /** Fills place `index`, and some after it. */
  place(index: number): void {
    const { placed } = this;
    // After a few requests everything is sorted, in whatever order they come.
    const from = this.#window < placed.length ? index : 0;
    const until = Math.min(from + this.#window, placed.length);
    this.#window *= 4;
    let start = from;
    while (start > 0 && placed[start - 1] === undefined) start--;
    while (start < until) {
      let end = start;
      while (end < placed.length && placed[end] === undefined) end++;
      this.#sort(start, end, from, until);
      start = end + 1;
    }
  }

  /** Sorts the places from `start` to `end`, as far as they are between `from` and `until`. */
  #sort(start: number, end: number, from: number, until: number): void {
    if (start >= end || end <= from || start >= until) return;
    const middle = this.#partition(start, end, this.#pivot(start, end, from, until));
    this.placed[middle] = this.rows[this.#order[middle]];
    this.#sort(start, middle, from, until);
    this.#sort(middle + 1, end, from, until);
  }

  #precedes(a: number, b: number, isHigh: boolean): boolean {
    const { keys } = this;
    if (isHigh) {
      const sign = compareCodePoints(keys[a] as string, keys[b] as string) || a - b;
      return sign < 0 !== this.isReversed;
    }
    return (a < b ? keys[a] <= keys[b] : keys[a] < keys[b]) !== this.isReversed;
  }

  /**
   * The place of a pivot, chosen at random so that no data can be made to sort slowly. Among many
   * rows it is one that leaves few on the side where the places from `from` to `until` are.
   */
  #pivot(start: number, end: number, from: number, until: number): number {
    const count = end - start;
    const pick = () => start + Math.floor(Math.random() * count);
    if (count < 128) return pick();
    const order = this.#order;
    const sample: number[] = [];
    while (sample.length < SAMPLE) {
      const next = pick();
      let at = sample.length;
      for (; at > 0 && this.#precedes(order[next], order[sample[at - 1]], false); at--) {
        sample[at] = sample[at - 1];
      }
      sample[at] = next;
    }
    const rank = (place: number) => Math.floor(((place - start) * SAMPLE) / count);
    return sample[Math.max(Math.min(SAMPLE >> 1, rank(until) + 1), rank(from) - 1)];
  }

  #partition(start: number, end: number, chosen: number): number {
    const order = this.#order;
    const pivot = order[chosen];
    const key = this.keys[pivot];
    const isHigh = end - start > 1 && typeof key === 'string' && HIGH.test(key);
    order[chosen] = order[end - 1];
    let middle = start;
    for (let at = start; at < end - 1; at++) {
      const row = order[at];
      if (!this.#precedes(row, pivot, isHigh)) continue;
      order[at] = order[middle];
      order[middle++] = row;
    }
    order[end - 1] = order[middle];
    order[middle] = pivot;
    return middle;
  }
}

// With a `WeakMap` instead, collecting garbage takes a sixth of the time.
const SORTER = Symbol();
type Unplaced = unknown[] & { [SORTER]?: Sorter };

/** The row at `index`, if `list` came from `sortRows` and that place is still empty. */
export function placeRow(list: Unplaced, index: number): unknown {
  const sorter = list[SORTER];
  sorter?.place(index);
  return sorter?.placed[index];
}

/**
 * A list for `placeRow` to fill with the rows in order, unless their keys are anything but all short
 * strings or all numbers.
 */
export function sortRows(
  list: unknown[],
  name: Key,
  asKey: number,
  isReversed: boolean,
): unknown[] | undefined {
  const count = list.length;
  const rows: unknown[] = new Array(count);
  const keys: SortKey[] = new Array(count);
  for (let index = 0; index < count; index++) {
    const row = itemAt(list, index);
    const flags = recordFlags(row);
    if (flags < 0) return undefined;
    const value = readName(row as object, name, flags | asKey);
    // The module will read this again, and a getter must not start its work twice.
    if (typeof value === 'object' && isThenable(value)) {
      waits().remember(row as object, name.text, value);
    }
    const isSimple =
      typeof value === 'string'
        ? value.length <= LONGEST_KEY
        : typeof value === 'number' && !Number.isNaN(value);
    if (!isSimple || (index > 0 && typeof value !== typeof keys[0])) return undefined;
    rows[index] = row;
    keys[index] = value as SortKey;
  }
  const sorter = new Sorter(rows, keys, isReversed);
  sorter.placed[SORTER] = sorter;
  return sorter.placed;
}
