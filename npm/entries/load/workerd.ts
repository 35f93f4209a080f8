// Gets the module as an import, since Cloudflare Workers cannot compile WebAssembly from bytes.
import module from 'wasm:import';

export function loadModule(): WebAssembly.Module {
  return module;
}
