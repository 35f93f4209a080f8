// Where one play is, what it has cost, and what its present step has read.
import { type Key, readName, replayLater } from '../reads.js';
import { recordFlags } from '../values.js';
import type { Literal } from './literal.js';
import { LONGEST_STRING } from './plain.js';
import { IS_LOOP, type Scope } from './scopes.js';
import type { Step } from './steps.js';
import type { Term } from './terms.js';

const MOST_OPENED = 16;
const LONGEST_KEPT = 96;

/** A template that the play has entered at a step of its caller, with `scope` innermost. */
export interface Call {
  readonly template: unknown;
  readonly caller: Step[];
  readonly step: number;
  readonly scope: Scope;
  readonly opened: number;
  readonly outer: Call | undefined;
}

export class Scene {
  call: Call | undefined = undefined;
  /** How many templates the play is in, and how many scopes it has open. */
  calls = 0;
  opened = 0;
  hasLeft = false;
  /** The steps played, the further steps to charge, and those that are for quoting. */
  played = 0;
  work = 0;
  growth = 0;

  /** The number in `played` of the step that the next fields are about. */
  #begun = -1;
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
  /** Whether the step has met an array, a date or a record's keys, which no note repeats. */
  hasLooked = false;
  /** If the step's value is a template that it calls: the namespace for that. */
  passed: Scope | undefined = undefined;
  /** Whether the step has read anything that rows differ in. */
  varies = false;
  /** The last record that was looked at, and the last from outside the row, with their flags. */
  #record: unknown = undefined;
  #recordFlags = -1;
  #shared: unknown = undefined;
  #sharedFlags = -1;
  /** The template that was last entered, and its steps. */
  template: unknown = undefined;
  templateSteps: Step[] | undefined = undefined;
  /** The named template that was last found. The module too looks for one only once. */
  globalKey: Key | undefined = undefined;
  global: unknown = undefined;
  #kept: Step[] | undefined = undefined;

  constructor(
    public steps: Step[],
    public at: number,
    public top: Scope,
    readonly isWhole: boolean,
    readonly isClassic: boolean,
    readonly mostCalls: number,
    readonly mostSteps: number,
  ) {}

  begin(): void {
    this.#begun = this.played;
    this.holder = this.passed = undefined;
    this.noted = 0;
    this.isFloat = this.hasLooked = this.varies = false;
  }

  /** Begins a step for which `findInnermost` has read something. */
  beginWith({ key, number }: Term): void {
    const { item, flags } = this.top;
    this.begin();
    if (number < 0 || !(flags & IS_LOOP)) this.holder = item as object;
    this.name = key.text;
    this.varies = true;
  }

  hasTime(): boolean {
    return this.played + this.work + this.growth < this.mostSteps;
  }

  /** Charges a step for every `2 ** shift` characters, if `value` is a string. */
  spendOn(value: unknown, shift: number): void {
    if (typeof value === 'string') this.work += Math.min(value.length, LONGEST_STRING) >> shift;
  }

  canOpen(): boolean {
    return this.opened < MOST_OPENED;
  }

  canCall(): boolean {
    return this.calls < Math.min(this.mostCalls, MOST_OPENED) && this.canOpen() && this.hasTime();
  }

  open(scope: Scope): void {
    this.top = scope;
    this.opened++;
  }

  close(): void {
    this.top = this.top.outer as Scope;
    this.opened--;
  }

  /** `recordFlags`, of a value that the present step has read. */
  flagsOf(value: unknown): number {
    if (value === this.#record) return this.#recordFlags;
    if (value === this.#shared) return this.#sharedFlags;
    const flags = recordFlags(value);
    if (this.varies) {
      this.#record = value;
      this.#recordFlags = flags;
    } else {
      this.#shared = value;
      this.#sharedFlags = flags;
    }
    return flags;
  }

  read(holder: object, key: Key, flags: number): unknown {
    this.holder = holder;
    this.name = key.text;
    return readName(holder, key, flags);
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
    if (this.#begun !== this.played) return;
    this.note(value);
    this.work += 4;
    if (this.reads && this.noted > 0) replayLater(this.reads, this.noted, isThrown);
  }

  /** Hands over a step that has thrown. The module will meet by itself an error that no read threw. */
  fail({ only }: Step, value: unknown, error: unknown): void {
    if (only && this.#begun !== this.played) this.beginWith(only);
    const isRead = this.#begun === this.played && value === undefined && this.holder !== undefined;
    this.handOver(isRead ? error : value, isRead);
  }

  /** Every row is likely to repeat a string from outside its loop, so that gets one flat piece. */
  keep(step: Step, literal: Literal, value: unknown, piece: string): void {
    if (this.top.moved < 2 || typeof value !== 'string') return;
    if (literal.text.length + piece.length > LONGEST_KEPT) return;
    this.#kept ??= [];
    if (step.seenAfter === undefined) this.#kept.push(step);
    else if (step.seenAfter !== literal) return;
    step.remember(value, literal, [literal.text, piece].join(''));
  }

  /** Lets go of the data. */
  end(): void {
    if (this.#kept) for (const step of this.#kept) step.remember('', undefined, '');
  }
}
