// JavaScript's copy of each run that the module has asked it to play.
import { words } from '../memory.js';
import { running } from '../state.js';
import { Literal, NO_TEXT } from './literal.js';
import { nameOf, textOf } from './scopes.js';
import { Operation, readTerm, type Term } from './terms.js';

/** What a step does after its literal, as in crates/dtml/src/compile/runs.rs. */
export enum Action {
  Insert,
  Quote,
  Link,
  Phrase,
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

const isPartOfPath = ({ operation }: Term, at: number) =>
  operation === (at === 0 ? Operation.Load : Operation.Attribute);

/** A step holds its own strings, so it outlasts the program, which may be dropped in mid-play. */
export class Step {
  /** A string that it is likely to insert again in this play, after which literal, and the two. */
  seen = '';
  seenAfter: Literal | undefined = undefined;
  written = '';
  /** Whether its terms are a name and attributes. */
  readonly isPath: boolean;

  constructor(
    readonly literal: Literal,
    /** The name that it binds, and the prefix of the loop that it opens. */
    readonly name: string | undefined,
    readonly prefix: string,
    readonly action: Action,
    readonly flags: number,
    /** The step that it may jump to, or -1 for one in another run; or the scopes that it leaves. */
    readonly operand: number,
    /** Its term, if it has just one and that is a name. Otherwise `terms` has them. */
    readonly only: Term | undefined,
    readonly terms: readonly Term[],
  ) {
    this.isPath = terms.length > 1 && terms.every(isPartOfPath);
  }

  remember(value: string, literal: Literal | undefined, written: string): void {
    this.seen = value;
    this.seenAfter = literal;
    this.written = written;
  }
}

const NO_TERMS: never[] = [];

/** Reads a run as `define` in crates/dtml-wasm/src/runs.rs has laid it out. */
export function define(index: number, address: number, length: number): void {
  const numbers = words();
  const steps: Step[] = [];
  const start = address >>> 2;
  for (let at = start; at < start + length; at += 7 + numbers[at + 6] * 3) {
    const count = numbers[at + 6];
    const only =
      count === 1 && numbers[at + 7] <= Operation.Load ? readTerm(numbers, at + 7) : undefined;
    const terms: Term[] = only || count === 0 ? NO_TERMS : new Array(count);
    for (let term = 0; term < terms.length; term++) {
      terms[term] = readTerm(numbers, at + 7 + term * 3);
    }
    const literal = numbers[at] < 0 ? NO_TEXT : new Literal(textOf(numbers[at]));
    const name = nameOf(numbers[at + 1]);
    const prefix = textOf(numbers[at + 2]);
    const action = numbers[at + 3];
    steps.push(
      new Step(literal, name, prefix, action, numbers[at + 4], numbers[at + 5], only, terms),
    );
  }
  running.runs[index] = steps;
}
