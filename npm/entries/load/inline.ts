// Gets the module from text inside the script, which no bundler or permission can get in the way of.
import base64 from 'wasm:base64';

function decode(text: string): Uint8Array<ArrayBuffer> {
  const { fromBase64 } = Uint8Array as { fromBase64?: typeof decode };
  if (fromBase64) return fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

export function loadModule(): WebAssembly.Module {
  return new WebAssembly.Module(decode(base64));
}
