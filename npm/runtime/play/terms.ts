// Works out expressions on plain values, where JavaScript's result is exactly Python's.
//
// Anywhere else the result is `undefined`, and the module does the step. So no error is made here.
import { hasBrand, SAFE } from '../../brands.js';
import { AS_KEY, Key } from '../reads.js';
import { builtin, found, method } from './calls.js';
import { amount, Format, modify, truncate } from './formats.js';
import { calculate, compare, DIVIDE, item, MODULO, truth } from './operators.js';
import { isPlain, isShort, str } from './plain.js';
import { ABSENT, type Scene } from './scene.js';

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
  #format: Format | undefined = undefined;

  constructor(
    readonly operation: Operation,
    readonly number: number,
    public key: Key,
    readonly constant: unknown,
  ) {}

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

/**
 * The value of a step's `only` term, given what `findInnermost` found. The last read is left for
 * `handOver` to note.
 */
export function complete(term: Term, innermost: unknown, scene: Scene): unknown {
  let value = innermost;
  if (value === undefined) {
    scene.begin();
    value = scene.find(term.key, term.number, true, true);
  } else {
    scene.beginWith(term);
  }
  return typeof value === 'function' || value === ABSENT ? resolve(term, value, scene) : value;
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
  scene.note(value);
  if (typeof value === 'string' || typeof value === 'number') return value;
  if (scene.flagsOf(value) >= 0) return value;
  scene.hasLooked ||= Array.isArray(value);
  return isPlain(value) || hasBrand(Object(value), SAFE) ? value : undefined;
}

/** `holder.name`, or with `AS_KEY` `holder['name']`. */
function member(holder: unknown, key: Key, access: number, scene: Scene): unknown {
  const flags = scene.flagsOf(holder);
  if (flags < 0) return undefined;
  const value = scene.read(holder as object, key, flags | access);
  return typeof value === 'function' ? found(value, scene) : admit(value, scene);
}

/** The result of an effect, whose operands are on the stack from `depth` on. */
function effect(term: Term, depth: number, isFloat: boolean, scene: Scene): unknown {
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
      const isKept = typeof x === 'number' || x === false || truth(x, scene);
      return isKept === false ? ABSENT : isKept && x;
    }
    case Effect.Format:
      return term.fill(y as string, x);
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
        if (number === MODULO && typeof left === 'string') value = term.fill(left, value);
        else if (number === DIVIDE && scene.isClassic) return undefined;
        else value = calculate(number, left, value);
        floats = ((floats >> 1) & ~1) | (isFloat && Number.isInteger(value) ? 1 : 0);
        break;
      }
      case Operation.Item:
        value = floats & 1 ? undefined : subscript(stack[--depth], value, term, scene);
        floats >>= 1;
        break;
      case Operation.Call: {
        stack[depth] = value;
        depth -= number;
        const callee = stack[depth];
        if (typeof callee !== 'function') return undefined;
        value = admit(callee(stack.slice(depth + 1, depth + 1 + number), scene), scene);
        floats >>= number;
        break;
      }
      case Operation.Effect: {
        const further = FURTHER_OPERANDS[number & 7];
        stack[depth] = value;
        depth -= further;
        floats >>= further;
        value = effect(term, depth, (floats & 1) !== 0, scene);
        if (typeof value !== 'string') break;
        floats &= ~1;
        break;
      }
      case Operation.Pop:
      case Operation.Jump:
      case Operation.KeepIfFalse:
      case Operation.KeepIfTrue:
      case Operation.KeepIfDefined: {
        const jumps = isTaken(operation, value, scene);
        if (jumps === undefined) return undefined;
        if (jumps) at = number - 1;
        else value = stack[--depth];
        if (!jumps) floats >>= 1;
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

function lookUp(term: Term, scene: Scene): unknown {
  const { operation, key } = term;
  if (operation === Operation.Builtin) return builtin(key.text);
  const value = scene.find(key, term.number, operation !== Operation.Global, false);
  const isOdd = typeof value === 'function' || value === ABSENT;
  return isOdd ? resolve(term, value, scene) : admit(value, scene);
}

function subscript(holder: unknown, index: unknown, term: Term, scene: Scene): unknown {
  scene.spendOn(index, 2);
  if (isShort(index)) return member(holder, term.keyFor(index), AS_KEY, scene);
  return Array.isArray(holder) ? admit(item(holder, index), scene) : undefined;
}

function isTaken(operation: Operation, value: unknown, scene: Scene): boolean | undefined {
  if (operation <= Operation.Jump) return operation === Operation.Jump;
  if (operation === Operation.KeepIfDefined) return value !== ABSENT;
  const holds = truth(value, scene);
  return holds === undefined ? undefined : holds === (operation === Operation.KeepIfTrue);
}
