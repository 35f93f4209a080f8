// Where one play is, how it looks names up, and what its present step has read.
import { AS_KEY, type Key, readName, replayLater } from '../reads.js';
import { render } from '../state.js';
import { isMapping, templateOf } from '../values.js';
import { HAS_MEMBERS, IS_LOOP, OPAQUE, type Scope } from './scopes.js';
import type { Step } from './steps.js';

/** So that limits and streams are looked after, one call does only so much. */
const MOST_STEPS = 4096;
const MOST_OPENED = 16;

/** The value of a name that the namespace certainly lacks. */
export const ABSENT: unique symbol = Symbol();

export class Scene {
  /** How many of the innermost scopes the play has opened, and how many of those are templates. */
  opened = 0;
  calls = 0;
  hasLeft = false;
  /** The steps played, the further steps to charge, and those that are for quoting. */
  played = 0;
  work = 0;
  growth = 0;

  /** The object and the name of the last read, unless that is noted. */
  holder: object | undefined = undefined;
  name = '';
  /** A holder, a name and a value for each read that the step has noted, and how many those are. */
  reads: unknown[] | undefined = undefined;
  noted = 0;
  /** The operands of the step's terms, but for the last. */
  stack: unknown[] | undefined = undefined;
  /** Whether the step's value is a float that would pass for an int. */
  isFloat = false;
  /** Whether the step has read anything that rows differ in. */
  varies = false;
  /** The record that was last looked at, and its flags. */
  record: unknown = undefined;
  recordFlags = -1;
  #kept: Step[] | undefined = undefined;

  constructor(
    public steps: Step[],
    public at: number,
    public top: Scope,
    readonly isWhole: boolean,
    readonly isClassic: boolean,
    readonly mostCalls: number,
  ) {}

  /** Starts a step. */
  begin(): void {
    this.played++;
    this.holder = undefined;
    this.noted = 0;
    this.isFloat = this.varies = false;
  }

  hasTime(): boolean {
    return this.played + this.work + this.growth < MOST_STEPS;
  }

  canOpen(): boolean {
    return this.opened < MOST_OPENED;
  }

  canCall(): boolean {
    return this.calls < this.mostCalls && this.canOpen() && this.hasTime();
  }

  open(scope: Scope): void {
    this.top = scope;
    this.opened++;
  }

  close(): void {
    this.top = this.top.outer as Scope;
    this.opened--;
  }

  enterTemplate(scope: Scope, steps: Step[]): void {
    scope.caller = this.steps;
    this.open(scope);
    this.steps = steps;
    this.calls++;
    this.work += 4;
  }

  /** Gives the step after the call. */
  leaveTemplate(): number {
    const { caller, step } = this.top;
    this.close();
    this.steps = caller as Step[];
    this.calls--;
    return step + 1;
  }

  read(holder: object, key: Key, flags: number): unknown {
    this.holder = holder;
    this.name = key.text;
    return readName(holder, key, flags);
  }

  /**
   * The value of a name, `ABSENT`, or `undefined` if only the module can tell. `field` says which
   * variable of a loop it is, if any, and `load` whether the loader would be asked for it.
   */
  find(key: Key, field: number, load: boolean): unknown {
    const name = key.text;
    let isInRow = true;
    for (let scope: Scope | undefined = this.top; scope; scope = scope.outer) {
      const { flags } = scope;
      if (field >= 0 && flags & IS_LOOP) return this.#own(scope.field(field));
      if (flags & OPAQUE) return undefined;
      if (flags & HAS_MEMBERS) {
        const value = this.read(scope.item as object, key, flags);
        if (value !== undefined) {
          this.varies ||= isInRow;
          return value;
        }
        this.holder = undefined;
        this.work++;
      }
      if (
        scope.prefix !== '' &&
        name.startsWith(scope.prefix) &&
        name[scope.prefix.length] === '_'
      ) {
        return this.#own(scope.prefixed(name));
      }
      if (scope.name === name) return this.#own(scope.value);
      if (flags & IS_LOOP) isInRow = false;
    }
    if (!this.isWhole) return undefined;
    return field >= 0 ? ABSENT : this.#findGlobal(key, load);
  }

  #own(value: unknown): unknown {
    this.varies = true;
    return value;
  }

  #findGlobal(key: Key, load: boolean): unknown {
    this.work += 2;
    const { options, library } = render.world;
    const { globals } = options;
    if (globals && isMapping(globals)) {
      if (globals.has(key.text)) return undefined;
    } else if (globals) {
      const value = this.read(globals, key, AS_KEY);
      // The module reads a template only once in a render, so it might not take this read up.
      const isTemplate = typeof value === 'object' && value !== null && templateOf(value);
      if (value === undefined || isTemplate) this.holder = undefined;
      if (value !== undefined) return value;
    }
    if (library.lacks(key.text, load)) return ABSENT;
    return library.find(key.text, false);
  }

  /** Notes what the last read gave, in case the module has to do this step after all. */
  note(value: unknown): void {
    if (this.holder === undefined) return;
    this.reads ??= [];
    const { reads, noted } = this;
    reads[noted] = this.holder;
    reads[noted + 1] = this.name;
    reads[noted + 2] = value;
    this.noted = noted + 3;
    this.holder = undefined;
  }

  /** Sees to it that the module's reads for this step run no getter and no function again. */
  handOver(value: unknown, isThrown: boolean): void {
    this.note(value);
    this.work += 4;
    if (this.reads && this.noted > 0) replayLater(this.reads, this.noted, isThrown);
  }

  /** Notes that a step holds on to a value. */
  keep(step: Step): void {
    this.#kept ??= [];
    this.#kept.push(step);
  }

  end(): void {
    if (!this.#kept) return;
    for (const step of this.#kept) {
      step.seen = undefined;
      step.written = '';
    }
  }
}
