// The entry for browsers, bundlers, Bun and Deno.
import { provideModule } from '../runtime/instance.js';
import { loadModule } from './load/inline.js';

provideModule(loadModule);

export * from '../api.js';
