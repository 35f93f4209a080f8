// The forms in which the build hands a WebAssembly module to the files in this folder.

declare module 'wasm:base64' {
  const text: string;
  export default text;
}

declare module 'wasm:url' {
  const url: URL;
  export default url;
}

declare module 'wasm:import*' {
  const module: WebAssembly.Module;
  export default module;
}
