// What an insertion writes for a plain value.
import { hasBrand, SAFE } from '../../brands.js';
import type { SafeHtml } from '../../marks.js';
import { htmlQuote } from '../quote.js';
import { isShort, LONGEST_STRING, str } from './plain.js';
import type { Scene } from './scene.js';
import { Action, type Step, TAKES_MARKUP } from './steps.js';

const LONGEST_KEPT = 96;

/**
 * What needs no more than quoting in a link, a word and digits. These may be stricter than the
 * escapers in crates/dtml/src/escape, which have the last word on anything else.
 */
const HARMLESS = [/^(?:https?:|mailto:|tel:|[\w.-]*[/?#]|[^:]*$)/, /^\w+$/, /^\d+$/];

/** The text to write. If the step has `seen` the value, that starts with the step's literal. */
export function print(step: Step, value: unknown, scene: Scene): string | undefined {
  const { action } = step;
  if (typeof value !== 'string') return printOther(step, value, scene);
  if (value.length > LONGEST_STRING) return undefined;
  if (action >= Action.Link) {
    if (action === Action.Digits || !HARMLESS[action - Action.Link].test(value)) return undefined;
  }
  if (step.seen === value) return step.written;
  const quoted = action === Action.Insert ? value : htmlQuote(value);
  scene.growth += (quoted.length - value.length) >> 1;
  // Every row is likely to repeat a value from outside its loop, so that gets one flat piece.
  if (scene.varies || scene.top.moved < 2) return quoted;
  if (value.length + step.literal.length > LONGEST_KEPT) return quoted;
  if (step.seen === undefined) scene.keep(step);
  step.seen = value;
  step.written = [step.literal, quoted].join('');
  return step.written;
}

function printOther(step: Step, value: unknown, scene: Scene): string | undefined {
  if (typeof value === 'object' && value !== null) {
    if (!(step.flags & TAKES_MARKUP && hasBrand(value, SAFE))) return undefined;
    const { html } = value as SafeHtml;
    return isShort(html) ? html : undefined;
  }
  const text = str(value, scene.isFloat);
  if (text === undefined || step.action <= Action.Link) return text;
  return HARMLESS[step.action - Action.Link].test(text) ? text : undefined;
}
