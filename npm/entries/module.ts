// The type of `dtml/dtml.wasm` where a platform imports it as a module, as Workers do.
declare const module: WebAssembly.Module;

export default module;
