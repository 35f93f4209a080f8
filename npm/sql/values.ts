// Checks the values of a statement, so that every driver takes the same ones.

import type { Statement } from './database.js';

/** The values, if none is one that a driver would silently turn into NULL or into nonsense. */
export function checkedValues({ values = [] }: Statement): unknown[] {
  return Array.from(values, (value, i) => {
    const invalidDate = value instanceof Date && Number.isNaN(value.getTime());
    if (invalidDate || Number.isNaN(value) || /^(undefined|function|symbol)$/.test(typeof value)) {
      const what = typeof value === 'function' ? 'a function' : String(value);
      throw new TypeError(`SQL parameter ${i + 1} is ${what}; pass null for NULL`);
    }
    return value;
  });
}

/** The values in SQLite's types: a boolean is 0 or 1, and a date is ISO 8601 text. */
export function sqliteValues(statement: Statement): unknown[] {
  return checkedValues(statement).map((value, i) => {
    if (typeof value === 'boolean') return Number(value);
    if (value instanceof Date) return value.toISOString();
    if (value instanceof ArrayBuffer) return new Uint8Array(value);
    if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
    throw new TypeError(
      `SQL parameter ${i + 1} is ${Array.isArray(value) ? 'an array' : 'an object'}; ` +
        'SQLite takes null, booleans, numbers, strings, dates and Uint8Arrays',
    );
  });
}

/** A bigint as a number, where that loses nothing. */
export function narrow(value: unknown): unknown {
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
