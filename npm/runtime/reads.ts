// Reads a record's members by the keys of their names, and sees to it that a getter is read once
// for each use, though the module may have to ask again.
import { isGuarded, isHidden, read } from './sandbox.js';
import { render } from './state.js';

// The low bits of a reference to a record. Its slot is above them.
export const AS_KEY = 1;
/** It inherits from nothing built in but `Object.prototype`. */
export const ORDINARY = 2;

const MOST_PROTOTYPES = 16;

/** Changes whenever code other than a getter may have run, and added to `Object.prototype`. */
let era = 1;

export function newEra(): void {
  era = (era % 0x3fff_ffff) + 1;
}

/** A name or a literal that has crossed from the module. */
export class Key {
  /** The era in which the sandbox last found it to be a harmless name. */
  cleared = 0;
  /** The same for other objects, and which of `render.prototypes` it was found harmless on. */
  clearedOn = 0;
  prototype = -1;

  constructor(readonly text: string) {}
}

/** Reads that were made ahead of the module: a holder, a name and a value for each. */
export interface Replay {
  reads: unknown[];
  /** The next of them, and where they end. */
  at: number;
  end: number;
  /** Whether the last value was thrown. */
  isThrown: boolean;
}

export function replayLater(reads: unknown[], end: number, isThrown: boolean): void {
  render.replay = { reads, at: 0, end, isThrown };
  render.remembers = true;
}

function replayed(replay: Replay): unknown {
  const value = replay.reads[replay.at + 2];
  replay.at += 3;
  if (replay.at < replay.end) return value;
  render.replay = undefined;
  render.remembers = render.waits?.given !== undefined;
  if (replay.isThrown) throw value;
  return value;
}

/** `read`, except that nothing is asked for again that a play has read or a getter has promised. */
export function member(holder: object, name: string, asKey: boolean): unknown {
  const { replay } = render;
  if (replay && replay.reads[replay.at] === holder && replay.reads[replay.at + 1] === name) {
    return replayed(replay);
  }
  return render.waits?.given?.get(holder)?.get(name) ?? read(holder, name, asKey);
}

/** `member`, by a key and the flags of a reference. */
export function readName(holder: object, key: Key, flags: number): unknown {
  // For an ordinary object, the sandbox only has to rule out a few names.
  if (flags & ORDINARY && key.cleared === era && !render.remembers) {
    return (holder as Record<string, unknown>)[key.text];
  }
  return readChecked(holder, key, flags);
}

function readChecked(holder: object, key: Key, flags: number): unknown {
  const name = key.text;
  const fields = holder as Record<string, unknown>;
  if (render.remembers || isGuarded(name)) return member(holder, name, (flags & AS_KEY) !== 0);
  if (flags & ORDINARY) {
    if (name in Object.prototype) return read(holder, name, false);
    key.cleared = era;
    return fields[name];
  }
  const prototype = Object.getPrototypeOf(holder);
  const { prototypes = [] } = render;
  if (key.clearedOn !== era || prototypes[key.prototype] !== prototype) {
    if (isHidden(prototype, name)) return read(holder, name, false);
    if (!prototypes.includes(prototype) && prototypes.length < MOST_PROTOTYPES) {
      prototypes.push(prototype);
    }
    render.prototypes = prototypes;
    key.prototype = prototypes.indexOf(prototype);
    key.clearedOn = key.prototype < 0 ? 0 : era;
  }
  return fields[name];
}
