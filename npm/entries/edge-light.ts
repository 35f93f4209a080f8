// The entry for Vercel's edge runtime.
import { provideModule } from '../runtime/instance.js';
import { loadModule } from './load/edge-light.js';

provideModule(loadModule);

export * from '../api.js';
