// JavaScript's copy of each run that the module has asked it to play.
import { heap } from './memory.js';
import { htmlQuote } from './quote.js';
import { running, take } from './state.js';
import { CONSTANT, NAME, type Term } from './terms.js';

/** What a step does after its literal, as in crates/dtml-wasm/src/runs.rs. */
export enum Action {
  Nothing,
  Insert,
  Quote,
  /** Quotes a value that is a whole URL. */
  Link,
  JumpUnless,
  JumpIf,
  /** Opens a loop, or jumps if it has no items. */
  Open,
  /** Jumps back with the next item of the innermost loop. */
  Close,
  /** Checks that the name still finds the template whose steps come next. */
  Call,
}

/** The tag names its subject, where it could have given an expression. */
export const BY_NAME = 2;

const NONE: never[] = [];

export class Step {
  /** The value that `keep` was given, and all that the step writes for it. */
  seen: string | undefined = undefined;
  written = '';

  constructor(
    readonly literal: string,
    readonly action: Action,
    /** `BY_NAME`, and `AS_KEY` if it opens a loop that reads its items as mappings. */
    readonly flags: number,
    /** How many steps a jump passes over. One that goes ahead has -1 if it leaves the run. */
    readonly skip: number,
    /** The key of the name that is all of its expression. With -1, `terms` has that, if any. */
    readonly name: number,
    readonly terms: readonly Term[],
  ) {}

  /** Makes one flat piece for a value from outside a loop, which every row is likely to repeat. */
  keep(value: string): void {
    this.seen = value;
    this.written = [this.literal, this.action === Action.Insert ? value : htmlQuote(value)].join(
      '',
    );
  }

  forget(): void {
    this.seen = undefined;
    this.written = '';
  }
}

/** Reads a run from memory. Its `count` constants are on the stack. */
export function define(index: number, address: number, length: number, count: number): void {
  const numbers = new Int32Array(heap().buffer, address >>> 0, length);
  const constants = count > 0 ? take(count).reverse() : NONE;
  const steps: Step[] = [];
  for (let at = 0; at < length; ) {
    const literal = numbers[at] < 0 ? '' : running.strings[numbers[at]];
    const action = numbers[at + 1];
    const skip = numbers[at + 2];
    const size = numbers[at + 3];
    const name = size === 1 && numbers[at + 4] === NAME ? numbers[at + 5] : -1;
    const terms: Term[] = name < 0 && size > 0 ? [] : NONE;
    const end = at + 4 + size * 2;
    for (at += 4; name < 0 && at < end; at += 2) {
      const constant = numbers[at] === CONSTANT ? constants.pop() : undefined;
      terms.push({ kind: numbers[at], operand: numbers[at + 1], constant });
    }
    steps.push(new Step(literal, action >> 2, action & 3, skip, name, terms));
    at = end;
  }
  running.runs[index] = steps;
}

let last: { outer: Step[]; call: number; inner: Step[]; steps: Step[] } | undefined;

/** The steps of a run, with those of the template that step `call` inserts after that one. */
export function splice(outer: Step[], call: number, inner: Step[]): Step[] {
  if (last?.outer !== outer || last.call !== call || last.inner !== inner) {
    const steps = outer.map((step, at) => {
      const { literal, action, flags, skip, name, terms } = step;
      if (at === call) return new Step(literal, Action.Call, flags, skip, name, terms);
      // Only a jump over the call gets longer.
      if (at < call ? at + skip < call : at + skip >= call) return step;
      const longer = at < call ? skip + inner.length : skip - inner.length;
      return new Step(literal, action, flags, longer, name, terms);
    });
    steps.splice(call + 1, 0, ...inner);
    last = { outer, call, inner, steps };
  }
  return last.steps;
}
