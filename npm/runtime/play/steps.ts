// JavaScript's copy of each run that the module has asked it to play.
import { safe } from '../../marks.js';
import { words } from '../memory.js';
import { htmlQuote } from '../quote.js';
import type { Key } from '../reads.js';
import { running } from '../state.js';
import { nameOf, textOf } from './scopes.js';
import { Operation, Term } from './terms.js';

/** What a step does after its literal, as in crates/dtml/src/compile/runs.rs. */
export enum Action {
  Insert,
  Quote,
  Link,
  Word,
  Digits,
  JumpUnless,
  JumpIf,
  Open,
  Close,
  With,
  Bind,
  Leave,
  Nothing,
  Stop,
}

// The flags of a step, after `AS_KEY`.
export const TAKES_MARKUP = 2;
export const TAKES_TEMPLATE = 4;

const LONGEST_JOINED = 128;

/** A step holds its own strings, so it outlasts the program, which may be dropped in mid-play. */
export class Step {
  /** A string that it is likely to insert again in this play, after which literal, and the two. */
  seen = '';
  seenAfter: string | undefined = undefined;
  written = '';
  /** Its term, if it has just one and that is a name. */
  readonly only: Term | undefined = undefined;
  /** The first two literals that have come just before its own, each followed by the two joined. */
  #joins: string[] | undefined = undefined;

  constructor(
    readonly literal: string,
    /** The name that it binds, and the prefix of the loop that it opens. */
    readonly name: string | undefined,
    readonly prefix: string,
    readonly action: Action,
    readonly flags: number,
    /** The step that it may jump to, or -1 for one in another run; or the scopes that it leaves. */
    readonly operand: number,
    readonly terms: readonly Term[],
  ) {
    const term = terms.length === 1 ? terms[0] : undefined;
    if (term && term.operation <= Operation.Load) this.only = term;
  }

  remember(value: string, literal: string | undefined, written: string): void {
    this.seen = value;
    this.seenAfter = literal;
    this.written = written;
  }

  /** Its literal after another one. A page of fewer pieces is quicker to join. */
  after(before: string): string {
    const { literal } = this;
    if (before === '') return literal;
    if (literal === '') return before;
    if (before.length + literal.length > LONGEST_JOINED) return before + literal;
    this.#joins ??= [];
    const joins = this.#joins;
    for (let at = 0; at < joins.length; at += 2) if (joins[at] === before) return joins[at + 1];
    if (joins.length >= 4) return before + literal;
    joins.push(before, [before, literal].join(''));
    return joins[joins.length - 1];
  }
}

function readTerm(numbers: Int32Array, at: number): Term {
  const operation: Operation = numbers[at];
  const number = numbers[at + 1];
  const key = operation <= Operation.Markup ? running.keys[numbers[at + 2]] : undefined;
  let constant: unknown = key ? key.text : number;
  if (operation === Operation.None) constant = null;
  else if (operation === Operation.Bool) constant = number !== 0;
  else if (operation === Operation.Float) {
    constant = new DataView(numbers.buffer).getFloat64((at + 1) * 4, true);
  } else if (operation === Operation.Markup && htmlQuote(key?.text ?? '') !== constant) {
    constant = safe(constant as string);
  }
  return new Term(operation, number, key as Key, constant);
}

/** Reads a run as `define` in crates/dtml-wasm/src/runs.rs has laid it out. */
export function define(index: number, address: number, length: number): void {
  const numbers = words();
  const steps: Step[] = [];
  const start = address >>> 2;
  for (let at = start; at < start + length; at += 7 + numbers[at + 6] * 3) {
    const terms: Term[] = new Array(numbers[at + 6]);
    for (let term = 0; term < terms.length; term++) {
      terms[term] = readTerm(numbers, at + 7 + term * 3);
    }
    const literal = textOf(numbers[at]);
    const name = nameOf(numbers[at + 1]);
    const prefix = textOf(numbers[at + 2]);
    const action = numbers[at + 3];
    steps.push(new Step(literal, name, prefix, action, numbers[at + 4], numbers[at + 5], terms));
  }
  running.runs[index] = steps;
}
