// The package's real runtime, driving the test binary where it would instantiate dtml.wasm.
// The build bundles this into ../../host.js, the module that the bindings import.
import { compile } from '../../../../npm/api.ts';
import { provideModule } from '../../../../npm/runtime/instance.ts';

export { imports } from '../../../../npm/runtime/imports.ts';

/** Stands in for `WebAssembly.Instance`: the "module" is the exports of the test binary. */
export class LinkedInstance {
  constructor(exports) {
    this.exports = exports;
  }
}

export function link(exports) {
  provideModule(() => exports);
}

export const evaluate = (source, data) => compile(source, { timeZone: 'UTC' }).evaluate(data);
export const renderAsync = (source, data) => compile(source).renderAsync(data);
