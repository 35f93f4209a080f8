// Works out expressions on plain values, where JavaScript's result is exactly Python's.
//
// Anywhere else the result is `undefined`, and the module does the step. So no error is made here.
import { hasBrand, SAFE } from '../../brands.js';
import { AS_KEY, Key } from '../reads.js';
import { recordFlags } from '../values.js';
import { builtin, found, method } from './calls.js';
import { amount, Format, modify, truncate } from './formats.js';
import { calculate, compare, DIVIDE, item, MODULO, truth } from './operators.js';
import { isPlain, isShort, str } from './plain.js';
import { ABSENT, type Scene } from './scene.js';
import type { Step } from './steps.js';

/** As in crates/dtml/src/compile/terms.rs, which describes these and the effects. */
export enum Operation {
  Lookup,
  Optional,
  Test,
  Load,
  Global,
  Builtin,
  Attribute,
  Text,
  Markup,
  Int,
  Float,
  Bool,
  None,
  Item,
  Call,
  Not,
  Binary,
  Compare,
  Effect,
  Pop,
  Jump,
  KeepIfFalse,
  KeepIfTrue,
  KeepIfDefined,
}

enum Effect {
  Modify,
  Truncate,
  UnlessNull,
  Format,
}

/** How many operands each effect takes besides the last. */
const FURTHER_OPERANDS = [0, 2, 0, 1, 1];

export class Term {
  /** How many values it takes from below the top of the stack. */
  readonly below: number = 0;
  #format: Format | undefined = undefined;

  constructor(
    readonly operation: Operation,
    readonly number: number,
    public key: Key,
    readonly constant: unknown,
  ) {
    if (operation === Operation.Call) this.below = number;
    else if (operation === Operation.Effect) this.below = FURTHER_OPERANDS[number & 7];
    else if (operation >= Operation.Item && operation !== Operation.Not) this.below = 1;
  }

  /** The key for an item's name, which is nearly always the same. */
  keyFor(name: string): Key {
    if (this.key?.text !== name) this.key = new Key(name);
    return this.key;
  }

  /** `source % value`. The format is nearly always the same. */
  fill(source: string, value: unknown): string | undefined {
    if (source.length > 64) return undefined;
    if (this.#format?.source !== source) this.#format = new Format(source);
    return this.#format.fill(value);
  }
}

const NO_ARGUMENTS: never[] = [];

/** The value of a step's terms. The last read may be left for `handOver` to note. */
export function evaluate({ terms }: Step, scene: Scene): unknown {
  if (terms.length === 0) return true;
  const first = terms[0];
  if (terms.length > 1 || first.operation > Operation.Load) return work(terms, scene);
  const value = scene.find(first.key, first.number, true);
  return typeof value === 'function' || value === ABSENT ? resolve(first, value, scene) : value;
}

/** What a name gives when it finds a function or nothing. */
function resolve({ operation, key }: Term, value: unknown, scene: Scene): unknown {
  if (value === ABSENT) {
    if (operation === Operation.Test) return null;
    if (operation === Operation.Global) return builtin(key.text);
    return operation === Operation.Optional ? ABSENT : undefined;
  }
  const callee = found(value, scene);
  if (!callee || operation === Operation.Test) return undefined;
  return operation <= Operation.Optional ? admit(callee(NO_ARGUMENTS, scene), scene) : callee;
}

/** Notes a value that has just been read, and lets it pass if the module would not act on that. */
function admit(value: unknown, scene: Scene): unknown {
  if (value === undefined) scene.holder = undefined;
  scene.note(value);
  if (typeof value === 'string' || typeof value === 'number' || value === scene.record)
    return value;
  const flags = recordFlags(value);
  if (flags < 0) return isPlain(value) || hasBrand(Object(value), SAFE) ? value : undefined;
  scene.record = value;
  scene.recordFlags = flags;
  return value;
}

/** `holder.name`, or with `AS_KEY` `holder['name']`. */
function member(holder: unknown, key: Key, access: number, scene: Scene): unknown {
  const flags = holder === scene.record ? scene.recordFlags : recordFlags(holder);
  if (flags < 0) return undefined;
  const value = scene.read(holder as object, key, flags | access);
  return typeof value === 'function' ? found(value, scene) : admit(value, scene);
}

function effect(term: Term, x: unknown, y: unknown, z: unknown, isFloat: boolean): unknown {
  const id = term.number >> 3;
  switch (term.number & 7) {
    case Effect.Modify:
      return modify(str(x, isFloat), id);
    case Effect.Truncate:
      return truncate(modify(str(x, isFloat), id), y as string, z);
    case Effect.UnlessNull: {
      const isKept = typeof x === 'number' || x === false || truth(x);
      return isKept === false ? ABSENT : isKept && x;
    }
    case Effect.Format:
      return term.fill(y as string, x);
    default:
      return amount(x, isFloat, y as string);
  }
}

const isFraction = (value: unknown) => typeof value === 'number' && !Number.isInteger(value);

/** Runs the terms. The top of their stack is `value`. */
function work(terms: readonly Term[], scene: Scene): unknown {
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
    if (operation <= Operation.None && operation !== Operation.Attribute) {
      stack[depth++] = value;
      value = operand(term, scene);
      floats = (floats << 1) | Number(operation === Operation.Float && !isFraction(value));
    } else if (operation >= Operation.Pop) {
      const jumps = operation !== Operation.Pop && isTaken(operation, value);
      if (jumps === undefined) return undefined;
      if (jumps) {
        at = number - 1;
      } else {
        value = stack[--depth];
        floats >>= 1;
      }
      continue;
    } else {
      depth -= term.below;
      const x = term.below > 0 ? stack[depth] : value;
      const hasFloat = (floats & ((2 << term.below) - 1)) !== 0;
      const isInexact =
        operation === Operation.Binary &&
        (hasFloat || number === DIVIDE || isFraction(x) || isFraction(value));
      stack[depth + term.below] = value;
      value = operate(term, x, value, depth, hasFloat, scene);
      // `null=` lets a number pass as it is.
      const isFloat = isInexact || (hasFloat && operation === Operation.Effect);
      floats = ((floats >> term.below) & ~1) | Number(isFloat && Number.isInteger(value));
    }
    if (value === undefined) return undefined;
  }
  scene.isFloat = (floats & 1) !== 0;
  return value;
}

/** The value of a name or a constant. */
function operand(term: Term, scene: Scene): unknown {
  const { operation, key } = term;
  if (operation === Operation.Builtin) return builtin(key.text);
  if (operation > Operation.Global) return term.constant;
  const value = scene.find(key, term.number, operation !== Operation.Global);
  const isOdd = typeof value === 'function' || value === ABSENT;
  return isOdd ? resolve(term, value, scene) : admit(value, scene);
}

function isTaken(operation: Operation, value: unknown): boolean | undefined {
  if (operation === Operation.Jump) return true;
  if (operation === Operation.KeepIfDefined) return value !== ABSENT;
  const holds = truth(value);
  return holds === undefined ? undefined : holds === (operation === Operation.KeepIfTrue);
}

/** The result for the operands from `x` to `last`, which are on the stack from `depth` on. */
function operate(
  term: Term,
  x: unknown,
  last: unknown,
  depth: number,
  hasFloat: boolean,
  scene: Scene,
): unknown {
  const { number } = term;
  const stack = scene.stack as unknown[];
  switch (term.operation) {
    case Operation.Attribute:
      return typeof x === 'string' ? method(x, term.key.text) : member(x, term.key, 0, scene);
    case Operation.Item:
      if (isShort(last)) return member(x, term.keyFor(last), AS_KEY, scene);
      return Array.isArray(x) && !hasFloat ? admit(item(x, last), scene) : undefined;
    case Operation.Call:
      if (typeof x !== 'function') return undefined;
      return admit(x(stack.slice(depth + 1, depth + 1 + number), scene), scene);
    case Operation.Not: {
      const holds = truth(x);
      return holds === undefined ? undefined : !holds;
    }
    case Operation.Compare:
      return compare(number, x, last);
    case Operation.Binary:
      if (number === MODULO && typeof x === 'string') return term.fill(x, last);
      return number === DIVIDE && scene.isClassic ? undefined : calculate(number, x, last);
    default: {
      const result = effect(term, x, stack[depth + 1], last, hasFloat);
      if (typeof result === 'string') scene.work += result.length >> 1;
      return result;
    }
  }
}
