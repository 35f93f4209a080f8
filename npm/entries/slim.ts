// `dtml/slim`: the whole API without the WebAssembly module, which the caller supplies.
import { provideModule } from '../runtime/instance.js';

export * from '../api.js';

/** The file `dtml/dtml.wasm`: compiled, as bytes, as a response, or as a URL to fetch. */
export type WasmSource = WebAssembly.Module | BufferSource | Response | URL | string;

/** Supplies the module at once. Call this or `init` before the first template is compiled. */
export function initSync(source: WebAssembly.Module | BufferSource): void {
  const module = source instanceof WebAssembly.Module ? source : new WebAssembly.Module(source);
  provideModule(() => module);
}

/** Fetches and compiles the module as far as `source` needs that, without blocking. */
export async function init(source: WasmSource | PromiseLike<WasmSource>): Promise<void> {
  const given = await source;
  const found = typeof given === 'string' || given instanceof URL ? await fetch(given) : given;
  initSync(found instanceof WebAssembly.Module ? found : await compileModule(found));
}

async function compileModule(source: BufferSource | Response): Promise<WebAssembly.Module> {
  if (!(source instanceof Response)) return WebAssembly.compile(source);
  if (!source.ok) throw new Error(`Cannot load dtml.wasm: ${source.url} answered ${source.status}`);
  // Compiling while downloading is allowed only when the server names the type.
  return source.headers.get('content-type') === 'application/wasm' && WebAssembly.compileStreaming
    ? WebAssembly.compileStreaming(source)
    : WebAssembly.compile(await source.arrayBuffer());
}
