// JavaScript's copy of the instructions of a step's expression.
import { safe } from '../../marks.js';
import { htmlQuote } from '../quote.js';
import type { Key } from '../reads.js';
import { running } from '../state.js';
import { strftime } from './dates.js';
import { Format } from './formats.js';
import { NAMESPACE } from './templates.js';

/** As in crates/dtml/src/compile/terms.rs, which describes these. */
export enum Operation {
  Lookup,
  Optional,
  Test,
  Load,
  Global,
  Builtin,
  Attribute,
  Text,
  Markup,
  Int,
  Float,
  Bool,
  None,
  Namespace,
  Item,
  Call,
  Not,
  Binary,
  Compare,
  Effect,
  Pop,
  Jump,
  KeepIfFalse,
  KeepIfTrue,
  KeepIfDefined,
}

export class Term {
  #format: Format | undefined = undefined;
  #directives: string[] | undefined = undefined;

  constructor(
    readonly operation: Operation,
    readonly number: number,
    /** Its text, if it has one. */
    readonly key: Key,
    readonly constant: unknown,
  ) {}

  /** Its text as a C format, filled with `value`. */
  fill(value: unknown): string | undefined {
    this.#format ??= new Format(this.key.text);
    return this.#format.fill(value);
  }

  /** Its text as the format of `date`. */
  fillDate(date: Date): string | undefined {
    this.#directives ??= this.key.text.split(/%(.?)/s);
    return strftime(date, this.#directives);
  }
}

/** Reads the three numbers at `at`. */
export function readTerm(numbers: Int32Array, at: number): Term {
  const operation: Operation = numbers[at];
  const number = numbers[at + 1];
  const key =
    operation <= Operation.Markup || operation === Operation.Call
      ? running.keys[numbers[at + 2]]
      : undefined;
  let constant: unknown = key ? key.text : number;
  if (operation === Operation.None) constant = null;
  else if (operation === Operation.Namespace) constant = NAMESPACE;
  else if (operation === Operation.Call) constant = key?.text.split(' ').slice(1);
  else if (operation === Operation.Bool) constant = number !== 0;
  else if (operation === Operation.Float) {
    constant = new DataView(numbers.buffer).getFloat64((at + 1) * 4, true);
  } else if (operation === Operation.Markup && htmlQuote(key?.text ?? '') !== constant) {
    constant = safe(constant as string);
  }
  return new Term(operation, number, key as Key, constant);
}
