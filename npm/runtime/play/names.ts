// Finds names and members for a play. Where only the module can tell, the result is `undefined`.
import { hasBrand, SAFE } from '../../brands.js';
import { AS_KEY, type Key, readName } from '../reads.js';
import { render } from '../state.js';
import { isMapping, templateOf } from '../values.js';
import { builtin, found } from './calls.js';
import { isDate, local } from './dates.js';
import { isPlainValue } from './plain.js';
import type { Scene } from './scene.js';
import { HAS_MEMBERS, IS_LOOP, OPAQUE, type Scope } from './scopes.js';
import { stepsOf } from './templates.js';
import { Operation, type Term } from './terms.js';

/** The value of a name that the namespace certainly lacks. */
export const ABSENT: unique symbol = Symbol();

/** What the innermost scope has for a name. It is noted only if `complete` follows. */
export function findInnermost({ key, number }: Term, top: Scope): unknown {
  const { flags } = top;
  if (number >= 0 && flags & IS_LOOP) return top.field(number);
  return flags & HAS_MEMBERS ? readName(top.item as object, key, flags) : undefined;
}

/** The value of a name, or `ABSENT`. `hasTried` says that `findInnermost` has found nothing. */
function find(term: Term, hasTried: boolean, scene: Scene): unknown {
  const { key, number: field } = term;
  const name = key.text;
  let isInRow = true;
  for (let scope: Scope | undefined = scene.top; scope; scope = scope.outer) {
    const { flags, prefix } = scope;
    if (field >= 0 && flags & IS_LOOP) return varying(scope.field(field), scene);
    if (flags & OPAQUE) return undefined;
    if (flags & HAS_MEMBERS) {
      scene.holder = scope.item as object;
      scene.name = name;
      const value =
        hasTried && scope === scene.top ? undefined : readName(scene.holder, key, flags);
      if (value !== undefined) {
        scene.varies ||= isInRow;
        return value;
      }
      scene.note(undefined);
      scene.work++;
    }
    if (prefix.length > 0 && name.startsWith(prefix) && name[prefix.length] === '_') {
      return varying(scope.prefixed(name), scene);
    }
    if (scope.name?.length === name.length && scope.name === name)
      return varying(scope.value, scene);
    if (flags & IS_LOOP) isInRow = false;
  }
  if (!scene.isWhole) return undefined;
  return field >= 0 ? ABSENT : findGlobal(term, scene);
}

function varying(value: unknown, scene: Scene): unknown {
  scene.varies = true;
  return value;
}

function findGlobal({ operation, key }: Term, scene: Scene): unknown {
  scene.work += 2;
  if (key === scene.globalKey) return scene.global;
  const { options, library } = render.world;
  const { globals } = options;
  if (globals && isMapping(globals)) {
    if (globals.has(key.text)) return undefined;
  } else if (globals) {
    const value = scene.read(globals, key, AS_KEY);
    // The module looks for a template only once in a render, so it might not take this read up.
    const isTemplate = typeof value === 'object' && value !== null && templateOf(value);
    if (value === undefined || isTemplate) scene.holder = undefined;
    if (value !== undefined) return value;
  }
  const template = library.find(key.text, false);
  // The loader is not asked for the name of a builtin.
  if (!template)
    return operation !== Operation.Global && library.mayLoad(key.text) ? undefined : ABSENT;
  scene.globalKey = key;
  scene.global = template;
  return template;
}

/** The value of a name in an expression. */
export function lookUp(term: Term, scene: Scene): unknown {
  const { operation, key } = term;
  if (operation === Operation.Builtin) return builtin(key.text);
  const value = find(term, false, scene);
  const isOdd = typeof value === 'function' || value === ABSENT;
  return isOdd ? resolve(term, value, scene) : admit(value, scene);
}

/** The value of `a.b.c`, the commonest expression, which needs no stack. */
export function follow(terms: readonly Term[], scene: Scene): unknown {
  scene.begin();
  scene.work += terms.length;
  let value = find(terms[0], false, scene);
  for (let at = 1; at < terms.length; at++) {
    scene.note(value);
    const flags = scene.flagsOf(value);
    if (flags < 0) return undefined;
    value = scene.read(value as object, terms[at].key, flags);
  }
  return value;
}

const NO_ARGUMENTS: never[] = [];

/**
 * The value of a step's `only` term, given what `findInnermost` found. The last read is left for
 * `handOver` to note.
 */
export function complete(term: Term, innermost: unknown, scene: Scene): unknown {
  let value = innermost;
  if (value === undefined) {
    scene.begin();
    value = find(term, true, scene);
  } else {
    scene.beginWith(term);
  }
  return typeof value === 'function' || value === ABSENT ? resolve(term, value, scene) : value;
}

/** What a name gives when it finds a function or nothing. */
function resolve({ operation, key }: Term, value: unknown, scene: Scene): unknown {
  if (value === ABSENT) {
    if (operation === Operation.Test) return null;
    if (operation === Operation.Global) return builtin(key.text);
    return operation === Operation.Optional ? ABSENT : undefined;
  }
  const callee = found(value, scene);
  if (!callee || operation === Operation.Test) return undefined;
  return operation <= Operation.Optional ? admit(callee(NO_ARGUMENTS, scene), scene) : callee;
}

/** Notes a value that has just been read, and lets it pass if the module would not act on that. */
export function admit(value: unknown, scene: Scene): unknown {
  scene.note(value);
  if (typeof value === 'string' || typeof value === 'number') return value;
  if (scene.flagsOf(value) >= 0) return value;
  if (Array.isArray(value)) {
    scene.hasLooked = true;
    return value;
  }
  if (isDate(value)) {
    scene.hasLooked = true;
    scene.work += 40;
    return local(value);
  }
  const isInert = isPlainValue(value) || stepsOf(value, scene) || hasBrand(Object(value), SAFE);
  return isInert ? value : undefined;
}

/** `holder.name`, or with `AS_KEY` `holder['name']`. */
export function member(holder: unknown, key: Key, access: number, scene: Scene): unknown {
  const flags = scene.flagsOf(holder);
  if (flags < 0) return undefined;
  const value = scene.read(holder as object, key, flags | access);
  return typeof value === 'function' ? found(value, scene) : admit(value, scene);
}
