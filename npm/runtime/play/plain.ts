// The values that a play deals with. In each of them the module would see just what JavaScript does.
import { isPrintedAlike } from '../quote.js';
import { recordFlags } from '../values.js';

export const LONGEST_STRING = 2048;

export const isShort = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= LONGEST_STRING;

/** Without surrogates, a string's indexes and length are Python's. */
export const isNarrow = (value: unknown): value is string =>
  isShort(value) && !/[\ud800-\udfff]/.test(value);

/** To the module a larger number is a big integer, and a negative zero is the integer 0. */
export const isEveryday = (value: unknown): value is number =>
  typeof value === 'number' && Math.abs(value) < 2 ** 53 && !Object.is(value, -0);

/** Whether a value comes back from the module as it went in. */
export function isPlainValue(value: unknown): boolean {
  if (typeof value !== 'object') {
    return typeof value === 'string' || typeof value === 'boolean' || isEveryday(value);
  }
  return value === null || Array.isArray(value) || recordFlags(value) >= 0;
}

/** Python's `str`. `isFloat` says that a whole number is no int. */
export function str(value: unknown, isFloat: boolean): string | undefined {
  if (typeof value === 'number') {
    if (!isPrintedAlike(value)) return undefined;
    return isFloat ? `${value}.0` : `${value}`;
  }
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value === null) return 'None';
  return isShort(value) ? value : undefined;
}
