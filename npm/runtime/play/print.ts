// What an insertion writes for a plain value.
import { hasBrand, SAFE } from '../../brands.js';
import type { SafeHtml } from '../../marks.js';
import { htmlQuote, isPrintedAlike } from '../quote.js';
import { isShort, str } from './plain.js';
import type { Scene } from './scene.js';
import { Action, type Step, TAKES_MARKUP } from './steps.js';

/**
 * What needs no more than quoting for `Link`, `Phrase`, `Word` and `Digits`. None may pass a text that
 * its escaper in crates/dtml/src/escape would change further.
 */
const HARMLESS = [
  /^(?:https?:|mailto:|tel:|[\w.-]*[/?#]|[^:]*$)/,
  /^[\w .,:@/]+$/,
  /^\w+$/,
  /^\d+$/,
];

/** The text for a string or a number, where no more than quoting is needed. */
export function printPlain(action: Action, value: unknown, scene: Scene): string | undefined {
  if (typeof value === 'number') return isPrintedAlike(value) ? `${value}` : undefined;
  if (!isShort(value)) return undefined;
  const quoted = action === Action.Insert ? value : htmlQuote(value);
  scene.growth += (quoted.length - value.length) >> 1;
  return quoted;
}

/** The text that an insertion writes. */
export function print(step: Step, value: unknown, scene: Scene): string | undefined {
  const { action } = step;
  if (typeof value !== 'string') return printOther(step, value, scene);
  if (action < Action.Link) return printPlain(action, value, scene);
  scene.spendOn(value, 3);
  // In a script's code, a string would be given quotes.
  const isHarmless =
    action !== Action.Digits && isShort(value) && HARMLESS[action - Action.Link].test(value);
  return isHarmless ? printPlain(action, value, scene) : undefined;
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
