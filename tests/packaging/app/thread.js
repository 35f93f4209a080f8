// The scenario as a Web Worker.
import { scenario } from './scenario.js';

scenario().then((result) => postMessage(result));
