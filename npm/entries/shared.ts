// What the CommonJS entries share, so that they have one runtime as the ES modules do.
import { provideModule } from '../runtime/instance.js';

export * as api from '../api.js';
export const instance = { provideModule };
