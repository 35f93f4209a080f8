// Plays runs: literals, insertions, conditions, loops, scopes and templates, for as long as their
// values are plain.
//
// This is a shortcut and decides nothing. At the first value that is not a short string, an everyday
// number, a record or an array it stops, and the module carries on from that step.
import { words } from '../memory.js';
import { append } from '../output.js';
import { render, running, stack } from '../state.js';
import { describe, describeThrown, keep, recordCode } from '../values.js';
import { callTemplate, control, LEFT, STOPPED } from './control.js';
import { print } from './print.js';
import { Scene } from './scene.js';
import { HAS_MEMBERS, readScopes, type Scope } from './scopes.js';
import { Action } from './steps.js';
import { evaluate } from './terms.js';

const HEADER = 6;

/**
 * Writes the literal `before`, plays a run from step `from` within about `room` characters, and
 * gives the number of those.
 *
 * The numbers at `address` are: how many there are; whether the scopes are all of the namespace;
 * `classic`; how many templates may be opened; a free slot; one unused; and then the scopes.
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
  const [isWhole, isClassic] = [cue[start + 1] !== 0, cue[start + 2] !== 0];
  const scene = new Scene(running.runs[run], from, base, isWhole, isClassic, cue[start + 3]);
  const slot = cue[start + 4];

  const lead = before < 0 ? '' : running.keys[before].text;
  const text = perform(scene, lead, room);
  append(text, scene.played * 2 + scene.growth);
  for (let scope = scene.top; scope !== base; scope = scope.outer ?? base) {
    if (scope.list) stack.push(scope.item, scope.index);
    stack.push(scope.end, scope.list ?? scope.value, scope.step);
  }
  const code = base.moved > 0 ? describeItem(base, slot) : 0;

  // A getter may have made the memory grow.
  const outcome = words();
  outcome[start] = scene.at;
  outcome[start + 1] = scene.hasLeft ? 1 : 0;
  outcome[start + 2] = scene.played + scene.work + scene.growth + render.work;
  outcome[start + 3] = base.moved;
  outcome[start + 4] = code;
  outcome[start + 5] = scene.opened;
  render.work = 0;
  return text.length - lead.length;
}

function describeItem({ item, flags }: Scope, slot: number): number {
  try {
    return flags & HAS_MEMBERS ? keep(item, slot, recordCode(flags)) : describe(item, slot);
  } catch (error) {
    return describeThrown(error, slot);
  }
}

/** Goes through the steps, and gives `text` with all that they write. */
function perform(scene: Scene, lead: string, room: number): string {
  let text = lead;
  let { at } = scene;
  let value: unknown;
  try {
    while (text.length <= room) {
      const step = scene.steps[at];
      scene.begin();
      value = undefined;
      value = evaluate(step, scene);
      const isInsertion = step.action <= Action.Digits;
      const piece = isInsertion ? print(step, value, scene) : undefined;
      if (piece !== undefined) {
        if (step.seen !== value) text += step.literal;
        text += piece;
        at++;
        continue;
      }
      const next = (isInsertion ? callTemplate : control)(step, at, value, scene);
      scene.hasLeft = next === LEFT;
      if (next === STOPPED) scene.handOver(value, false);
      if (next < 0) break;
      text += step.literal;
      at = next;
    }
  } catch (error) {
    // The module will meet by itself an error that no read threw.
    const isRead = value === undefined && scene.holder !== undefined;
    scene.handOver(isRead ? error : value, isRead);
  }
  scene.at = at;
  scene.end();
  return text + scene.steps[at].literal;
}
