// Plays runs: literals, insertions, conditions and loops, for as long as their values are plain.
//
// This is a shortcut and decides nothing. At the first value that is not a short string, an everyday
// number or an array of records or strings it stops, and the module carries on from that step.
import { append } from './output.js';
import { htmlQuote, isPrintedAlike } from './quote.js';
import { Loop, Scene } from './scene.js';
import { render, running, stack } from './state.js';
import { Action, BY_NAME, splice } from './steps.js';
import { evaluate, LONGEST_STRING, truth } from './terms.js';

/** So that limits and streams are looked after, one call does only so much. */
const MOST_STEPS = 4096;
const MOST_OPENED = 7;
const LONGEST_KEPT = 96;
const MOST_UNCHARGED = 256;

/** The bit of `span` that says that the namespace has nothing but the records given. */
const IS_WHOLE = 1 << 16;

/** The beginnings that leave a URL with no scheme, or one that crates/dtml/src/escape/url.rs allows. */
const SAFE_URL = /^(?:https?:|mailto:|tel:|[\w.-]*[/?#]|[^:]*$)/;

/**
 * Plays a run from and until the two steps in `span`, within `room` characters. Names are looked up
 * in `a` to `d`. `index` is that of the innermost loop's item, or -1; with a `list`, that item is `a`
 * and those before `end` follow. If `inner` is given, it is the run of the template that the step
 * before the first inserts, as long as that step finds the value in slot `callee`, or with -1 nothing.
 *
 * Gives, from the lowest bit: the step at which it stopped (8 bits); whether there is work to charge,
 * and whether that step has jumped out of the run; how many loops it leaves open (3 bits); how many
 * items it moved on (13 bits); and the characters written. The stack has, from the top: the item, if
 * it moved; then of each open loop, the outermost first, its step, its index, its list and its item.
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
): number {
  const { slots } = render;
  const { runs } = running;
  const until = span & 255;
  let at = (span >> 8) & 255;
  const steps = inner < 0 ? runs[run] : splice(runs[run], at - 1, runs[inner]);
  const rows = list < 0 ? undefined : (slots[list] as unknown[]);
  const base = new Loop(rows, index, end, slots[a >> 2] as object, a, undefined, -1, -1);
  const scene = new Scene(base, b, c, d);
  const lead = before < 0 ? '' : running.strings[before];
  let text = lead;
  let played = 0;
  let growth = 0;
  let opened = 0;
  let hasKept = false;
  let hasLeft = false;
  try {
    for (; at < until && text.length <= room; at++) {
      const step = steps[at];
      const { action, name, literal } = step;
      played++;
      if (action === Action.Nothing) {
        text += literal;
        continue;
      }
      if (action === Action.Close) {
        const { loop } = scene;
        if (loop.outer && loop.index + 1 >= loop.end) {
          scene.loop = loop.outer;
          opened--;
        } else if (played + growth + scene.work < MOST_STEPS && loop.advance()) {
          at += step.skip;
          scene.work++;
        } else {
          break;
        }
        text += literal;
        continue;
      }

      scene.noted = 0;
      scene.varies = false;
      const isInsertion = action <= Action.Link;
      const value =
        name >= 0
          ? scene.find(name)
          : step.terms.length === 0 || evaluate(step.terms, scene, isInsertion);
      if (isInsertion) {
        if (typeof value === 'string') {
          if (value.length <= LONGEST_STRING && (action !== Action.Link || SAFE_URL.test(value))) {
            const isRepeated = !scene.varies && scene.loop.moved > 1;
            if (isRepeated && value.length + literal.length <= LONGEST_KEPT) {
              if (value !== step.seen) step.keep(value);
              hasKept = true;
              text += step.written;
            } else {
              const quoted = action === Action.Insert ? value : htmlQuote(value);
              growth += quoted.length - value.length;
              text += literal;
              text += quoted;
            }
            continue;
          }
        } else if (typeof value === 'number' && isPrintedAlike(value)) {
          text += literal;
          text += `${value}`;
          continue;
        }
      } else if (action === Action.Call) {
        if (value === (callee < 0 ? undefined : slots[callee])) {
          text += literal;
          continue;
        }
      } else {
        let holds = Array.isArray(value) ? value.length > 0 : truth(value);
        if (action === Action.Open) {
          if (!Array.isArray(value)) holds = undefined;
          else if (holds && opened < MOST_OPENED && scene.open(value, step, at)) opened++;
          else if (holds) holds = undefined;
        } else if (value === undefined && step.flags & BY_NAME && span & IS_WHOLE) {
          if (name >= 0 && scene.isUnknown(name)) holds = false;
        }
        if (holds !== undefined) {
          const jumps = holds === (action === Action.JumpIf);
          hasLeft = jumps && step.skip < 0;
          if (hasLeft) break;
          text += literal;
          if (jumps) at += step.skip;
          continue;
        }
      }
      if (name >= 0 && value !== undefined) scene.note(value);
      scene.handOver(false);
      break;
    }
  } catch (error) {
    // The module will meet by itself an error that no read threw.
    const isRead = scene.key >= 0;
    scene.note(error);
    scene.handOver(isRead);
  }
  if (hasKept) for (const step of steps) step.forget();
  if (at < steps.length) text += steps[at].literal;
  append(text, played * 2 + (growth >> 1));
  render.work += played + scene.work + (growth >> 1);
  for (let { loop } = scene; loop.outer; loop = loop.outer) {
    stack.push(loop.item, loop.list, loop.index, loop.step);
  }
  if (base.moved > 0) stack.push(base.item);
  const marks = (render.work > MOST_UNCHARGED ? 1 : 0) | (hasLeft ? 2 : 0) | (opened << 2);
  return (text.length - lead.length) * 2 ** 26 + ((base.moved << 13) | (marks << 8) | at);
}
