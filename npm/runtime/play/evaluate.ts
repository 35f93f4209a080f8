// Works out expressions on plain values, where JavaScript's result is exactly Python's.
//
// Anywhere else the result is `undefined`, and the module does the step. So no error is made here.
import { AS_KEY, Key } from '../reads.js';
import { method } from './calls.js';
import { isDate } from './dates.js';
import { amount, modify, truncate } from './formats.js';
import { ABSENT, admit, lookUp, member } from './names.js';
import { calculate, compare, DIVIDE, item, MODULO, truth } from './operators.js';
import { isShort, str } from './plain.js';
import type { Scene } from './scene.js';
import { scopesFor, stepsOf } from './templates.js';
import { Operation, type Term } from './terms.js';

/** As in crates/dtml/src/compile/terms.rs. */
enum Effect {
  Modify,
  Truncate,
  UnlessNull,
  Format,
}

/** How many operands each effect takes besides the last. */
const FURTHER_OPERANDS = [0, 2, 0, 1, 1];

/** The result of an effect, whose operands are on the stack from `depth` on. */
function effect(
  terms: readonly Term[],
  at: number,
  depth: number,
  isFloat: boolean,
  scene: Scene,
): unknown {
  const term = terms[at];
  const stack = scene.stack as unknown[];
  const x = stack[depth];
  const y = stack[depth + 1];
  switch (term.number & 7) {
    case Effect.Modify:
      return modify(str(x, isFloat), term.number >> 3, scene);
    case Effect.Truncate:
      scene.spendOn(x, 4);
      return truncate(
        modify(str(x, isFloat), term.number >> 3, scene),
        y as string,
        stack[depth + 2],
      );
    case Effect.UnlessNull: {
      const isKept = typeof x === 'number' || x === false || isDate(x) || truth(x, scene);
      return isKept === false ? ABSENT : isKept && x;
    }
    case Effect.Format:
      if (!isDate(x)) return terms[at - 1].fill(x);
      scene.work += (y as string).length;
      return terms[at - 1].fillDate(x);
    default:
      return amount(x, isFloat, y as string);
  }
}

const isFraction = (value: unknown) => typeof value === 'number' && !Number.isInteger(value);

/** The value of a step's terms. The top of their stack is `value`. */
export function evaluate(terms: readonly Term[], scene: Scene): unknown {
  scene.begin();
  scene.stack ??= [];
  const { stack } = scene;
  let depth = 0;
  let value: unknown;
  // A bit for each value, the lowest for the top: whether it is a float though it is whole.
  let floats = 0;
  scene.work += terms.length;
  for (let at = 0; at < terms.length; at++) {
    const term = terms[at];
    const { operation, number } = term;
    switch (operation) {
      case Operation.Attribute:
        value =
          typeof value === 'string'
            ? method(value, term.key.text)
            : member(value, term.key, 0, scene);
        break;
      case Operation.Not: {
        const holds = truth(value, scene);
        value = holds === undefined ? undefined : !holds;
        floats &= ~1;
        break;
      }
      case Operation.Compare:
        scene.spendOn(value, 4);
        value = compare(number, stack[--depth], value);
        floats = (floats >> 1) & ~1;
        break;
      case Operation.Binary: {
        const left = stack[--depth];
        const isFloat = floats & 3 || number === DIVIDE || isFraction(left) || isFraction(value);
        if (number === MODULO && typeof left === 'string') value = termOf(left, terms)?.fill(value);
        else if (number === DIVIDE && scene.isClassic) return undefined;
        else value = calculate(number, left, value);
        floats = ((floats >> 1) & ~1) | (isFloat && Number.isInteger(value) ? 1 : 0);
        break;
      }
      case Operation.Item:
        value = floats & 1 ? undefined : subscript(stack[--depth], value, terms, scene);
        floats >>= 1;
        break;
      case Operation.Call: {
        stack[depth] = value;
        depth -= number;
        const hasFloat = (floats & ((1 << number) - 1)) !== 0;
        value = call(terms, at, stack.slice(depth, depth + number + 1), hasFloat, scene);
        floats >>= number;
        break;
      }
      case Operation.Effect: {
        const further = FURTHER_OPERANDS[number & 7];
        stack[depth] = value;
        depth -= further;
        floats >>= further;
        value = effect(terms, at, depth, (floats & 1) !== 0, scene);
        if (typeof value === 'string') floats &= ~1;
        break;
      }
      case Operation.Pop:
      case Operation.Jump:
      case Operation.KeepIfFalse:
      case Operation.KeepIfTrue:
      case Operation.KeepIfDefined: {
        const jumps = isTaken(operation, value, scene);
        if (jumps === undefined) return undefined;
        if (jumps) {
          at = number - 1;
        } else {
          value = stack[--depth];
          floats >>= 1;
        }
        continue;
      }
      default:
        stack[depth++] = value;
        value = operation > Operation.Builtin ? term.constant : lookUp(term, scene);
        floats = (floats << 1) | (operation === Operation.Float && !isFraction(value) ? 1 : 0);
    }
    if (value === undefined) return undefined;
  }
  scene.isFloat = (floats & 1) !== 0;
  return value;
}

/** The constant that is this text. What is worked out from one is kept with it, unlike for data. */
function termOf(text: string, terms: readonly Term[]): Term | undefined {
  for (const term of terms)
    if (term.operation === Operation.Text && term.constant === text) return term;
  return undefined;
}

/** Calls the first of `values` with the others. A template is the result, for its step to enter. */
function call(
  terms: readonly Term[],
  at: number,
  values: unknown[],
  hasFloat: boolean,
  scene: Scene,
): unknown {
  const callee = values.shift();
  const names = terms[at].constant as string[];
  if (typeof callee === 'function') {
    return names.length === 0 ? admit(callee(values, scene), scene) : undefined;
  }
  if (hasFloat || at + 1 < terms.length || !stepsOf(callee, scene)) return undefined;
  scene.passed = scopesFor(values, names, scene);
  return scene.passed && callee;
}

function subscript(holder: unknown, index: unknown, terms: readonly Term[], scene: Scene): unknown {
  scene.spendOn(index, 2);
  if (isShort(index))
    return member(holder, termOf(index, terms)?.key ?? new Key(index), AS_KEY, scene);
  return Array.isArray(holder) ? admit(item(holder, index), scene) : undefined;
}

function isTaken(operation: Operation, value: unknown, scene: Scene): boolean | undefined {
  if (operation <= Operation.Jump) return operation === Operation.Jump;
  if (operation === Operation.KeepIfDefined) return value !== ABSENT;
  const holds = truth(value, scene);
  return holds === undefined ? undefined : holds === (operation === Operation.KeepIfTrue);
}
