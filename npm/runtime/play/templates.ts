// The templates that a play inserts, by name or by a call with keywords.
import { hasBrand, RENDERS_AS, TEMPLATE } from '../../brands.js';
import type { Template } from '../../template.js';
import { running } from '../state.js';
import { isPlainValue } from './plain.js';
import type { Call, Scene } from './scene.js';
import { Scope } from './scopes.js';
import type { Step } from './steps.js';

/** Stands for `_` among an expression's values. */
export const NAMESPACE: unique symbol = Symbol();

/** In place of a step, for the scope of a keyword argument. No run is this long. */
export const ARGUMENT = 1 << 16;

/** The steps of `value`, if it is a template that brings nothing to the namespace. */
export function stepsOf(value: unknown, scene: Scene): Step[] | undefined {
  if (value === scene.template) return scene.templateSteps;
  if (typeof value !== 'object' || value === null) return undefined;
  if (!hasBrand(value, TEMPLATE) || RENDERS_AS in value) return undefined;
  const { unit, defaults, client } = (value as Template).binding;
  return defaults || client ? undefined : running.stepsOf(unit);
}

/** The namespace for a call of a template, if that is the caller's with the keywords on top. */
export function scopesFor(args: unknown[], names: string[], scene: Scene): Scope | undefined {
  const first = args.length - names.length;
  if (first > 0 && !(first === 2 && args[0] === null && args[1] === NAMESPACE)) return undefined;
  let scope = scene.top;
  for (let at = first; at < args.length; at++) {
    if (!isPlainValue(args[at])) return undefined;
    scope = new Scope(scope, 0, ARGUMENT, names[at - first], args[at]);
  }
  return scope;
}

/** Enters the template that the step at `at` inserts, unless that is the module's to do. */
export function enter(step: Step, at: number, template: unknown, scene: Scene): boolean {
  const { top: scope, opened, steps: caller, call: outer } = scene;
  const inner = step.only ? scope : scene.passed;
  const steps = inner && stepsOf(template, scene);
  if (!inner || !steps || !scene.canCall()) return false;
  scene.call = { template, caller, step: at, scope, opened, outer };
  scene.template = template;
  scene.steps = scene.templateSteps = steps;
  scene.top = inner;
  for (let each = inner; each !== scope; each = each.outer as Scope) scene.opened++;
  scene.calls++;
  scene.work += 4;
  return true;
}

/** Goes back to the caller, and gives its next step. */
export function leave({ caller, step, scope, opened, outer }: Call, scene: Scene): number {
  scene.call = outer;
  scene.steps = caller;
  scene.top = scope;
  scene.opened = opened;
  scene.calls--;
  return step + 1;
}
