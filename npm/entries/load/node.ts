// Gets the module from the file beside the script, which starts faster than decoding text.
import { createRequire } from 'node:module';
import url from 'wasm:url';

export function loadModule(): WebAssembly.Module {
  // An `import` of node:fs would also load its promise and stream APIs, for milliseconds.
  const fs: typeof import('node:fs') = createRequire(url)('node:fs');
  return new WebAssembly.Module(fs.readFileSync(url));
}
