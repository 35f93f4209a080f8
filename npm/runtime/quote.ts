// How plain values are printed.

const SPECIAL = /["&'<>]/;

/** DTML's `html_quote`. */
export function htmlQuote(text: string): string {
  if (!SPECIAL.test(text)) return text;
  let quoted = '';
  let from = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 62) continue;
    let entity: string;
    if (code === 38) entity = '&amp;';
    else if (code === 60) entity = '&lt;';
    else if (code === 62) entity = '&gt;';
    else if (code === 34) entity = '&quot;';
    else if (code === 39) entity = '&#x27;';
    else continue;
    quoted += text.slice(from, at) + entity;
    from = at + 1;
  }
  return quoted + text.slice(from);
}

/** Whether JavaScript prints this number as Python does. */
export function isPrintedAlike(value: number): boolean {
  const size = Math.abs(value);
  return size < 1e15 && (size >= 1e-4 || size === 0);
}
