// Plays runs: literals and insertions in a straight line, for one row of a loop or for many.
//
// This is a shortcut and decides nothing. At the first value that is not a short string or an
// everyday number it stops, and the module carries on from that insertion.
import { heap } from './memory.js';
import { append } from './output.js';
import { htmlQuote, isPrintedAlike } from './quote.js';
import { AS_KEY, ORDINARY, readName, replayLater } from './reads.js';
import { itemAt } from './sandbox.js';
import { render, running } from './state.js';
import { keep, recordCode, recordFlags, setLastNumber } from './values.js';

/** So that limits and streams are looked after, one call does only so much. */
const MOST_STEPS = 4096;
const LONGEST_STRING = 2048;

export interface Step {
  readonly literal: string;
  readonly quote: boolean;
  /** The key of the name, or -1 if the step is only a literal. */
  readonly name: number;
  /** The keys of the attributes that follow it. */
  readonly path: readonly number[];
}

const NOTHING: never[] = [];

export function define(index: number, address: number, length: number): void {
  const numbers = new Int32Array(heap().buffer, address >>> 0, length);
  const steps: Step[] = [];
  for (let at = 0; at < length; at += 3 + numbers[at + 2]) {
    const count = numbers[at + 2];
    steps.push({
      literal: numbers[at] < 0 ? '' : running.strings[numbers[at]],
      quote: numbers[at + 1] !== 0,
      name: count > 0 ? numbers[at + 3] : -1,
      path: count > 1 ? [...numbers.subarray(at + 4, at + 3 + count)] : NOTHING,
    });
  }
  running.runs[index] = steps;
}

/** The row after this one, if it is a record. Whatever else is there is the module's to deal with. */
function rowAt(list: unknown[], index: number): unknown {
  try {
    return render.remembers ? undefined : itemAt(list, index);
  } catch {
    return undefined;
  }
}

/**
 * Plays a run from and until the two steps in `span`, within `room` characters. Names are looked up
 * in the objects `a` to `d`. If `list` is given, `a` is a row, and those from `next` to `end` follow.
 *
 * Gives the step at which it stopped, and above its low byte how many rows it moved on.
 */
export function play(
  before: number,
  run: number,
  span: number,
  room: number,
  a: number,
  b: number,
  c: number,
  d: number,
  list: number,
  next: number,
  end: number,
): number {
  const { slots } = render;
  const steps = running.runs[run];
  const until = span & 255;
  const mostRows = list < 0 ? 0 : Math.min(end - next, MOST_STEPS / steps.length);
  let row = slots[a >> 2] as object;
  let rowFlags = a;
  let rows = 0;
  const lead = before < 0 ? '' : running.strings[before];
  let text = lead;
  let growth = 0;
  let at = span >> 8;
  // A record from outside the loop, which every row is likely to go through.
  let shared: unknown;
  let sharedFlags = -1;
  // What the present step has read, which the module must not cause to be read again.
  let root = row;
  let between: object[] = NOTHING;
  let holder = row;
  let key = -1;
  let value: unknown;
  let isThrown = false;
  let depth = 0;
  try {
    playing: for (;;) {
      for (; at < steps.length; at++) {
        const step = steps[at];
        text += step.literal;
        key = -1;
        if (at === until) break playing;
        if (step.name < 0) continue;
        if (text.length > room) break playing;
        key = step.name;
        holder = row;
        value = readName(holder, key, rowFlags);
        for (let level = 1; value === undefined; level++) {
          const outer = level === 1 ? b : level === 2 ? c : level === 3 ? d : -1;
          if (outer < 0) break playing;
          holder = slots[outer >> 2] as object;
          value = readName(holder, key, outer);
        }
        const { path } = step;
        while (depth < path.length) {
          const flags = value === shared ? sharedFlags : recordFlags(value);
          if (flags < 0) break playing;
          if (depth === 0 && holder !== row) {
            shared = value;
            sharedFlags = flags;
          }
          if (depth === 0) root = holder;
          else if (depth === 1) between = [holder];
          else between.push(holder);
          holder = value as object;
          key = path[depth++];
          value = readName(holder, key, flags);
        }
        if (typeof value === 'string' && value.length <= LONGEST_STRING) {
          const quoted = step.quote ? htmlQuote(value) : value;
          growth += quoted.length - value.length;
          text += quoted;
        } else if (typeof value === 'number' && isPrintedAlike(value)) {
          text += `${value}`;
        } else {
          break playing;
        }
        depth = 0;
      }
      key = -1;
      if (rows >= mostRows || text.length > room || growth > MOST_STEPS) break;
      const following = rowAt(slots[list] as unknown[], next + rows);
      const flags = recordFlags(following);
      if (flags < 0) break;
      row = following as object;
      rowFlags = (a & AS_KEY) | (flags & ORDINARY);
      rows++;
      at = 0;
    }
  } catch (error) {
    value = error;
    isThrown = true;
  }
  if (key >= 0 && (value !== undefined || isThrown || depth > 0)) {
    const found =
      depth === 0 ? [holder, value] : [root, ...between.slice(0, depth - 1), holder, value];
    const keys = [steps[at].name, ...steps[at].path].slice(0, depth + 1);
    replayLater(
      keys.flatMap((each, level) => [found[level], each, found[level + 1]]),
      isThrown,
    );
  }
  append(text, (rows * steps.length + at) * 2 + (growth >> 1));
  render.work += growth >> 1;
  if (rows > 0) keep(row, -1, recordCode(rowFlags));
  setLastNumber(text.length - lead.length);
  return (rows << 8) | at;
}
