// One render, as JavaScript sees it: its handles, its output, and its calls into the module.
import { ASSEMBLE } from '../brands.js';
import { TemplateError } from '../error.js';
import { type CallOptions, type EnvironmentOptions, invalid, type Limits } from '../options.js';
import * as abi from './abi.js';
import { type Engine, engine, toTrace, type Unit } from './instance.js';
import type { Library } from './library.js';
import { Refusal, type Waits } from './promises.js';
import { newEra, type Replay } from './reads.js';
import type { Cursors } from './sequences.js';
import { activate, render, running, stack } from './state.js';

/** What the templates of one environment share. */
export interface World {
  readonly options: EnvironmentOptions;
  readonly limits: Required<Limits>;
  readonly library: Library;
}

/** What a `Template` is made of. */
export interface Binding {
  readonly unit: Unit;
  readonly world: World;
  readonly defaults: object | undefined;
  /** An object that is put on the namespace whenever another template calls this one. */
  readonly client: object | undefined;
}

/** Renders that host functions start inside each other use the native stack. */
const DEEPEST_NESTING = 100;
let nesting = 0;

const freeIds: number[] = [];
let ids = 0;

/** Frees a render's part in the module. */
export function release(instance: Engine, id: number): void {
  freeIds.push(id);
  try {
    if (!instance.broken) instance.exports.finish(id);
  } catch (cause) {
    instance.trapped(cause);
  }
}

const own = <T extends object, K extends keyof T>(object: T, key: K) =>
  Object.hasOwn(object, key) ? object[key] : undefined;

const wasReset = () => new TemplateError('RuntimeError', 'the engine was reset during this render');

export class Render {
  readonly engine: Engine = engine();
  /** Its number in the module, or -1 if it has no part there. */
  id = -1;
  /** The values that the module has handles to. */
  readonly slots: unknown[] = [undefined, undefined, undefined, undefined, undefined, undefined];
  /** The output since the innermost hold began. */
  output = '';
  /** The output before each hold. */
  held: string[] | undefined = undefined;
  /** For each of those, and last for `output`, the text before it that is set aside. */
  packed: string[] | undefined = undefined;
  /** The pieces appended since text was last set aside. */
  pieces = 0;
  /** The value that the last run gave, if it ended with `VALUE`. */
  result: unknown = undefined;
  /** Whether a promise may be waited for now. */
  canWait: boolean;
  /** The keys and items gone through that are not yet charged as steps. */
  work = 0;

  /** Whether a read may have to come from `replay` or `waits.given`. */
  remembers = false;
  /** Whether a host function has been given the namespace or a function of the template's. */
  hasLent = false;

  // Most renders need none of these.
  prototypes: unknown[] | undefined = undefined;
  replay: Replay | undefined = undefined;
  waits: Waits | undefined = undefined;
  cursors: Cursors | undefined = undefined;
  identities:
    | { objects: WeakMap<object, number>; strings: Map<string, number>; count: number }
    | undefined = undefined;
  namespace: object | undefined = undefined;
  onClose: (() => void) | undefined = undefined;

  constructor(
    readonly world: World,
    readonly call: CallOptions | undefined,
    readonly flags: number,
    isAsync: boolean,
  ) {
    this.canWait = isAsync;
  }

  /** Starts the template and runs it until it stops. */
  start({ unit, defaults }: Binding, data: unknown): number {
    const program = this.engine.program(unit);
    const height = stack.length;
    let flags = this.flags | (unit.classic ? abi.CLASSIC : 0);
    if (data !== undefined && data !== null) {
      if (typeof data !== 'object') throw invalid('the data', 'an object');
      stack.push(data);
      flags |= abi.HAS_DATA;
    }
    if (this.call) flags += pushCall(this.call);
    if (defaults) {
      stack.push(defaults);
      flags |= abi.HAS_DEFAULTS;
    }
    this.id = freeIds.pop() ?? ids++;
    return this.#enter(height, program, flags);
  }

  resume(): number {
    return this.#enter(stack.length, -1, 0);
  }

  /** Asks the module for something on behalf of a host function. */
  serve(request: number, args: unknown[]): unknown {
    if (this.id < 0) throw new TemplateError('RuntimeError', 'the render that gave this is over');
    const { canWait } = this;
    this.canWait = false;
    try {
      const status = this.#enter(stack.push(args) - 1, -2, request);
      return status === abi.VALUE ? this.result : undefined;
    } finally {
      this.canWait = canWait;
    }
  }

  /** Calls `start` with a program, `resume` with -1 or `serve` with -2, and throws a failure. */
  #enter(height: number, program: number, operand: number): number {
    const { engine: instance, id } = this;
    const outerEngine = running;
    const outerRender = render;
    let status = abi.FAILED;
    let failure: TemplateError | undefined;
    activate(instance, this);
    newEra();
    try {
      if (++nesting > DEEPEST_NESTING) {
        const detail = `limits.depth exceeded: ${DEEPEST_NESTING} renders run inside each other`;
        failure = new TemplateError('LimitError', detail);
      } else if (instance.broken) {
        failure = wasReset();
      } else if (program >= 0) {
        const { steps, memory, output, depth } = this.world.limits;
        status = instance.exports.start(id, program, operand, steps, memory, output, depth);
      } else {
        status = program === -1 ? instance.exports.resume(id) : instance.exports.serve(id, operand);
      }
      // A render inside this one may have trapped.
      if (instance.broken) failure = wasReset();
      if (status === abi.VALUE) this.result = stack.pop();
      if (status === abi.HTML) {
        this.result = this.page(stack.pop() as string);
        status = abi.VALUE;
      }
      if (status === abi.FAILED) failure ??= toError(stack.pop(), stack.pop() as abi.Report);
    } catch (cause) {
      failure = instance.trapped(cause);
    }
    nesting--;
    // What was cleared for this render does not hold for the one around it.
    newEra();
    activate(outerEngine, outerRender);
    if (stack.length !== height) stack.length = height;
    if (failure) throw failure;
    return status;
  }

  /** The result for text that a template has written, as opposed to a string that it returned. */
  page(text: string): unknown {
    const wrap = this.call && own(this.call, 'wrapPage');
    return wrap ? wrap(text) : text;
  }

  /** Ends the render, however far it got. */
  close(): void {
    if (this.id >= 0) release(this.engine, this.id);
    this.id = -1;
    this.onClose?.();
    this.cursors?.close();
  }
}

/** Pushes the clients, the one that wins first, then the mapping. Gives their flags. */
function pushCall(call: CallOptions): number {
  let flags = Object.hasOwn(call, ASSEMBLE) ? abi.BINDS_SQL : 0;
  const client = own(call, 'client');
  for (const each of Array.isArray(client) ? [...client].reverse() : [client]) {
    if (each === undefined || each === null) continue;
    stack.push(each);
    flags += abi.ONE_CLIENT;
  }
  const mapping = own(call, 'mapping');
  if (!mapping) return flags;
  stack.push(mapping);
  return flags | abi.HAS_MAPPING;
}

function toError(thrown: unknown, [type, detail, frame, ...places]: abi.Report): TemplateError {
  const trace = toTrace(places);
  if (thrown instanceof TemplateError && thrown.line !== undefined) {
    // A template that this one called has failed, or does not compile: its place comes first.
    const { template = '', line, column = 1, chain, cause } = thrown;
    const inner = [{ template, line, column }, ...chain];
    return new TemplateError(type, detail, {
      trace: [...inner, ...trace],
      frame: thrown.frame,
      cause,
    });
  }
  const cause = thrown === null || thrown instanceof Refusal ? undefined : thrown;
  return new TemplateError(type, detail, { trace, frame, cause });
}
