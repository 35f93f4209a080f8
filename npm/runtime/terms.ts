// Works out simple expressions on plain values, where JavaScript's result is exactly Python's.
//
// Anywhere else the result is `undefined`, and the module does the step. So no error is made here.
import type { Loop, Scene } from './scene.js';

// The kinds of term, as in crates/dtml-wasm/src/runs.rs.
export const NAME = 0;
const FIELD = 1;
export const CONSTANT = 2;
const ATTRIBUTE = 3;
const NOT = 4;
const ARITHMETIC = 5;
const COMPARE = 6;
const AND = 7;
const OR = 8;
const RECASE = 9;
const UNLESS_EMPTY = 10;

export const LONGEST_STRING = 2048;
const POWERS = [1, 10, 100, 1000, 10_000];

export interface Term {
  readonly kind: number;
  readonly operand: number;
  readonly constant: unknown;
}

const isShort = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= LONGEST_STRING;

/** Python's truth of a value. */
export function truth(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'string') return value.length > 0;
  if (typeof value === 'number') return value !== 0;
  if (value === null) return false;
  return undefined;
}

/** `sequence-index`, `-number`, `-even`, `-odd`, `-start`, `-end` or `-item`. */
function field({ index, moved, list, end, item, outer }: Loop, which: number): unknown {
  if (index < 0) return undefined;
  if (which <= 1) return index + which;
  if (which <= 3) return (index + which + 1) & 1;
  if (which === 4) return moved > 0 ? Number(outer !== undefined && index === 0) : undefined;
  if (!list) return undefined;
  return which === 5 ? Number(index + 1 >= end) : item;
}

/** `+`, `-`, `*` or `%`, by their numbers in `BinOp`. */
function calculate(operator: number, x: unknown, y: unknown): number | undefined {
  if (typeof x !== 'number' || typeof y !== 'number') return undefined;
  if (operator > 2 && !(x >= 0 && y > 0)) return undefined;
  const result = operator === 0 ? x + y : operator === 1 ? x - y : operator === 2 ? x * y : x % y;
  // Python's integers have no limit, and no negative zero.
  const isExact = Math.abs(x) + Math.abs(y) < 2 ** 53 && Math.abs(result) < 2 ** 53;
  const isSigned = result === 0 && (Object.is(result, -0) || Object.is(x, -0) || Object.is(y, -0));
  return isExact && !isSigned ? result : undefined;
}

const isNumeric = (value: unknown) => typeof value === 'number' || typeof value === 'boolean';

/** `==`, `!=`, `<`, `<=`, `>` or `>=`. */
function compare(operator: number, x: unknown, y: unknown): boolean | undefined {
  if (typeof x === 'number' && typeof y === 'number') {
    if (operator >= 4) return operator === 4 ? x > y : x >= y;
    if (operator >= 2) return operator === 2 ? x < y : x <= y;
  } else if (operator >= 2 || truth(x) === undefined || truth(y) === undefined) {
    return undefined;
  } else if (typeof x === 'string' && typeof y === 'string') {
    if (!isShort(x)) return undefined;
  } else if (isNumeric(x) && isNumeric(y) && typeof x !== typeof y) {
    // In Python, `True == 1`.
    return undefined;
  }
  return (x === y) === (operator === 0);
}

/** `'%.2f' % x` and the like, unless `x` is so near a tie that its exact digits decide. */
function fixed(x: unknown, places: number): string | undefined {
  if (typeof x !== 'number' || Object.is(x, -0)) return undefined;
  const power = POWERS[places];
  const scaled = Math.abs(x) * power;
  const rounded = Math.floor(scaled + 0.5);
  if (!(scaled < 1e11 && Math.abs(scaled - rounded) < 0.4999)) return undefined;
  const whole = Math.floor(rounded / power);
  const text = x < 0 ? `-${whole}` : `${whole}`;
  return places === 0 ? text : `${text}.${`${rounded - whole * power}`.padStart(places, '0')}`;
}

const isFraction = (value: unknown) => typeof value === 'number' && !Number.isInteger(value);

/**
 * The value of a step's terms. If it is to be `printed`, it is never a float that is whole, which
 * would pass for an int.
 */
export function evaluate(terms: readonly Term[], scene: Scene, printed: boolean): unknown {
  scene.stack ??= [];
  const { stack } = scene;
  let depth = 0;
  let value: unknown;
  let mayBeFloat = false;
  scene.work += terms.length;
  for (let at = 0; at < terms.length; at++) {
    const { kind, operand, constant } = terms[at];
    switch (kind) {
      case NAME:
        stack[depth++] = value;
        value = scene.find(operand);
        if (value !== undefined) scene.note(value);
        break;
      case FIELD:
        stack[depth++] = value;
        value = field(scene.loop, operand);
        scene.varies = true;
        break;
      case CONSTANT:
        stack[depth++] = value;
        value = constant;
        break;
      case ATTRIBUTE: {
        const flags = scene.flagsOf(value);
        if (flags < 0) return undefined;
        value = scene.read(value as object, operand, flags);
        scene.note(value);
        break;
      }
      case NOT: {
        const holds = truth(value);
        value = holds === undefined ? undefined : !holds;
        break;
      }
      case ARITHMETIC:
        mayBeFloat ||= isFraction(stack[depth - 1]) || isFraction(value);
        value = calculate(operand, stack[--depth], value);
        break;
      case COMPARE:
        value = compare(operand, stack[--depth], value);
        break;
      case AND:
      case OR: {
        const holds = truth(value);
        if (holds === undefined) return undefined;
        if (holds === (kind === OR)) at = operand - 1;
        else value = stack[--depth];
        continue;
      }
      case RECASE: {
        if (!isShort(value)) return undefined;
        const recased = operand ? value.toUpperCase() : value.toLowerCase();
        scene.work += recased.length >> 1;
        value = recased;
        break;
      }
      case UNLESS_EMPTY:
        if (value === '') return undefined;
        break;
      default:
        value = fixed(value, operand);
    }
    if (value === undefined) return undefined;
  }
  return printed && mayBeFloat && Number.isInteger(value) ? undefined : value;
}
