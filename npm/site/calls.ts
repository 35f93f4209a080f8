// Calls from templates to JavaScript: keyword arguments, and reads that have to wait for a loader.
import { isPlain } from '../runtime/sandbox.js';
import { fail } from './errors.js';

export type Fields = Record<string, unknown>;

export const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null;

export const isRecord = (value: unknown): value is Fields => isObject(value) && isPlain(value);

/**
 * A function whose parameters, `names`, can be given by keyword too. Keywords arrive as a last
 * object, which is told from a dict by having only keys that name parameters still to be filled.
 */
export function withKeywords(names: string, run: (...args: never[]) => unknown) {
  const parameters = names.split(' ');
  return (...args: unknown[]): unknown => {
    const last = args.at(-1);
    const keys = isRecord(last) ? Object.keys(last) : [];
    if (keys.length > 0 && keys.every((key) => parameters.indexOf(key) >= args.length - 1)) {
      args.pop();
      for (const key of keys) args[parameters.indexOf(key)] = (last as Fields)[key];
    }
    return settle(() => run(...(args as never[])));
  };
}

export function text(value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw fail('TypeError', `${what} must be a string`);
}

/** Thrown by a read that can be repeated with more success once `work` is done. */
export class Pending {
  constructor(readonly work: Promise<unknown>) {}
}

/** The result of `read`, or a promise of it if it has to wait. It must change nothing before that. */
export function settle<T>(read: () => T): T | Promise<T> {
  try {
    return read();
  } catch (error) {
    if (error instanceof Pending) return error.work.then(() => settle(read));
    throw error;
  }
}

const NO_KEYS: readonly string[] = [];

/** Being an instance of a class of ours, a view is true in a template even if it has no keys. */
class View {}

export interface Viewed {
  get(key: string): unknown;
  /** What is not a name to a template: symbols, and the protocols of JavaScript. */
  special?(key: string | symbol): unknown;
  /** The keys that a template finds by going through the object, or that start with `_`. */
  ownValue?(key: string): unknown;
  ownKeys?(): readonly string[];
}

const PROTOCOLS = ['then', 'toString', 'toJSON', 'constructor', 'cacheKey'];

/** A read-only object whose properties are worked out when they are read. */
export function view(viewed: Viewed): object {
  const get = (_: object, key: string | symbol) =>
    typeof key === 'symbol' || PROTOCOLS.includes(key)
      ? (viewed.special?.(key) ?? Reflect.get(View.prototype, key))
      : settle(() => (key[0] === '_' ? viewed.ownValue?.(key) : viewed.get(key)));
  return new Proxy(new View(), {
    get,
    has: (target, key) => get(target, key) !== undefined,
    ownKeys: () => [...(viewed.ownKeys?.() ?? NO_KEYS)],
    getOwnPropertyDescriptor(_, key) {
      const value = typeof key === 'string' ? settle(() => viewed.ownValue?.(key)) : undefined;
      return value === undefined ? undefined : { value, enumerable: true, configurable: true };
    },
    set: () => false,
    defineProperty: () => false,
    deleteProperty: () => false,
  });
}
