// Plays runs: literals, insertions and conditions in a row, for one row of a loop or for many.
//
// This is a shortcut and decides nothing. At the first value that is not a short string or an
// everyday number it stops, and the module carries on from that step.
import { append } from './output.js';
import { htmlQuote, isPrintedAlike } from './quote.js';
import { ORDINARY } from './reads.js';
import { Scene } from './scene.js';
import { render, running } from './state.js';
import { CALL, JUMP_IF, JUMP_UNLESS, NOTHING, QUOTE, splice } from './steps.js';
import { evaluate, LONGEST_STRING, truth } from './terms.js';

/** So that limits and streams are looked after, one call does only so much. */
const MOST_STEPS = 4096;
const LONGEST_KEPT = 96;
const MOST_UNCHARGED = 256;

/**
 * Plays a run from and until the two steps in `span`, within `room` characters, in the `Scene` that
 * `a` to `end` describe. If `inner` is given, it is the run of the template that the step before the
 * first inserts, for as long as that step finds the value in slot `callee`, or with -1 finds nothing.
 *
 * Leaves the last row in slot `into`. Gives, from the lowest bit: the step at which it stopped (8
 * bits); whether there is work to charge, that row is ordinary, and that step has jumped out of the
 * run; how many rows it moved on (13 bits); and the characters written.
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
  index: number,
  end: number,
  inner: number,
  callee: number,
  into: number,
): number {
  const { slots } = render;
  const { runs } = running;
  const until = span & 255;
  let at = span >> 8;
  const steps = inner < 0 ? runs[run] : splice(runs[run], at - 1, runs[inner]);
  const rows = list < 0 ? undefined : (slots[list] as unknown[]);
  const scene = new Scene(slots, a, b, c, d, rows, index, end);
  const lead = before < 0 ? '' : running.strings[before];
  let text = lead;
  let played = 0;
  let growth = 0;
  let hasKept = false;
  let hasLeft = false;
  try {
    playing: for (;;) {
      for (; at < steps.length; at++) {
        const step = steps[at];
        const { action, name, literal } = step;
        scene.noted = 0;
        scene.varies = false;
        played++;
        if (at >= until || text.length > room) break playing;
        if (action === NOTHING) {
          text += literal;
          continue;
        }
        const value =
          name >= 0
            ? scene.find(name)
            : step.terms.length === 0 || evaluate(step.terms, scene, action < JUMP_UNLESS);
        if (action < JUMP_UNLESS) {
          if (typeof value === 'string' && value.length <= LONGEST_STRING) {
            const isRepeated = !scene.varies && scene.rows > 0;
            if (isRepeated && value.length + literal.length <= LONGEST_KEPT) {
              if (value !== step.seen) step.keep(value);
              hasKept = true;
              text += step.written;
            } else {
              const quoted = action === QUOTE ? htmlQuote(value) : value;
              growth += quoted.length - value.length;
              text += literal;
              text += quoted;
            }
            continue;
          }
          if (typeof value === 'number' && isPrintedAlike(value)) {
            text += literal;
            text += `${value}`;
            continue;
          }
        } else if (action === CALL) {
          if (value === (callee < 0 ? undefined : slots[callee])) {
            text += literal;
            continue;
          }
        } else {
          const holds = Array.isArray(value) ? value.length > 0 : truth(value);
          if (holds !== undefined) {
            const jumps = holds === (action === JUMP_IF);
            hasLeft = jumps && step.skip < 0;
            if (hasLeft) break playing;
            text += literal;
            if (jumps) at += step.skip;
            continue;
          }
        }
        if (name >= 0 && value !== undefined) scene.note(value);
        scene.handOver(false);
        break playing;
      }
      if (played + growth + scene.work >= MOST_STEPS || !scene.advance()) break;
      at = 0;
    }
  } catch (error) {
    // The module will meet by itself an error that no read threw.
    const isRead = scene.key >= 0;
    if (isRead) scene.note(error);
    scene.handOver(isRead);
  }
  if (hasKept) for (const step of steps) step.forget();
  if (at < steps.length) text += steps[at].literal;
  append(text, played * 2 + (growth >> 1));
  render.work += played + scene.work + (growth >> 1);
  slots[into] = scene.row;
  const marks =
    (render.work > MOST_UNCHARGED ? 1 : 0) | (scene.flags & ORDINARY) | (hasLeft ? 4 : 0);
  return (text.length - lead.length) * 2 ** 24 + ((scene.rows << 11) | (marks << 8) | at);
}
