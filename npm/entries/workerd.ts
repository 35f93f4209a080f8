// The entry for Cloudflare Workers.
import { provideModule } from '../runtime/instance.js';
import { loadModule } from './load/workerd.js';

provideModule(loadModule);

export * from '../api.js';
