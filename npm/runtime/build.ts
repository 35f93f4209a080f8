// Makes JavaScript values out of the module's, in the order of `Make` in crates/dtml-wasm.
import { callback, namespaceOf } from './callbacks.js';
import { heap, readText } from './memory.js';
import { render, take } from './state.js';
import { Method } from './values.js';

function pairs(count: number): [unknown, unknown][] {
  const flat = take(count * 2);
  return Array.from({ length: count }, (_, index) => [flat[index * 2], flat[index * 2 + 1]]);
}

function fromSlot(slot: number): unknown {
  const value = render.slots[slot];
  return Method.is(value) ? value.fn : value;
}

function error(): Error {
  const [name, message] = take(2) as string[];
  return Object.assign(new Error(message), { name });
}

export const FROM_NUMBER: readonly ((number: number) => unknown)[] = [
  () => null,
  (flag) => flag !== 0,
  (number) => number,
  (millis) => new Date(millis),
  fromSlot,
  () => namespaceOf(render),
  (number) => callback(render, number),
  take,
  (count) => new Set(take(count)),
  // This defines properties, so a key `__proto__` stays a key.
  (count) => Object.fromEntries(pairs(count)),
  (count) => new Map(pairs(count)),
  error,
];

/** These follow on from `FROM_NUMBER`. */
export const FROM_MEMORY: readonly ((address: number, length: number) => unknown)[] = [
  readText,
  (address, length) => heap().slice(address >>> 0, (address >>> 0) + length),
  (address, length) => BigInt(readText(address, length)),
];
