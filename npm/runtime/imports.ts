// The functions that the module imports. None lets an exception through, which would be a trap.
import * as abi from './abi.js';
import { FROM_MEMORY, FROM_NUMBER } from './build.js';
import { copyIn, readConstant, readText } from './memory.js';
import { append, appendQuoted, endHold, startHold } from './output.js';
import { platform } from './platform.js';
import { play } from './play/index.js';
import { define } from './play/steps.js';
import { isThenable, waits } from './promises.js';
import { ANSWERS, describeEntry, describePresent } from './questions.js';
import { htmlQuote, isPrintedAlike } from './quote.js';
import { Key, readName } from './reads.js';
import { itemAt } from './sandbox.js';
import { cursors } from './sequences.js';
import { placeRow } from './sort.js';
import { render, running, stack } from './state.js';
import {
  describe,
  describeThrown,
  keep,
  last,
  lastNumber,
  recordCode,
  recordFlags,
} from './values.js';

/** Writes a string, and gives the code for the number of characters written. */
function written(text: string, quote: number): number {
  // Each entity is a piece of its own, so only a short string is quoted in one go.
  if (quote && text.length > 64) return abi.sized(abi.INT, appendQuoted(text));
  const result = quote ? htmlQuote(text) : text;
  append(result);
  return abi.sized(abi.INT, result.length);
}

function writeLiteral(key: number): void {
  if (key >= 0) append(running.keys[key].text);
}

/** Follows all the promises of an array at once, so that reading it whole takes few waits. */
function trackAll(items: unknown[], first: PromiseLike<unknown>): void {
  if (!render.canWait || waits().isTracked(first)) return;
  for (const item of items) if (item instanceof Promise) waits().track(item);
  render.work += items.length;
}

export const imports = {
  ...platform,

  define,
  play,

  member(record: number, key: number, into: number): number {
    try {
      const holder = render.slots[record >> 2] as object;
      const value = readName(holder, running.keys[key], record);
      return value === undefined
        ? abi.MISSING
        : describe(value, into, holder, running.keys[key].text);
    } catch (error) {
      return describeThrown(error, into);
    }
  },

  entry(mapping: number, key: number, into: number): number {
    try {
      const holder = render.slots[mapping] as Map<unknown, unknown>;
      return describeEntry(holder, running.keys[key].text, into);
    } catch (error) {
      return describeThrown(error, into);
    }
  },

  insert(before: number, record: number, key: number, quote: number): number {
    try {
      writeLiteral(before);
      const holder = render.slots[record >> 2] as object;
      const value = readName(holder, running.keys[key], record);
      if (value === undefined) return abi.MISSING;
      if (typeof value === 'string') return written(value, quote);
      if (typeof value === 'number' && isPrintedAlike(value)) return written(`${value}`, 0);
      const code = describe(value, -1, holder, running.keys[key].text);
      // A promise has led to an int, and this import's ints mean characters written.
      return (code & 15) === abi.INT ? written(`${last}`, 0) : code;
    } catch (error) {
      return describeThrown(error, -1);
    }
  },

  item(sequence: number, index: number, into: number): number {
    try {
      const items = render.slots[sequence] as unknown[];
      if (!Array.isArray(items) && !ArrayBuffer.isView(items)) {
        const found = cursors().item(items, index);
        return found.length ? describePresent(found[0], into, 'an item') : abi.MISSING;
      }
      if (index >= items.length) return abi.MISSING;
      const item =
        render.waits?.given?.get(items)?.get(index) ??
        itemAt(items, index) ??
        placeRow(items, index);
      const flags = recordFlags(item);
      if (flags >= 0) return keep(item, into, recordCode(flags));
      if (item instanceof Promise) trackAll(items, item);
      if (isThenable(item)) return describe(item, into, items, index) || abi.NONE;
      return describePresent(item, into, 'an item');
    } catch (error) {
      return describeThrown(error, into);
    }
  },

  ask(question: number, subject: number, operand: number, into: number): number {
    try {
      return ANSWERS[question](subject, operand, into);
    } catch (error) {
      return describeThrown(error, into);
    }
  },

  number: (): number => lastNumber,

  work(): number {
    const { work } = render;
    render.work = 0;
    return work;
  },

  copy(slot: number, address: number, capacity: number): number {
    return copyIn((slot < 0 ? last : render.slots[slot]) as string, address, capacity);
  },

  intern(key: number, address: number, length: number): void {
    running.keys[key] = new Key(readConstant(address, length));
  },

  write(before: number, address: number, length: number): void {
    writeLiteral(before);
    if (length > 0) append(readText(address, length));
  },

  write_slot(before: number, slot: number, quote: number): number {
    try {
      writeLiteral(before);
      return written(render.slots[slot] as string, quote);
    } catch (error) {
      return describeThrown(error, -1);
    }
  },

  /** Starts a hold (0), or ends one and keeps (1) or discards (2) its text. */
  hold(before: number, action: number): void {
    writeLiteral(before);
    if (action === 0) startHold();
    else if (action === 1) append(endHold());
    else endHold();
  },

  push(kind: number, number: number): void {
    stack.push(FROM_NUMBER[kind](number));
  },

  push_memory(kind: number, address: number, length: number): void {
    stack.push(FROM_MEMORY[kind - FROM_NUMBER.length](address, length));
  },
};
