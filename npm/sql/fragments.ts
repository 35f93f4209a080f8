// What may be written into an SQL text without being bound: numbers, identifiers, trusted text.

import { addBrand, hasBrand } from '../brands.js';

const TRUSTED = Symbol.for('dtml.sql.trusted');

const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const IDENTIFIER = /^[\p{L}_][\p{L}\p{M}\p{Nd}_]*$/u;

/** SQL that the program vouches for. */
export interface TrustedSql {
  readonly sql: string;
}

/** Marks SQL that your own code wrote, so that `multifetch` inserts it as it is. */
export function trusted(sql: string): TrustedSql {
  if (typeof sql !== 'string') throw new TypeError('trusted() takes a string');
  return Object.freeze(addBrand({ sql }, TRUSTED));
}

export function isTrusted(value: unknown): value is TrustedSql {
  return typeof value === 'object' && value !== null && hasBrand(value, TRUSTED);
}

/** Whether `text` is a number, an identifier, or identifiers joined by points. */
export function isPlain(text: string): boolean {
  return NUMBER.test(text) || text.split('.').every((part) => IDENTIFIER.test(part));
}

/** A plain text, spaced so that its sign starts no comment and joins no operator. */
export function spaced(text: string, before = ''): string {
  return text[0] === '-' && /[-~!@#%^&|`?=<>]/.test(before) ? ` ${text}` : text;
}
