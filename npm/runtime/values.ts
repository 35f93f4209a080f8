// JavaScript values as the module sees them: a code, and for most a handle.
import { hasBrand, RENDERS_AS, SAFE, TEMPLATE } from '../brands.js';
import { TemplateError } from '../error.js';
import type { SafeHtml } from '../marks.js';
import type { Template } from '../template.js';
import * as abi from './abi.js';
import { isThenable, needsAsync, Refusal, settled, WAIT, waits } from './promises.js';
import { ORDINARY } from './reads.js';
import { render, running } from './state.js';

/** A function, with the object that it was found on. */
export class Method {
  readonly #brand = true;

  /** Unlike `instanceof`, this runs no trap of a proxy. */
  static is(value: unknown): value is Method {
    return typeof value === 'object' && value !== null && #brand in value && value.#brand;
  }

  constructor(
    readonly fn: (...args: unknown[]) => unknown,
    readonly holder: unknown,
    readonly name: unknown,
  ) {}
}

/** What the module can ask more about: the value that was last described without a slot. */
export let last: unknown;
export let lastCode = abi.MISSING;
/** The number behind the last code that could not hold it. */
export let lastNumber = 0;

export function setLast(value: unknown): void {
  last = value;
}

/** Puts `value` in a slot, or with -1 in `last`. */
export function keep(value: unknown, into: number, code: number): number {
  if (into >= 0) {
    render.slots[into] = value;
  } else {
    last = value;
    lastCode = code;
  }
  return code;
}

export function describeNumber(value: number, tag: number, into: number): number {
  lastNumber = value;
  return keep(value, into, tag);
}

/** The code of `value`, which was found as `holder[key]`. */
export function describe(value: unknown, into: number, holder?: unknown, key?: unknown): number {
  if (typeof value === 'string') return keep(value, into, abi.sized(abi.STR, value.length));
  if (typeof value === 'object') {
    if (value === null) return keep(value, into, abi.NONE);
    if (Array.isArray(value)) return keep(value, into, abi.sized(abi.LIST, value.length));
    return describeObject(value, into, holder, key);
  }
  if (typeof value === 'number') {
    if ((value << 5) >> 5 === value) return keep(value, into, abi.INT | (value << 4));
    if (Number.isSafeInteger(value)) return describeNumber(value, abi.WIDE_INT, into);
    if (!Number.isInteger(value)) return describeNumber(value, abi.FLOAT, into);
    return describe(BigInt(value), into);
  }
  if (typeof value === 'boolean') return keep(value, into, value ? abi.BOOL | 16 : abi.BOOL);
  if (typeof value === 'function') {
    return keep(new Method(value as Method['fn'], holder, key), into, abi.FUNCTION);
  }
  if (typeof value !== 'bigint') return abi.MISSING;
  const digits = value.toString(16);
  return keep(digits, into, abi.sized(abi.BIG_INT, digits.length));
}

const MAPPINGS = /^\[object (Map|URLSearchParams|Headers|FormData)\]$/;

const tagOf = (value: object) =>
  value instanceof Date ? '[object Date]' : Object.prototype.toString.call(value);

/** -1 unless `value` is a record; then `ORDINARY` or 0. */
export function recordFlags(value: unknown): number {
  if (typeof value !== 'object' || value === null) return -1;
  const probe = value as Partial<Iterable<unknown> & AsyncIterable<unknown> & PromiseLike<unknown>>;
  if (
    typeof probe[Symbol.iterator] === 'function' ||
    typeof probe[Symbol.asyncIterator] === 'function' ||
    typeof probe.then === 'function'
  ) {
    return -1;
  }
  // Much quicker than asking for the prototype.
  if (value.constructor === Object) return ORDINARY;
  if (hasBrand(value, SAFE) || templateOf(value)) return -1;
  const tag = tagOf(value);
  return tag === '[object Date]' || tag === '[object ArrayBuffer]' ? -1 : 0;
}

export const recordCode = (flags: number) => (flags & ORDINARY ? abi.ORDINARY_RECORD : abi.RECORD);

function describeObject(value: object, into: number, holder: unknown, key: unknown): number {
  const flags = recordFlags(value);
  if (flags >= 0) return keep(value, into, recordCode(flags));
  if (isThenable(value)) {
    // Reading a getter again would start its work again.
    const isStored =
      !holder || Object.getOwnPropertyDescriptor(holder, key as string)?.value === value;
    if (!isStored) waits().remember(holder as object, key, value);
    return describe(settled(value, key ?? 'the data'), into, holder, key);
  }
  const iterable = value as Partial<Iterable<unknown> & AsyncIterable<unknown>>;
  if (typeof iterable[Symbol.iterator] === 'function') return describeCollection(value, into);
  if (typeof iterable[Symbol.asyncIterator] === 'function') {
    if (!render.canWait) throw needsAsync(`'${String(key ?? 'the data')}' is an async iterable`);
    return keep(value, into, abi.ITERABLE);
  }
  if (hasBrand(value, SAFE)) {
    const html = String((value as SafeHtml).html);
    return keep(html, into, abi.sized(abi.MARKUP, html.length));
  }
  const template = templateOf(value);
  if (template) {
    const { unit, defaults, client } = template.binding;
    const parts = (defaults ? 1 : 0) | (client ? 2 : 0) | (template === value ? 0 : 4);
    return keep(value, into, abi.TEMPLATE | (((running.program(unit) << 3) | parts) << 4));
  }
  if (tagOf(value) === '[object Date]') {
    return describeNumber((value as Date).getTime(), abi.DATE, into);
  }
  return describe(new Uint8Array(value as ArrayBuffer), into);
}

/** The template that `value` is, or is rendered as. */
export function templateOf(value: object): Template | undefined {
  const template = (value as { [RENDERS_AS]?: object })[RENDERS_AS] ?? value;
  return hasBrand(template, TEMPLATE) ? (template as Template) : undefined;
}

function describeCollection(value: object, into: number): number {
  const tag = Object.prototype.toString.call(value);
  if (ArrayBuffer.isView(value)) {
    const { length } = value as Uint8Array;
    return keep(
      value,
      into,
      abi.sized(tag === '[object Uint8Array]' ? abi.BYTES : abi.LIST, length),
    );
  }
  if (tag === '[object String]') return describe(String(value), into);
  return keep(value, into, value instanceof Map || MAPPINGS.test(tag) ? abi.MAP : abi.ITERABLE);
}

/** Whether `describe` called this object a mapping rather than a record. */
export function isMapping(value: object): value is Map<unknown, unknown> {
  return typeof (value as Iterable<unknown>)[Symbol.iterator] === 'function';
}

/** The code for whatever an import caught. */
export function describeThrown(error: unknown, into: number): number {
  if (error === WAIT) return keep(undefined, into, abi.PENDING);
  return keep(error, into, isFatal(error) ? abi.FATAL : abi.THROWN);
}

function isFatal(error: unknown): boolean {
  try {
    if (error instanceof TemplateError) return /^(Limit|Parse)Error$/.test(error.type);
    return error instanceof Refusal;
  } catch {
    return false;
  }
}

/** The class and the message by which a template knows something thrown. It may be anything. */
export function explain(error: unknown): [type: string, message: string] {
  try {
    if (error instanceof TemplateError) return [error.type, error.detail];
    const { name, message } = Object(error);
    const type = typeof name === 'string' && name ? name : 'Error';
    return [type, typeof message === 'string' ? message : String(error)];
  } catch {
    return ['Error', 'something that cannot be printed was thrown'];
  }
}
