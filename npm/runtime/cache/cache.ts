// An environment's cache: its options, and a store that may fail, lag or hold rubbish.
import { memoryStore } from '../../cache/memory.js';
import type { CacheOptions, CacheStore } from '../../cache/store.js';
import { TemplateError } from '../../error.js';
import { checked } from '../../options.js';
import { isThenable } from '../promises.js';
import type { World } from '../render.js';
import { type Entry, readEntry, writeEntry } from './entries.js';
import { Recent } from './recent.js';

/** `old` and `fallback` use an entry however expired, so stores are asked to keep it this long. */
const KEEP_EXPIRED_SECONDS = 7 * 86_400;

/** A refresh that is under way, or has lately replaced the entry that expired at `replaces`. */
export interface Refresh {
  replaces: number;
  isDone: boolean;
}

/** Shared by the environments on one store. It holds no promises: on Workers, those are one request's. */
interface Activity {
  refreshes: Recent<Refresh>;
  /** Entries on their way to the store. */
  writes: Recent<string>;
}

const activities = new WeakMap<CacheStore, Activity>();
const caches = new WeakMap<World, Cache>();

export class Cache {
  readonly options: Required<CacheOptions>;
  readonly activity: Activity;

  private constructor(readonly world: World) {
    const given = checked(world.options.cache);
    this.options = {
      store: given.store ?? memoryStore(),
      deferByDefault: false,
      defaultDuration: 30,
      maxStale: 3600,
      fallback: false,
      onError: (error, component) => console.error(`dtml: in the cache of '${component}':`, error),
      ...given,
    };
    const { store } = this.options;
    this.activity = activities.get(store) ?? { refreshes: new Recent(), writes: new Recent() };
    activities.set(store, this.activity);
  }

  static of(world: World): Cache {
    const cache = caches.get(world) ?? new Cache(world);
    caches.set(world, cache);
    return cache;
  }

  now(): number {
    const { now = Date.now } = this.world.options;
    return Number(typeof now === 'function' ? now() : now);
  }

  /** Tells `onError`, whose own failure has nowhere to go. */
  report(error: unknown, component: string): undefined {
    (async () => this.options.onError(error, component))().catch(() => {});
    return undefined;
  }

  /** The entry under `key`. Whatever goes wrong is a miss. */
  read(
    key: string,
    component: string,
    canWait: boolean,
  ): Entry | undefined | Promise<Entry | undefined> {
    const fail = (error: unknown) => this.report(error, component);
    const parse = (text: unknown) => readEntry(key, text);
    try {
      const text = this.activity.writes.get(key) ?? this.options.store.get(key);
      if (!isThenable(text)) return parse(text);
      const entry = Promise.resolve(text).then(parse).catch(fail);
      if (canWait) return entry;
      throw new TemplateError(
        'TypeError',
        'the store gave a promise: use renderAsync() or stream()',
      );
    } catch (error) {
      return fail(error);
    }
  }

  /** Stores a result, and says whether that worked. */
  write(
    key: string,
    component: string,
    expires: number,
    value: string,
  ): boolean | Promise<boolean> {
    const { store, maxStale } = this.options;
    const { writes } = this.activity;
    const text = writeEntry(key, expires, value);
    const fail = (error: unknown) => this.report(error, component) ?? false;
    const fresh = Math.max(0, expires - this.now()) / 1000;
    try {
      const written = store.set(key, text, fresh + Math.max(maxStale, KEEP_EXPIRED_SECONDS));
      if (!isThenable(written)) return true;
      writes.set(key, text);
      return Promise.resolve(written)
        .then(() => true, fail)
        .finally(() => writes.delete(key, text));
    } catch (error) {
      return fail(error);
    }
  }
}
