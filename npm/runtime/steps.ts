// JavaScript's copy of each run that the module has asked it to play.
import { heap } from './memory.js';
import { htmlQuote } from './quote.js';
import { running } from './state.js';

export const NOTHING: never[] = [];

export class Step {
  /** The value that `keep` was given, and all that the step writes for it. */
  seen: string | undefined = undefined;
  written = '';

  constructor(
    readonly literal: string,
    readonly quote: boolean,
    /** The key of the name, or -1 if the step is only a literal. */
    readonly name: number,
    /** The keys of the attributes that follow it. */
    readonly path: readonly number[],
    /** Whether the name is a template's, whose steps come next. */
    readonly isCall = false,
  ) {}

  /** Makes one flat piece for a value from outside a loop, which every row is likely to repeat. */
  keep(value: string): void {
    this.seen = value;
    this.written = [this.literal, this.quote ? htmlQuote(value) : value].join('');
  }

  forget(): void {
    this.seen = undefined;
    this.written = '';
  }
}

export function define(index: number, address: number, length: number): void {
  const numbers = new Int32Array(heap().buffer, address >>> 0, length);
  const steps: Step[] = [];
  for (let at = 0; at < length; at += 3 + numbers[at + 2]) {
    const count = numbers[at + 2];
    const literal = numbers[at] < 0 ? '' : running.strings[numbers[at]];
    const path = count > 1 ? [...numbers.subarray(at + 4, at + 3 + count)] : NOTHING;
    steps.push(new Step(literal, numbers[at + 1] !== 0, count > 0 ? numbers[at + 3] : -1, path));
  }
  running.runs[index] = steps;
}

let lastSplice = {
  outer: NOTHING as Step[],
  at: 0,
  inner: NOTHING as Step[],
  steps: NOTHING as Step[],
};

/** The steps of a run, with those of the template that step `at` inserts after that one. */
export function splice(outer: Step[], at: number, inner: Step[]): Step[] {
  if (lastSplice.outer !== outer || lastSplice.at !== at || lastSplice.inner !== inner) {
    const call = new Step(outer[at].literal, false, outer[at].name, NOTHING, true);
    const steps = [...outer.slice(0, at), call, ...inner, ...outer.slice(at + 1)];
    lastSplice = { outer, at, inner, steps };
  }
  return lastSplice.steps;
}
