// Named templates: those given as options, and those that the loader finds.
import { TemplateError } from '../error.js';
import type { EnvironmentOptions, LoadedSource } from '../options.js';
import type { Template } from '../template.js';
import { isThenable } from './promises.js';
import { explain } from './values.js';

/** Templates choose the names, so what is remembered about them is bounded. */
const MOST_TEMPLATES = 10_000;
const MOST_MISSES = 2_000;
const LONGEST_MISS = 512;
/** On Workers, how long to wait for another request's load before starting one's own. */
const PATIENCE_MS = 1_000;

type Found = Template | undefined;

interface Load {
  promise: Promise<Found>;
  /** Once it is over: gives its result, or throws its error. */
  outcome?: () => Found;
}

function trim(cache: Map<string, unknown> | Set<string>, most: number): void {
  if (cache.size < most) return;
  for (const oldest of cache.keys()) {
    if (cache.size < most * 0.9) break;
    cache.delete(oldest);
  }
}

export class Library {
  #found: Map<string, Template> | undefined;
  #missing: Set<string> | undefined;
  #loads: Map<string, Load> | undefined;

  constructor(
    readonly options: EnvironmentOptions,
    readonly build: (source: LoadedSource) => Template,
  ) {}

  /** The template called `name`. The loader is asked only if `load` is set. */
  find(name: string, load: boolean): Found | Promise<Found> {
    const known = this.#found?.get(name);
    if (known) return known;
    const { templates, scripts, loader } = this.options;
    if (templates && Object.hasOwn(templates, name)) return this.#keep(name, templates[name]);
    if (scripts && Object.hasOwn(scripts, name)) {
      return this.#keep(name, { source: scripts[name], syntax: 'script' });
    }
    if (!load || !loader || this.#missing?.has(name)) return undefined;
    const other = this.#loads?.get(name);
    if (!other) return this.#load(name);
    return 'WebSocketPair' in globalThis ? this.#watch(name, other) : other.promise;
  }

  /** Whether the loader would be asked for a name that `find` does not have yet. */
  mayLoad(name: string): boolean {
    return this.options.loader !== undefined && !this.#missing?.has(name);
  }

  names(): string[] {
    return Object.keys({ ...this.options.templates, ...this.options.scripts });
  }

  invalidate(name: string | undefined): void {
    for (const cache of [this.#found, this.#missing, this.#loads]) {
      if (name === undefined) cache?.clear();
      else cache?.delete(name);
    }
  }

  #make(name: string, answer: string | LoadedSource): Template {
    const given = typeof answer === 'string' ? { source: answer } : answer;
    if (typeof given?.source !== 'string') {
      throw new TemplateError('TypeError', `the source of '${name}' must be a string`);
    }
    return this.build({ ...given, name: given.name ?? name });
  }

  #keep(name: string, answer: string | LoadedSource | null | undefined): Found {
    if (answer === undefined || answer === null) {
      this.#missing ??= new Set();
      trim(this.#missing, MOST_MISSES);
      if (name.length <= LONGEST_MISS) this.#missing.add(name);
      return undefined;
    }
    const template = this.#make(name, answer);
    this.#found ??= new Map();
    trim(this.#found, MOST_TEMPLATES);
    this.#found.set(name, template);
    return template;
  }

  #load(name: string): Found | Promise<Found> {
    const fail = (cause: unknown): never => {
      if (cause instanceof TemplateError) throw cause;
      const [type, message] = explain(cause);
      throw new TemplateError(type, `cannot load '${name}': ${message}`, { cause });
    };
    let answer: ReturnType<NonNullable<EnvironmentOptions['loader']>>;
    try {
      answer = this.options.loader?.(name);
    } catch (cause) {
      fail(cause);
    }
    if (!isThenable(answer)) return this.#keep(name, answer);

    this.#loads ??= new Map();
    const loads = this.#loads;
    const promise = Promise.resolve(answer).then((source) => {
      // An answer from before `invalidate` serves those who wait for it, and is not kept.
      if (loads.get(name) === load) return this.#keep(name, source);
      return source === undefined || source === null ? undefined : this.#make(name, source);
    }, fail);
    const load: Load = { promise };
    const end = (outcome: () => Found) => {
      load.outcome = outcome;
      if (loads.get(name) === load) loads.delete(name);
    };
    promise.then(
      (template) => end(() => template),
      (error) => end(() => fail(error)),
    );
    trim(loads, MOST_TEMPLATES);
    loads.set(name, load);
    return promise;
  }

  /**
   * On Workers a load belongs to the request that started it, and never ends if that request is
   * cancelled. So the others do not await it: each looks at it on a timer of its own.
   */
  async #watch(name: string, load: Load): Promise<Found> {
    for (let waited = 0, pause = 1; waited < PATIENCE_MS; waited += pause) {
      pause = Math.min(pause * 2, 25);
      await new Promise((wake) => setTimeout(wake, pause));
      if (load.outcome) return load.outcome();
    }
    if (this.#loads?.get(name) === load) this.#loads.delete(name);
    return this.find(name, true);
  }
}
