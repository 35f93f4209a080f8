// Python's operators on plain values. Where JavaScript's result could differ, each gives `undefined`.
import { isEmpty, itemAt } from '../sandbox.js';
import { recordFlags } from '../values.js';
import { isEveryday, isPlainValue, isShort } from './plain.js';
import type { Scene } from './scene.js';

// By their numbers in `BinOp` and `CmpOp`.
const ADD = 0;
const SUBTRACT = 1;
export const DIVIDE = 4;
export const MODULO = 6;
const EQUAL = 0;
const LESS = 2;
const AT_MOST = 3;
const MORE = 4;

export function truth(value: unknown, scene: Scene): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') return value.length > 0;
  if (typeof value === 'number') return value !== 0;
  if (value === null) return false;
  scene.hasLooked = true;
  if (Array.isArray(value)) return value.length > 0;
  scene.work += 10;
  return recordFlags(value) < 0 ? undefined : !isEmpty(value as object);
}

export function calculate(operator: number, x: unknown, y: unknown): number | string | undefined {
  if (!isEveryday(x) || !isEveryday(y)) {
    const sum = operator === ADD && isShort(x) && isShort(y) ? x + y : undefined;
    return isShort(sum) ? sum : undefined;
  }
  let result = x * y;
  if (operator === ADD) result = x + y;
  else if (operator === SUBTRACT) result = x - y;
  else if (operator === DIVIDE) result = x / y;
  else if (operator === MODULO) result = x >= 0 && y > 0 ? x % y : Number.NaN;
  // Python's integers have no limit and no negative zero, and it does not divide by zero.
  return isEveryday(result) ? result : undefined;
}

const isScalar = (value: unknown) =>
  value === null || typeof value === 'number' || typeof value === 'boolean' || isShort(value);

const isNumeric = (value: unknown) => typeof value === 'number' || typeof value === 'boolean';

export function compare(operator: number, x: unknown, y: unknown): boolean | undefined {
  if (typeof x === 'number' && typeof y === 'number') {
    if (operator >= MORE) return operator === MORE ? x > y : x >= y;
    if (operator >= LESS) return operator === AT_MOST ? x <= y : x < y;
  } else if (operator >= LESS || !isScalar(y)) {
    return undefined;
  } else if (!isScalar(x)) {
    if (y !== null || !isPlainValue(x)) return undefined;
  } else if (isNumeric(x) && isNumeric(y) && typeof x !== typeof y) {
    // In Python, `True == 1`.
    return undefined;
  }
  return (x === y) === (operator === EQUAL);
}

/** An array's item, counted from the front. */
export function item(list: unknown[], index: unknown): unknown {
  const isInside = Number.isInteger(index) && (index as number) >= 0;
  return isInside ? itemAt(list, index as number) : undefined;
}
