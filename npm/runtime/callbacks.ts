// Parts of a running template that a host function can use: its namespace, and its functions.
import type { Namespace } from '../marks.js';
import { GET_NAME, HAS_NAME } from './abi.js';
import type { Render } from './render.js';

export function namespaceOf(render: Render): Namespace {
  const get = (name: string) => render.serve(GET_NAME, [name]);
  const has = (name: string) => render.serve(HAS_NAME, [name]) === true;
  render.hasLent = true;
  render.namespace ??= new Proxy(Object.create(null), {
    get(_, name) {
      // `await` looks for a `then` on every object.
      if (typeof name !== 'string' || name === 'then') return undefined;
      return name === 'get' ? get : name === 'has' ? has : get(name);
    },
    has: (_, name) => typeof name === 'string' && has(name),
    set: () => false,
  });
  return render.namespace as Namespace;
}

/** A lambda or a built-in function as a JavaScript function. */
export function callback(render: Render, number: number): (...args: unknown[]) => unknown {
  render.hasLent = true;
  return (...args) => render.serve(number, args);
}
