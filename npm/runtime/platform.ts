// What the module borrows from JavaScript to stay small: mathematics and Unicode's tables.
import { readText } from './memory.js';
import { setLast } from './values.js';

/** In the order of `Property` in crates/dtml-platform. */
const PROPERTIES = ['L', 'Nd', 'N', 'Upper', 'Lower', 'Lt', 'C}|\\p{Z', 'XIDS', 'XIDC'];
const patterns: RegExp[] = [];

export const platform = {
  calculate(name: number, length: number, x: number, y: number): number {
    const operation = readText(name, length);
    return operation === '%' ? x % y : Math[operation as 'atan2'](x, y);
  },

  classify(codePoint: number, property: number): number {
    patterns[property] ??= new RegExp(`\\p{${PROPERTIES[property]}}`, 'u');
    return patterns[property].test(String.fromCodePoint(codePoint)) ? 1 : 0;
  },

  exponential(x: number): void {
    setLast(x.toExponential());
  },

  recase(address: number, length: number, upper: number): void {
    const text = readText(address, length);
    setLast(upper ? text.toUpperCase() : text.toLowerCase());
  },
};
