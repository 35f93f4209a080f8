// The namespace as a play sees it: the module's scopes, and on top those that the play has opened.
import { AS_KEY } from '../reads.js';
import { itemAt } from '../sandbox.js';
import { render, running } from '../state.js';
import { recordFlags } from '../values.js';
import { isPlainValue } from './plain.js';

// The flags of a scope, after `AS_KEY` and `ORDINARY`, as in crates/dtml-wasm/src/scopes.rs.
export const HAS_MEMBERS = 4;
/** Its item has members that only the module can find. */
export const OPAQUE = 8;
export const IS_LOOP = 16;
export const IS_FIRST = 32;

/** The variables of a loop, in the order of `FIELDS` in crates/dtml/src/compile/terms.rs. */
const FIELDS = ['_index', '_number', '_even', '_odd', '_start', '_end', '_item'];

/** Wherever a value is `undefined`, only the module has it. */
export class Scope {
  /** The record whose members are names, or a loop's item. */
  item: unknown = undefined;
  /** Without a list, a loop cannot move on. */
  list: unknown[] | undefined = undefined;
  index = -1;
  end = 0;
  prefix = '';
  /** How many items the play has moved on. */
  moved = 0;

  constructor(
    readonly outer: Scope | undefined,
    public flags: number,
    /** The step that opened it, unless it is the module's. */
    readonly step: number,
    /** The name that it binds, if any, and the value of that. */
    readonly name: string | undefined,
    readonly value: unknown,
  ) {}

  /** Moves a loop to its next item, unless that is the module's to deal with. */
  advance(): boolean {
    const { list, index } = this;
    if (list === undefined || index + 1 >= this.end) return false;
    if (render.remembers && render.waits?.given?.has(list)) return false;
    const item = itemAt(list, index + 1);
    let flags = typeof item === 'string' ? 0 : recordFlags(item) | HAS_MEMBERS;
    if (flags < 0) {
      if (!isPlainValue(item)) return false;
      flags = item === null ? 0 : OPAQUE;
    }
    this.item = item;
    this.flags = (this.flags & AS_KEY) | IS_LOOP | flags;
    this.index++;
    this.moved++;
    return true;
  }

  /** A loop's `sequence-index` or the like, by its place in `FIELDS`. */
  field(which: number): unknown {
    const { index } = this;
    if (which === 6) return this.item;
    if (which === 5) return this.list && Number(index + 1 >= this.end);
    if (which === 4) return this.flags & IS_FIRST ? 1 : 0;
    if (which >= 2) return (index + which + 1) & 1;
    return which >= 0 ? index + which : undefined;
  }

  /** The same, for a name that starts with the loop's prefix. */
  prefixed(name: string): unknown {
    return this.field(FIELDS.indexOf(name.slice(this.prefix.length)));
  }
}

/** An int is odd, and the slot after a value's is even. */
function referenced(number: number): unknown {
  if (number & 1) return number >> 1;
  return number === 0 ? undefined : render.slots[(number >> 1) - 1];
}

export const nameOf = (key: number): string | undefined => (key < 0 ? undefined : textOf(key));
export const textOf = (key: number): string => (key < 0 ? '' : running.keys[key].text);

/** The innermost of the scopes that `describe` in crates/dtml-wasm/src/scopes.rs has laid out. */
export function readScopes(numbers: Int32Array, start: number, end: number): Scope {
  let scope: Scope | undefined;
  for (let at = end - 8; at >= start; at -= 8) {
    scope = new Scope(scope, numbers[at], -1, nameOf(numbers[at + 2]), referenced(numbers[at + 3]));
    scope.item = referenced(numbers[at + 1]);
    scope.prefix = textOf(numbers[at + 4]);
    scope.list = referenced(numbers[at + 5]) as unknown[] | undefined;
    scope.index = numbers[at + 6];
    scope.end = numbers[at + 7];
  }
  return scope as Scope;
}
