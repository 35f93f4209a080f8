// Where one play looks its names up, and what its present step has read.
import { AS_KEY, ORDINARY, readName, replayLater } from './reads.js';
import { itemAt } from './sandbox.js';
import { render } from './state.js';
import { recordFlags } from './values.js';

export class Scene {
  row: object;
  /** The record and the key of the last read. The key is -1 once that is noted. */
  holder: object;
  key = -1;
  /** A holder, a key and a value for each read that the step has noted, and how many those are. */
  reads: unknown[] | undefined = undefined;
  noted = 0;
  /** The operands of the step's terms, but for the last. */
  stack: unknown[] | undefined = undefined;
  /** Whether the step has read the row or its index. */
  varies = false;
  /** A record from outside the loop, which every row is likely to go through, and its flags. */
  shared: unknown = undefined;
  sharedFlags = -1;
  /** How many rows the play has moved on. */
  rows = 0;
  /** Steps to charge, beyond one for each step played. */
  work = 0;

  /**
   * Names are looked up in the records `flags`, `b`, `c` and `d` refer to. `index` is that of the
   * innermost loop's item, or -1. With a `list`, the first record is its row, and those before `end`
   * follow.
   */
  constructor(
    readonly slots: unknown[],
    public flags: number,
    readonly b: number,
    readonly c: number,
    readonly d: number,
    readonly list: unknown[] | undefined,
    public index: number,
    readonly end: number,
  ) {
    this.row = slots[flags >> 2] as object;
    this.holder = this.row;
  }

  read(holder: object, key: number, flags: number): unknown {
    this.holder = holder;
    this.key = key;
    return readName(holder, key, flags);
  }

  /** The value of a name, or `undefined` if none of the records has it. */
  find(key: number): unknown {
    const value = this.read(this.row, key, this.flags);
    if (value === undefined) return this.findOutside(key);
    this.varies = true;
    return value;
  }

  findOutside(key: number): unknown {
    let value: unknown;
    for (let level = 1; value === undefined && level <= 3; level++) {
      const outer = level === 1 ? this.b : level === 2 ? this.c : this.d;
      if (outer < 0) break;
      value = this.read(this.slots[outer >> 2] as object, key, outer);
    }
    return value;
  }

  /** `recordFlags`, of a value that the present step has read. */
  flagsOf(value: unknown): number {
    if (value === this.shared) return this.sharedFlags;
    const flags = recordFlags(value);
    if (!this.varies) {
      this.shared = value;
      this.sharedFlags = flags;
    }
    return flags;
  }

  /** Notes what the last read gave, in case the module has to do this step after all. */
  note(value: unknown): void {
    this.reads ??= [];
    const { reads, noted } = this;
    reads[noted] = this.holder;
    reads[noted + 1] = this.key;
    reads[noted + 2] = value;
    this.noted = noted + 3;
    this.key = -1;
  }

  /** Sees to it that the module's reads for this step do not run a getter again. */
  handOver(isThrown: boolean): void {
    if (this.noted > 0) replayLater(this.reads?.slice(0, this.noted) ?? [], isThrown);
  }

  /** Moves to the next row if it is a record. Whatever else is there is the module's to deal with. */
  advance(): boolean {
    const { list, index } = this;
    if (list === undefined || index + 1 >= this.end || render.remembers) return false;
    try {
      const row = itemAt(list, index + 1);
      const flags = recordFlags(row);
      if (flags < 0) return false;
      this.row = row as object;
      this.flags = (this.flags & AS_KEY) | (flags & ORDINARY);
    } catch {
      return false;
    }
    this.index++;
    this.rows++;
    return true;
  }
}
