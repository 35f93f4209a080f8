// What JavaScript lends to tags and hides from templates. The core asks for these by name.
import { CACHE_SERVICES } from './cache/index.js';
import type { Render } from './render.js';

const SERVICES = new Map<string, (render: Render) => unknown>([
  ['formats', (render) => render.world.options.formats],
  ...CACHE_SERVICES,
]);

export function service(render: Render, name: string): unknown {
  return SERVICES.get(name)?.(render);
}
