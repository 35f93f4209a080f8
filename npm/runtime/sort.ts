// Sorts an array of records by one member, so that neither has to cross into the module.
//
// A batch shows few of its rows, so they are put in their places only as they are asked for.
import { isThenable, waits } from './promises.js';
import { type Key, readName } from './reads.js';
import { itemAt } from './sandbox.js';
import { recordFlags } from './values.js';

/** Without these characters, the order of UTF-16 is that of code points. */
const NOT_SIMPLE = /[\ue000-\uffff]/;
const LONGEST_KEY = 256;
/** How many places the first request fills. Each further one fills four times as many. */
const FIRST_WINDOW = 24;

type SortKey = string | number;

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
    this.#order = keys.map((_, index) => index);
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
    const middle = this.#partition(start, end);
    this.placed[middle] = this.rows[this.#order[middle]];
    this.#sort(start, middle, from, until);
    this.#sort(middle + 1, end, from, until);
  }

  #precedes(a: number, b: number): boolean {
    const { keys } = this;
    return (a < b ? keys[a] <= keys[b] : keys[a] < keys[b]) !== this.isReversed;
  }

  /** The place of a pivot, chosen at random so that no data can be made to sort slowly. */
  #pivot(start: number, end: number): number {
    const pick = () => start + Math.floor(Math.random() * (end - start));
    const a = pick();
    if (end - start < 16) return a;
    const [order, b, c] = [this.#order, pick(), pick()];
    const isRising = this.#precedes(order[a], order[b]);
    if (isRising === this.#precedes(order[b], order[c])) return b;
    return isRising === this.#precedes(order[a], order[c]) ? c : a;
  }

  #partition(start: number, end: number): number {
    const order = this.#order;
    const chosen = this.#pivot(start, end);
    const pivot = order[chosen];
    order[chosen] = order[end - 1];
    let middle = start;
    for (let at = start; at < end - 1; at++) {
      const row = order[at];
      if (!this.#precedes(row, pivot)) continue;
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
 * A list for `placeRow` to fill with the rows in order, unless their keys are anything but all plain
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
        ? value.length <= LONGEST_KEY && !NOT_SIMPLE.test(value)
        : typeof value === 'number' && !Number.isNaN(value);
    if (!isSimple || (index > 0 && typeof value !== typeof keys[0])) return undefined;
    rows[index] = row;
    keys[index] = value as SortKey;
  }
  const sorter = new Sorter(rows, keys, isReversed);
  sorter.placed[SORTER] = sorter;
  return sorter.placed;
}
