// The formats and modifiers of `var`, for plain values. crates/dtml/src/tags/var has all of them.
import { type SafeHtml, safe } from '../../marks.js';
import { htmlQuote } from '../quote.js';
import { render } from '../state.js';
import { isMapping } from '../values.js';
import { isEveryday, isNarrow, isShort, str } from './plain.js';
import type { Scene } from './scene.js';

const POWERS = [1, 10, 100, 1000, 10_000];

/** `'%.2f' % x` and the like, unless `x` is so near a tie that its exact digits decide. */
function fixed(x: number, places: number): string | undefined {
  const power = POWERS[places];
  const scaled = Math.abs(x) * power;
  const rounded = Math.floor(scaled + 0.5);
  if (!(scaled < 1e11 && Math.abs(scaled - rounded) < 0.4999)) return undefined;
  const whole = Math.floor(rounded / power);
  const text = x < 0 ? `-${whole}` : `${whole}`;
  return places === 0 ? text : `${text}.${`${rounded - whole * power + power}`.slice(1)}`;
}

/** A C format with one `%d`, or one `%.2f` or the like. */
export class Format {
  readonly #before: string = '';
  readonly #after: string = '';
  /** -1 for `%d`, and `undefined` if this is another kind of format. */
  readonly #places: number | undefined = undefined;

  constructor(source: string) {
    const match = /^([^%]*)%(?:d|\.([0-4])f)([^%]*)(%%)?$/.exec(source);
    if (!match) return;
    this.#before = match[1];
    this.#places = Number(match[2] ?? -1);
    this.#after = match[3] + (match[4] ? '%' : '');
  }

  fill(x: unknown): string | undefined {
    const places = this.#places;
    if (places === undefined || !isEveryday(x)) return undefined;
    const digits = places < 0 ? `${Math.trunc(x)}` : fixed(x, places);
    return digits && this.#before + digits + this.#after;
  }
}

/** `thousands_commas`, for a text that is just an amount. */
function grouped(text: string | undefined): string | undefined {
  const match = text === undefined ? null : /^([$-]*\d{1,3})((?:\d{3})*)(\.\d*)?$/.exec(text);
  if (!match) return undefined;
  let result = match[1];
  for (let at = 0; at < match[2].length; at += 3) result += `,${match[2].slice(at, at + 3)}`;
  return result + (match[3] ?? '');
}

const [DOLLARS, CENTS] = [new Format('$%d'), new Format('$%.2f')];

/** One of the formats for amounts, unless the `formats` option may have its name. */
export function amount(value: unknown, isFloat: boolean, name: string): string | undefined {
  const { formats } = render.world.options;
  if (typeof value !== 'number' || (formats && (isMapping(formats) || name in formats))) {
    return undefined;
  }
  if (name === 'comma-numeric') return grouped(str(value, isFloat));
  const text = (name.includes('cents') ? CENTS : DOLLARS).fill(value);
  return name.endsWith('commas') ? grouped(text) : text;
}

const percent = (char: string) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
const urlQuote = (text: string) => encodeURIComponent(text).replace(/[!'()*]/g, percent);

/** Only in ASCII is title case certainly upper case. */
export const capitalize = (text: string): string | undefined =>
  text.charCodeAt(0) < 128 ? text[0].toUpperCase() + text.toLowerCase().slice(1) : undefined;

/** As in crates/dtml/src/tags/var/modifiers.rs. */
enum Modifier {
  UrlQuote = 1 << 1,
  UrlQuotePlus = 1 << 2,
  NewlineToBr = 1 << 5,
  Lower = 1 << 6,
  Upper = 1 << 7,
  Capitalize = 1 << 8,
  Spacify = 1 << 9,
  AllButHtmlQuote = 0xffe,
}

function modifyOnce(text: string, bit: number): string | undefined {
  if (bit === Modifier.UrlQuote) return urlQuote(text).replaceAll('%2F', '/');
  if (bit === Modifier.UrlQuotePlus) return urlQuote(text).replaceAll('%20', '+');
  if (bit === Modifier.Lower) return text.toLowerCase();
  if (bit === Modifier.Upper) return text.toUpperCase();
  if (bit === Modifier.Capitalize) return capitalize(text);
  return bit === Modifier.Spacify ? text.replaceAll('_', ' ') : grouped(text);
}

/** `newline_to_br`, which a play does only by itself and with escaping. */
function withBreaks(text: string, scene: Scene): SafeHtml {
  scene.spendOn(text, 0);
  return safe(htmlQuote(text).replaceAll('\r', '').replaceAll('\n', '<br />\n'));
}

/** Applies the modifiers in `bits`, but for `html_quote`, which is left to the insertion. */
export function modify(value: string | undefined, bits: number, scene: Scene): unknown {
  if (bits & Modifier.NewlineToBr)
    return value === undefined ? undefined : withBreaks(value, scene);
  let text = value;
  for (let left = bits & Modifier.AllButHtmlQuote; left !== 0 && isShort(text); left &= left - 1) {
    scene.spendOn(text, 1);
    text = modifyOnce(text, left & -left);
    scene.spendOn(text, 1);
  }
  return isShort(text) ? text : undefined;
}

/** Cuts `text` to `size` characters, and back to a space if there is one in the second half. */
export function truncate(text: unknown, size: string, etc: unknown): string | undefined {
  if (!isNarrow(text) || !/^\d+$/.test(size)) return undefined;
  const most = Number(size);
  if (text.length <= most) return text;
  const space = text.lastIndexOf(' ', most - 1);
  return isShort(etc) ? text.slice(0, space * 2 > most ? space + 1 : most) + etc : undefined;
}
