// The steps that print no value: conditions, loops and scopes.
import { AS_KEY } from '../reads.js';
import { recordFlags } from '../values.js';
import { truth } from './operators.js';
import { isPlainValue } from './plain.js';
import type { Scene } from './scene.js';
import { HAS_MEMBERS, IS_FIRST, IS_LOOP, Scope } from './scopes.js';
import { Action, type Step, TAKES_TEMPLATE } from './steps.js';
import { enter, leave } from './templates.js';

// In place of the next step: this one has jumped out of its run, or is the module's to do.
export const LEFT = -1;
export const STOPPED = -2;

/** Moves a loop on, or ends it if the play opened it. Gives the next step. */
export function close(step: Step, at: number, scene: Scene): number {
  const loop = scene.top;
  if (loop.step >= 0 && loop.index + 1 >= loop.end) {
    scene.close();
    return at + 1;
  }
  scene.work++;
  return scene.hasTime() && loop.advance() ? step.operand : STOPPED;
}

/** Does any other step, whose terms gave `value`. Gives the next step. */
export function control(step: Step, at: number, value: unknown, scene: Scene): number {
  switch (step.action) {
    case Action.JumpUnless:
    case Action.JumpIf: {
      const holds = truth(value, scene);
      if (holds === undefined) return STOPPED;
      return holds === (step.action === Action.JumpIf) ? step.operand : at + 1;
    }
    case Action.Leave:
      if (step.operand > scene.opened) return STOPPED;
      for (let count = step.operand; count > 0; count--) scene.close();
      return at + 1;
    case Action.Nothing:
      return at + 1;
    case Action.Stop:
      return scene.call && at + 1 === scene.steps.length ? leave(scene.call, scene) : STOPPED;
    case Action.Open:
    case Action.With:
    case Action.Bind:
      if (step.action === Action.Open && isEmptyList(value)) return step.operand;
      return scene.canOpen() && open(step, at, value, scene) ? at + 1 : STOPPED;
    default:
      return step.flags & TAKES_TEMPLATE && enter(step, at, value, scene) ? 0 : STOPPED;
  }
}

const isEmptyList = (value: unknown) =>
  value === null || (Array.isArray(value) && value.length === 0);

/** Opens the scope of an `in`, a `with` or a `let`, unless that is the module's to do. */
function open(step: Step, at: number, value: unknown, scene: Scene): boolean {
  const scope = new Scope(scene.top, step.flags & AS_KEY, at, step.name, value);
  if (step.action === Action.Open) {
    if (!Array.isArray(value)) return false;
    scope.flags |= IS_LOOP;
    scope.list = value;
    scope.end = value.length;
    scope.prefix = step.prefix;
    if (!scope.advance()) return false;
    scope.flags |= IS_FIRST;
    scene.work += 8;
  } else if (step.action === Action.With) {
    const flags = recordFlags(value);
    if (flags < 0) return false;
    scope.flags |= HAS_MEMBERS | flags;
    scope.item = value;
  } else if (scene.isFloat || !isPlainValue(value)) {
    return false;
  }
  scene.open(scope);
  return true;
}
