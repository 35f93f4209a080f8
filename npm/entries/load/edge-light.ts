// Gets the module as an import, spelled as Vercel's edge runtime wants it.
import module from 'wasm:import?module';

export function loadModule(): WebAssembly.Module {
  return module;
}
