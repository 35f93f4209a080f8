// Calls in a play: of the data's functions, and of a few of Python's.
import { hasBrand, WITH_NAMESPACE } from '../../brands.js';
import { newEra } from '../reads.js';
import { itemAt } from '../sandbox.js';
import { render } from '../state.js';
import { capitalize } from './formats.js';
import { isNarrow, isPlainValue, isShort, LONGEST_STRING } from './plain.js';
import type { Scene } from './scene.js';

const LONGEST_LIST = 256;

type Builtin = (self: string, argument: unknown) => unknown;

function join(glue: string, list: unknown): string | undefined {
  if (!Array.isArray(list) || list.length > LONGEST_LIST) return undefined;
  let text = '';
  for (let index = 0; index < list.length; index++) {
    const part = itemAt(list, index);
    if (!isShort(part) || text.length > LONGEST_STRING) return undefined;
    text += index > 0 ? glue + part : part;
  }
  return text;
}

/** The methods of a string. Each takes exactly as many arguments as it names. */
const METHODS = new Map<string, Builtin>([
  ['upper', (text) => text.toUpperCase()],
  ['lower', (text) => text.toLowerCase()],
  ['capitalize', capitalize],
  // Python and JavaScript differ on some spaces beyond these.
  ['strip', (text) => (/[^\t-\r -~]/.test(text) ? undefined : text.trim())],
  ['startswith', (text, start) => (isNarrow(start) ? text.startsWith(start) : undefined)],
  ['join', join],
]);

const len: Builtin = (_, value) =>
  Array.isArray(value) || isNarrow(value) ? value.length : undefined;

/** What stands for a function among an expression's values, which hold no other functions. */
type Callee = (args: unknown[], scene: Scene) => unknown;

function bound(fn: Builtin, self: string): Callee {
  return (args, scene) => {
    const result = args.length === fn.length - 1 ? fn(self, args[0]) : undefined;
    scene.work += 4 + (Array.isArray(args[0]) && fn === join ? args[0].length >> 1 : 0);
    scene.spendOn(self, 0);
    scene.spendOn(args[0], 4);
    return result;
  };
}

const LEN = bound(len, '');

export const builtin = (name: string): Callee | null | undefined =>
  name === 'len' ? LEN : name === 'None' ? null : undefined;

export function method(text: string, name: string): Callee | undefined {
  const fn = METHODS.get(name);
  return fn && isShort(text) ? bound(fn, text) : undefined;
}

/**
 * Notes a function that has just been read. Once it is called, the note has in its place one that
 * only repeats the outcome, in case the module has to do this step after all.
 */
export function found(fn: unknown, scene: Scene): Callee | undefined {
  const { holder, noted } = scene;
  scene.note(fn);
  // A function that may use the VM has to be called from it.
  if (!holder || render.hasLent || hasBrand(fn as object, WITH_NAMESPACE)) return undefined;
  return (args) => {
    // The function might change what the module would have to look at again.
    if (scene.hasLooked || !scene.hasTime() || !args.every(isPlainValue)) return undefined;
    const reads = scene.reads as unknown[];
    scene.work += 8 + args.length;
    scene.varies = true;
    try {
      const result: unknown = Reflect.apply(fn as Builtin, holder, args) ?? null;
      reads[noted + 2] = () => result;
      return isSmall(result) ? result : undefined;
    } catch (error) {
      reads[noted + 2] = () => {
        throw error;
      };
      return undefined;
    } finally {
      newEra();
    }
  };
}

/** The module charges for anything large that a function has made. */
function isSmall(result: unknown): boolean {
  if (typeof result === 'string') return isShort(result);
  return !Array.isArray(result) || result.length <= LONGEST_LIST;
}
