// Plays runs: literals, insertions, conditions, loops, scopes and templates, for as long as their
// values are plain.
//
// This is a shortcut and decides nothing. At the first value that is not a short string, an everyday
// number, a record or an array it stops, and the module carries on from that step.
import { words } from '../memory.js';
import { append } from '../output.js';
import { render, running, stack } from '../state.js';
import { describe, describeThrown, keep, recordCode } from '../values.js';
import { close, control, LEFT, STOPPED } from './control.js';
import { evaluate } from './evaluate.js';
import { complete, findInnermost, follow } from './names.js';
import { print, printPlain } from './print.js';
import { Scene } from './scene.js';
import { HAS_MEMBERS, readScopes, type Scope } from './scopes.js';
import { Action } from './steps.js';
import { ARGUMENT } from './templates.js';

const HEADER = 6;

/**
 * Writes the literal `before`, plays a run from step `from` within about `room` characters, and
 * gives the number of those.
 *
 * The numbers at `address` are: how many there are; whether the scopes are all of the namespace;
 * `classic`; how many templates may be opened; a free slot; about how many steps to stop after; and
 * then the scopes.
 *
 * They become: the step at which it stopped; whether that has jumped out of the run; the steps to
 * charge; how many items the module's innermost loop moved on; the code of the last, which is in the
 * free slot; and how many scopes and templates are left open. Those are on the stack.
 */
export function play(
  before: number,
  run: number,
  from: number,
  room: number,
  address: number,
): number {
  const start = address >>> 2;
  const cue = words();
  const base = readScopes(cue, start + HEADER, start + cue[start]);
  const isWhole = cue[start + 1] !== 0;
  const isClassic = cue[start + 2] !== 0;
  const scene = new Scene(
    running.runs[run],
    from,
    base,
    isWhole,
    isClassic,
    cue[start + 3],
    cue[start + 5],
  );
  const slot = cue[start + 4];

  const lead = before < 0 ? '' : running.keys[before].text;
  const text = perform(scene, lead, room);
  append(text, scene.played * 2 + scene.growth);
  const opened = scene.top === base && !scene.call ? 0 : pushOpened(scene);
  const code = base.moved > 0 ? describeItem(base, slot) : 0;

  // A getter may have made the memory grow.
  const outcome = words();
  outcome[start] = scene.at;
  outcome[start + 1] = scene.hasLeft ? 1 : 0;
  outcome[start + 2] = scene.played + scene.work + scene.growth + render.work;
  outcome[start + 3] = base.moved;
  outcome[start + 4] = code;
  outcome[start + 5] = opened;
  render.work = 0;
  return text.length - lead.length;
}

/** Pushes the scopes and templates that the play is still in, innermost first, and counts them. */
function pushOpened(scene: Scene): number {
  let { top: scope, call } = scene;
  for (let count = 0; ; count++) {
    if (call?.scope === scope) {
      stack.push(0, call.template, call.step);
      call = call.outer;
    } else if (scope.step >= 0) {
      // The module takes a loop's item and index, or an argument's name, if there is an end.
      const isArgument = scope.step === ARGUMENT;
      if (isArgument || scope.list) stack.push(isArgument ? scope.name : scope.item, scope.index);
      stack.push(isArgument ? 1 : scope.end, scope.value, scope.step);
      scope = scope.outer as Scope;
    } else {
      return count;
    }
  }
}

function describeItem({ item, flags }: Scope, slot: number): number {
  try {
    return flags & HAS_MEMBERS ? keep(item, slot, recordCode(flags)) : describe(item, slot);
  } catch (error) {
    return describeThrown(error, slot);
  }
}

/** Goes through the steps, and gives `lead` with all that they write. */
function perform(scene: Scene, lead: string, room: number): string {
  let text = lead;
  let { at } = scene;
  let value: unknown;
  // What is to be written before the present step's value.
  let { literal } = scene.steps[at];
  try {
    while (text.length + literal.text.length <= room) {
      const step = scene.steps[at];
      const { action, only } = step;
      let piece: string | undefined;
      scene.played++;
      value = undefined;
      if (only) {
        // The commonest step of all inserts a string or a number of the innermost scope's.
        value = findInnermost(only, scene.top);
        if (action <= Action.Quote) piece = printPlain(action, value, scene);
        if (piece === undefined) value = complete(only, value, scene);
      } else if (step.isPath) {
        value = follow(step.terms, scene);
      } else {
        value = step.terms.length === 0 || evaluate(step.terms, scene);
      }
      if (piece === undefined && action <= Action.Digits && value !== scene.template) {
        if (typeof value === 'string' && value === step.seen && literal === step.seenAfter) {
          text += step.written;
          literal = scene.steps[++at].literal;
          continue;
        }
        piece = print(step, value, scene);
        if (piece !== undefined && !scene.varies) scene.keep(step, literal, value, piece);
      }
      if (piece !== undefined) {
        text += literal.text;
        text += piece;
        literal = scene.steps[++at].literal;
        continue;
      }
      const next =
        action === Action.Close ? close(step, at, scene) : control(step, at, value, scene);
      if (next < 0) {
        scene.hasLeft = next === LEFT;
        if (next === STOPPED) scene.handOver(value, false);
        break;
      }
      at = next;
      literal = scene.steps[at].literal.after(literal);
    }
  } catch (error) {
    scene.fail(scene.steps[at], value, error);
  }
  scene.at = at;
  scene.end();
  return text + literal.text;
}
