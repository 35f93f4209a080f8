// Promises in the data. A read that meets one stops the render, and is repeated once it settles.
import { render } from './state.js';

/** Thrown to the import that is running, which tells the module to stop. */
export const WAIT: unique symbol = Symbol('wait');

/** Something that the runtime itself cannot do. Unlike an error in the data, no `try` catches it. */
export class Refusal {
  constructor(
    readonly name: string,
    readonly message: string,
  ) {}
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

class Outcome {
  state: 'pending' | 'fulfilled' | 'rejected' = 'pending';
  value: unknown = undefined;
  /** Never rejects. */
  readonly settled: Promise<void>;

  constructor(promise: PromiseLike<unknown>) {
    const note = (state: Outcome['state']) => (value: unknown) => {
      this.state = state;
      this.value = value;
    };
    this.settled = Promise.resolve(promise).then(note('fulfilled'), note('rejected'));
  }
}

export class Waits {
  /** What the render has stopped for. */
  next: Promise<void> | undefined = undefined;
  /** What the last call gave, and the function's name. */
  call: [PromiseLike<unknown>, string] | undefined = undefined;
  /** The promises that getters and loaders gave, which must not be asked for a second time. */
  given: WeakMap<object, Map<unknown, PromiseLike<unknown>>> | undefined = undefined;
  readonly #outcomes = new WeakMap<object, Outcome>();

  isTracked(promise: PromiseLike<unknown>): boolean {
    return this.#outcomes.has(promise);
  }

  /** Starts to follow `promise`. */
  track(promise: PromiseLike<unknown>): Outcome {
    let outcome = this.#outcomes.get(promise);
    if (!outcome) {
      outcome = new Outcome(promise);
      this.#outcomes.set(promise, outcome);
    }
    return outcome;
  }

  remember(holder: object, key: unknown, promise: PromiseLike<unknown>): void {
    render.remembers = true;
    this.given ??= new WeakMap();
    this.given.set(holder, (this.given.get(holder) ?? new Map()).set(key, promise));
  }
}

export function waits(): Waits {
  render.waits ??= new Waits();
  return render.waits;
}

export function needsAsync(what: string): Refusal {
  return new Refusal('TypeError', `${what}: use renderAsync(), evaluateAsync() or stream()`);
}

/** Stops the render until `work` is done. `what` completes the error of a render that cannot. */
export function waitFor(work: () => Promise<void>, what: string): never {
  if (!render.canWait) throw needsAsync(what);
  waits().next = work();
  throw WAIT;
}

/** The value of a promise that has settled. Otherwise the render waits. */
export function settled(promise: PromiseLike<unknown>, name: unknown): unknown {
  // A sync render leaves alone a thenable that would start work when it is awaited.
  const isTracked = render.canWait || promise instanceof Promise;
  const outcome = isTracked ? waits().track(promise) : undefined;
  if (outcome?.state === 'fulfilled') return outcome.value;
  if (outcome?.state === 'rejected') throw outcome.value;
  return waitFor(() => (outcome as Outcome).settled, `'${String(name)}' is a promise`);
}
