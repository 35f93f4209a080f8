// Reads a record's members by the keys of their names, and sees to it that a getter is read once
// for each use, though the module may have to ask again.
import { isGuarded, read } from './sandbox.js';
import { render, running } from './state.js';

// The low bits of a reference to a record. Its slot is above them.
export const AS_KEY = 1;
/** It inherits from nothing built in but `Object.prototype`. */
export const ORDINARY = 2;

/** Changes whenever code other than a getter may have run, and added to `Object.prototype`. */
let era = 1;

export function newEra(): void {
  era = (era % 0x3fff_ffff) + 1;
}

/** Reads that were made ahead of the module: a holder, a key and a value for each. */
export interface Replay {
  reads: unknown[];
  /** Whether the last value was thrown. */
  isThrown: boolean;
}

export function replayLater(reads: unknown[], isThrown: boolean): void {
  render.replay = { reads, isThrown };
  render.remembers = true;
}

/** `read`, except that a getter's promise is not asked for a second time. */
export function member(holder: object, name: string, asKey: boolean): unknown {
  return render.waits?.given?.get(holder)?.get(name) ?? read(holder, name, asKey);
}

/** `member`, for the name that the module keeps under `key`. */
export function readName(holder: object, key: number, flags: number): unknown {
  // For an ordinary object, the sandbox only has to rule out a few names.
  if (flags & ORDINARY && running.cleared[key] === era && !render.remembers) {
    return (holder as Record<string, unknown>)[running.strings[key]];
  }
  return readChecked(holder, key, flags);
}

function readChecked(holder: object, key: number, flags: number): unknown {
  const name = running.strings[key];
  const { replay } = render;
  if (replay && replay.reads[0] === holder && replay.reads[1] === key) {
    const [, , value] = replay.reads.splice(0, 3);
    if (replay.reads.length > 0) return value;
    render.replay = undefined;
    render.remembers = render.waits?.given !== undefined;
    if (replay.isThrown) throw value;
    return value;
  }
  if (flags & ORDINARY && !render.remembers && !isGuarded(name) && !(name in Object.prototype)) {
    running.cleared[key] = era;
    return (holder as Record<string, unknown>)[name];
  }
  return member(holder, name, (flags & AS_KEY) !== 0);
}
