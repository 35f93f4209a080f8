// Answers to the module's less frequent questions, in the order of `Ask` in crates/dtml-wasm.
import { hasBrand, WITH_NAMESPACE } from '../brands.js';
import type { Template } from '../template.js';
import * as abi from './abi.js';
import { namespaceOf } from './callbacks.js';
import { endHold, flatten } from './output.js';
import { isThenable, settled, waits } from './promises.js';
import { AS_KEY, member, newEra } from './reads.js';
import { isEmpty, isPlain, keysOf } from './sandbox.js';
import { cursors } from './sequences.js';
import { service } from './services.js';
import { sortRows } from './sort.js';
import { render, running, stack, take } from './state.js';
import {
  describe,
  describeNumber,
  explain,
  isMapping,
  keep,
  last,
  lastCode,
  Method,
  templateOf,
} from './values.js';
import { intlZones, localZone } from './zones.js';

type Answer = (subject: number, operand: number, into: number) => number;

/** Listing and checking the keys of a large object is this slow. */
const STEPS_PER_KEY = 8;

const object = (slot: number) => render.slots[slot] as object;

/** Describes `holder[key]`, for a record and for a mapping. */
function describeMember(holder: object, key: string, asKey: boolean, into: number): number {
  return describe(member(holder, key, asKey), into, holder, key);
}

export function describeEntry(mapping: Map<unknown, unknown>, key: unknown, into: number): number {
  const given = render.waits?.given?.get(mapping)?.get(key);
  if (!given && !mapping.has(key)) return abi.MISSING;
  return describe(given ?? mapping.get(key), into, mapping, key);
}

/** Like `describe`, where `undefined` is `None` and not missing. */
export function describePresent(value: unknown, into: number, name: unknown): number {
  return describe(value, into, undefined, name) || keep(null, into, abi.NONE);
}

function keys(holder: object): unknown[] {
  const all = isMapping(holder) ? [...new Set(holder.keys())] : keysOf(holder);
  render.work += all.length * STEPS_PER_KEY;
  return all;
}

function isRecordOrMapping(value: object, into: number): boolean {
  return describe(value, into) !== abi.ITERABLE;
}

const entry: Answer = (subject, _, into) => {
  const [holder, key] = [object(subject), stack.pop()];
  if (isMapping(holder)) return describeEntry(holder, key, into);
  const isName = typeof key === 'string' || Number.isInteger(key);
  return isName ? describeMember(holder, String(key), true, into) : abi.MISSING;
};

const len: Answer = (subject, _, into) => {
  const holder = object(subject);
  if (holder instanceof Map || holder instanceof Set) return describe(holder.size, into);
  const count = isRecordOrMapping(holder, into) ? keys(holder).length : cursors().count(holder);
  return describe(count, into);
};

const isFalse: Answer = (subject, _, into) => {
  const holder = object(subject);
  return describe(isMapping(holder) ? holder.keys().next().done === true : isEmpty(holder), into);
};

/** An instance prints by its own `toString`; a plain object prints like a dict. */
const display: Answer = (subject, _, into) => {
  const holder = object(subject);
  const print = holder.toString;
  if (typeof print !== 'function' || isMapping(holder)) return abi.MISSING;
  const isUsual = isPlain(holder) ? !Object.hasOwn(holder, 'toString') : print === {}.toString;
  return isUsual ? abi.MISSING : describe(String(print.call(holder)), into);
};

const identity: Answer = (subject) => {
  const value = render.slots[subject];
  const key = Method.is(value) ? value.fn : value;
  render.identities ??= { objects: new WeakMap(), strings: new Map(), count: 0 };
  const { identities } = render;
  // Held weakly, since a template can ask about any number of objects that it does not keep.
  const known = (typeof key === 'string' ? identities.strings : identities.objects) as Map<
    unknown,
    number
  >;
  if (!known.has(key)) known.set(key, identities.count++);
  return abi.sized(abi.INT, known.get(key) as number);
};

const call: Answer = (subject, count, into) => {
  const { fn, holder, name } = render.slots[subject] as Method;
  const args = take(count);
  if (hasBrand(fn, WITH_NAMESPACE)) args.unshift(namespaceOf(render));
  newEra();
  const result = Reflect.apply(fn, holder, args);
  if (!isThenable(result)) return describePresent(result, into, name);
  waits().call = [result, `${String(name ?? 'function')}()`];
  return callResult(0, 0, into);
};

const callResult: Answer = (_, __, into) => {
  const [promise, label] = waits().call ?? [];
  return describePresent(promise, into, label);
};

const resolve: Answer = (key, load, into) => {
  const name = running.keys[key].text;
  const { options, library } = render.world;
  const { globals } = options;
  if (globals) {
    const code = isMapping(globals)
      ? describeEntry(globals, name, into)
      : describeMember(globals, name, true, into);
    if (code !== abi.MISSING) return code;
  }
  const found = render.waits?.given?.get(library)?.get(name) ?? library.find(name, load !== 0);
  if (!isThenable(found)) return describe(found, into);
  // A failed load is not cached, so the render keeps hold of the attempt that it waits for.
  waits().remember(library, name, found);
  return describe(settled(found, name), into);
};

const knownNames: Answer = (_, __, into) => {
  const { options, library } = render.world;
  return describe([...Object.keys(options.globals ?? {}), ...library.names()], into);
};

const held: Answer = (_, __, into) => describe(flatten(endHold()), into);

const now: Answer = (_, __, into) => {
  const { now: clock = Date.now } = render.world.options;
  return describeNumber(Number(typeof clock === 'function' ? clock() : clock), abi.FLOAT, into);
};

const timeZone: Answer = (_, __, into) => describe(localZone(render.world.options), into);

const zoneOffset: Answer = (_, __, into) => {
  const [seconds, zone] = take(2) as [number, string];
  return describe((render.world.options.zones ?? intlZones).offset(zone, seconds), into);
};

const part: Answer = (subject, which, into) => {
  const value = render.slots[subject];
  if (which >= 2) return describe(explain(value)[which - 2], into);
  const { defaults, client } = (templateOf(value as object) as Template).binding;
  return describe(which === 0 ? defaults : client, into);
};

/** The operand holds the key of a name, then a bit for `reverse` and one for `AS_KEY`. */
const sorted: Answer = (subject, operand, into) => {
  const list = render.slots[subject] as unknown[];
  return describe(
    sortRows(list, running.keys[operand >> 2], operand & AS_KEY, (operand & 2) !== 0),
    into,
  );
};

export const ANSWERS: readonly Answer[] = [
  (_, __, into) => keep(last, into, lastCode),
  (_, __, into) => describe(stack.pop(), into),
  entry,
  (subject, _, into) => describe(keys(object(subject)), into),
  len,
  isFalse,
  (subject, index, into) => describe(cursors().has(object(subject), index), into),
  display,
  identity,
  call,
  callResult,
  resolve,
  knownNames,
  (key, _, into) => describe(service(render, running.keys[key].text), into),
  held,
  now,
  timeZone,
  zoneOffset,
  (_, __, into) => describeNumber(render.world.options.seed ?? Math.random(), abi.FLOAT, into),
  part,
  sorted,
];
