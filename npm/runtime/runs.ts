// Plays runs: literals and insertions in a straight line, for one row of a loop or for many.
//
// This is a shortcut and decides nothing. At the first value that is not a short string or an
// everyday number it stops, and the module carries on from that insertion.
import { append } from './output.js';
import { htmlQuote, isPrintedAlike } from './quote.js';
import { AS_KEY, ORDINARY, readName, replayLater } from './reads.js';
import { itemAt } from './sandbox.js';
import { render, running } from './state.js';
import { NOTHING, splice } from './steps.js';
import { recordFlags } from './values.js';

/** So that limits and streams are looked after, one call does only so much. */
const MOST_STEPS = 4096;
const LONGEST_STRING = 2048;
const LONGEST_KEPT = 96;
const MOST_UNCHARGED = 256;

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
 * If `inner` is given, it is the run of the template that the step before the first inserts, for as
 * long as that step finds the value in slot `callee`, or with -1 finds nothing.
 *
 * Leaves the last row in slot `into`. Gives, from the lowest bit: the step at which it stopped (8
 * bits), whether there is work to charge, whether that row is ordinary, how many rows it moved on
 * (14 bits), and the characters written.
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
  inner: number,
  callee: number,
  into: number,
): number {
  const { slots } = render;
  const { runs } = running;
  let at = span >> 8;
  const steps = inner < 0 ? runs[run] : splice(runs[run], at - 1, runs[inner]);
  const until = span & 255;
  const mostRows = list < 0 ? 0 : Math.min(end - next, MOST_STEPS / steps.length);
  let row = slots[a >> 2] as object;
  let rowFlags = a;
  let rows = 0;
  const lead = before < 0 ? '' : running.strings[before];
  let text = lead;
  let growth = 0;
  let hasKept = false;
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
        key = -1;
        if (at === until) break playing;
        if (step.name < 0) {
          text += step.literal;
          continue;
        }
        if (text.length > room) break playing;
        key = step.name;
        holder = row;
        value = readName(holder, key, rowFlags);
        for (let level = 1; value === undefined; level++) {
          const outer = level === 1 ? b : level === 2 ? c : level === 3 ? d : -1;
          if (outer < 0) break;
          holder = slots[outer >> 2] as object;
          value = readName(holder, key, outer);
        }
        if (step.isCall) {
          if (value !== (callee < 0 ? undefined : slots[callee])) break playing;
          text += step.literal;
          continue;
        }
        const isOuter = holder !== row;
        const { path } = step;
        while (depth < path.length) {
          const flags = value === shared ? sharedFlags : recordFlags(value);
          if (flags < 0) break playing;
          if (depth === 0 && isOuter) {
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
          if (isOuter && rows > 0 && value.length + step.literal.length <= LONGEST_KEPT) {
            if (value !== step.seen) step.keep(value);
            hasKept = true;
            text += step.written;
          } else {
            const quoted = step.quote ? htmlQuote(value) : value;
            growth += quoted.length - value.length;
            text += step.literal;
            text += quoted;
          }
        } else if (typeof value === 'number' && isPrintedAlike(value)) {
          text += step.literal;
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
  if (hasKept) for (const step of steps) step.forget();
  if (at < steps.length) text += steps[at].literal;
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
  slots[into] = row;
  const marks = (rowFlags & ORDINARY ? 2 : 0) | (render.work > MOST_UNCHARGED ? 1 : 0);
  return (text.length - lead.length) * 2 ** 24 + ((rows << 10) | (marks << 8) | at);
}
