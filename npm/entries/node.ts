// The entry for Node.
import { provideModule } from '../runtime/instance.js';
import { loadModule } from './load/node.js';

provideModule(loadModule);

export * from '../api.js';
