// What the module's imports work on. A call into the module sets this up, and puts it back.
import type { Engine } from './instance.js';
import type { Render } from './render.js';

/** The instance that is running. */
export let running!: Engine;
/** The render that it is running, unless it is compiling. */
export let render!: Render;

/** Values on their way into the module, and out of it. */
export const stack: unknown[] = [];

export function activate(engine: Engine, current: Render): void {
  running = engine;
  render = current;
}

/** Takes the top `count` values off the stack. */
export function take(count: number): unknown[] {
  return stack.splice(stack.length - count);
}
