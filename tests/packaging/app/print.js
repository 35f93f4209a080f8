// The scenario as a program.
import { scenario } from './scenario.js';

scenario().then((result) => console.log(JSON.stringify(result)));
