// The output of the running render. JavaScript engines join strings lazily, at some 32 bytes a
// piece, so every few thousand pieces the newest text is made into one string and set aside.
import { htmlQuote } from './quote.js';
import type { Render } from './render.js';
import { render } from './state.js';

/** Most pages end within the first count. After it, pieces are joined while they are in the cache. */
const [FIRST_PIECES, MOST_PIECES] = [16_384, 6000];
/** Longer strings are quoted in parts of this length. */
const PART = 4096;

/** Matching needs the characters side by side, and unlike indexing is never optimised away. */
export function flatten(text: string): string {
  /^./s.test(text);
  return text;
}

function pack(): void {
  render.packed ??= [];
  const { packed, held = [] } = render;
  [...held, render.output].forEach((text, level) => {
    packed[level] = (packed[level] ?? '') + flatten(text);
  });
  held.fill('');
  render.output = '';
  render.pieces = 0;
}

/** Appends text that was joined from so many pieces. */
export function append(text: string, pieces = 1): void {
  render.output += text;
  render.pieces += pieces;
  if (render.pieces > (render.packed ? MOST_PIECES : FIRST_PIECES)) pack();
}

/** Appends `text` as by `html_quote`, and gives the length. Stops once that is beyond the limit. */
export function appendQuoted(text: string): number {
  let length = 0;
  for (let at = 0; at < text.length && length <= render.world.limits.output; at += PART) {
    const part = text.slice(at, at + PART);
    const quoted = htmlQuote(part);
    if (quoted.length > part.length + 64) flatten(quoted);
    length += quoted.length;
    append(quoted);
  }
  return length;
}

/** Removes the text of the innermost hold, or with `level` 0 that before the outermost. */
export function takeOutput(from: Render, level = from.held?.length ?? 0): string {
  const { packed, held } = from;
  const isInnermost = !held || level === held.length;
  let text = isInnermost ? from.output : held[level];
  if (isInnermost) from.output = '';
  else held[level] = '';
  if (packed?.[level]) {
    text = packed[level] + text;
    packed[level] = '';
  }
  return text;
}

export function startHold(): void {
  render.held ??= [];
  render.held.push(render.output);
  render.output = '';
}

/** Ends the innermost hold, and gives its text. */
export function endHold(): string {
  const text = takeOutput(render);
  render.output = render.held?.pop() ?? '';
  return text;
}
