// Where one play looks its names up, and what its present step has read.
import { AS_KEY, member, ORDINARY, readName, replayLater } from './reads.js';
import { itemAt } from './sandbox.js';
import { render, running } from './state.js';
import { BY_NAME, type Step } from './steps.js';
import { isMapping, recordFlags } from './values.js';

/** A loop over records or strings: the module's innermost, or one that the play has opened. */
export class Loop {
  /** How many items the play has moved on. */
  moved = 0;

  constructor(
    /** Without a list there is no other item to move to, and maybe no loop at all. */
    readonly list: unknown[] | undefined,
    public index: number,
    readonly end: number,
    public item: object | string,
    public flags: number,
    /** For an opened loop: the loop around it, the step that opened it, and the key of its name. */
    readonly outer: Loop | undefined,
    readonly step: number,
    readonly name: number,
  ) {}

  /** Moves to the next item, unless that is the module's to deal with. */
  advance(): boolean {
    const { list, index } = this;
    if (list === undefined || index + 1 >= this.end || render.remembers) return false;
    try {
      const item = itemAt(list, index + 1);
      const flags = typeof item === 'string' ? 0 : recordFlags(item);
      if (flags < 0) return false;
      this.item = item as object | string;
      this.flags = (this.flags & AS_KEY) | (flags & ORDINARY);
    } catch {
      return false;
    }
    this.index++;
    this.moved++;
    return true;
  }
}

export class Scene {
  /** The last read's record, unless that is the loop's item, and its key, or -1 if it is noted. */
  holder: object | undefined = undefined;
  key = -1;
  /** A holder, a key and a value for each read that the step has noted, and how many those are. */
  reads: unknown[] | undefined = undefined;
  noted = 0;
  /** The operands of the step's terms, but for the last. */
  stack: unknown[] | undefined = undefined;
  /** Whether the step has read the innermost loop's item or its index. */
  varies = false;
  /** A record from outside that loop, which every row is likely to go through, and its flags. */
  shared: unknown = undefined;
  sharedFlags = -1;
  /** Steps to charge, beyond one for each step played. */
  work = 0;

  /** Names are looked up in the loops' items, then in the records that `b`, `c` and `d` refer to. */
  constructor(
    public loop: Loop,
    readonly b: number,
    readonly c: number,
    readonly d: number,
  ) {}

  read(holder: object, key: number, flags: number): unknown {
    this.holder = holder;
    this.key = key;
    return readName(holder, key, flags);
  }

  /** The value of a name, or `undefined` if none of the records has it. */
  find(key: number): unknown {
    const { item, flags } = this.loop;
    this.holder = undefined;
    this.key = key;
    const value = typeof item === 'string' ? undefined : readName(item, key, flags);
    if (value === undefined) return this.findOutside(key);
    this.varies = true;
    return value;
  }

  findOutside(key: number): unknown {
    let value: unknown;
    for (let { loop } = this; value === undefined && loop.outer; loop = loop.outer) {
      this.key = -1;
      if (loop.name === key) return loop.list;
      const { item, flags } = loop.outer;
      if (typeof item !== 'string') value = this.read(item, key, flags);
    }
    for (let level = 1; value === undefined && level <= 3; level++) {
      const outer = level === 1 ? this.b : level === 2 ? this.c : this.d;
      if (outer < 0) break;
      value = this.read(render.slots[outer >> 2] as object, key, outer);
    }
    return value;
  }

  /** Opens a loop at the first item of `list`, unless that is the module's to deal with. */
  open(list: unknown[], { flags, name }: Step, at: number): boolean {
    const subject = flags & BY_NAME ? name : -1;
    const loop = new Loop(list, -1, list.length, '', flags & AS_KEY, this.loop, at, subject);
    if (!loop.advance()) return false;
    this.loop = loop;
    this.work += 8;
    return true;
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
    if (this.key < 0) return;
    this.reads ??= [];
    const { reads, noted } = this;
    reads[noted] = this.holder ?? this.loop.item;
    reads[noted + 1] = this.key;
    reads[noted + 2] = value;
    this.noted = noted + 3;
    this.key = -1;
  }

  /** Sees to it that the module's reads for this step do not run a getter again. */
  handOver(isThrown: boolean): void {
    this.work += 4;
    if (this.noted > 0) replayLater(this.reads?.slice(0, this.noted) ?? [], isThrown);
  }

  /** Whether a name is certainly not a global or a template. */
  isUnknown(key: number): boolean {
    this.key = -1;
    this.work += 8;
    const name = running.strings[key];
    const { options, library } = render.world;
    const { globals } = options;
    if (!library.lacks(name)) return false;
    if (!globals) return true;
    if (isMapping(globals)) return !globals.has(name);
    return !(name in globals) && member(globals, name, true) === undefined;
  }
}
