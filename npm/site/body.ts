// Turns what was published into a Response. Only a template's output is taken for HTML.
import { syntaxOf } from '../extensions.js';
import { tryDecode } from '../files/encoding.js';
import type { Item, SourceFile } from './catalog.js';
import { BINARY, isText, typeOfName, withCharset } from './content-types.js';

/** Text that a template has written, and so has escaped. */
export class Page {
  constructor(readonly text: string) {}
}

export interface Result {
  readonly value: unknown;
  readonly item: Item;
  /** Where the page's relative links start, if not at its URL. */
  readonly base?: string | undefined;
}

type Body = string | Uint8Array | null;

function toJson(_: string, value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries(value);
  if (value instanceof Set) return [...value];
  return typeof value === 'bigint' ? String(value) : value;
}

/** `escapes` is false on a site that leaves all escaping to its authors, as Zope did. */
function bodyOf({ value, item }: Result, escapes: boolean): [Body, type: string] {
  // An id such as `feed.xml` names the type, but cannot make a script's string markup.
  const named = typeOfName(item.id);
  if (value instanceof Page) {
    const isPlain = syntaxOf(item.file?.path ?? '') === 'epfs';
    return [value.text, named ?? (isPlain ? 'text/plain' : 'text/html')];
  }
  if (value === null || value === undefined) return [null, ''];
  if (value instanceof Uint8Array) return [value, BINARY];
  if (typeof value === 'object' && !(value instanceof Date)) {
    return [JSON.stringify(value, toJson), 'application/json'];
  }
  const text = value instanceof Date ? value.toISOString() : String(value);
  if (!escapes) return [text, named ?? (/^\s*</.test(text) ? 'text/html' : 'text/plain')];
  return [text, named && !/html|xml/.test(named) ? named : 'text/plain'];
}

function withBase(html: string, base: string): string {
  if (/<base[\s>]/i.test(html)) return html;
  const tag = `<base href="${base}">`;
  const opening =
    /<head(\s[^<>]*)?>/i.exec(html) ?? /^\s*<!doctype[^>]*>(\s*<html[^>]*>)?/i.exec(html);
  const at = opening ? opening.index + opening[0].length : -1;
  return at < 0 ? html : html.slice(0, at) + tag + html.slice(at);
}

export function respond(body: Body, type: string, status: number, headers = new Headers()) {
  const hasBody = body !== null && ![204, 205, 304].includes(status);
  if (hasBody) headers.set('content-type', headers.get('content-type') ?? type);
  if (!headers.has('x-content-type-options')) headers.set('x-content-type-options', 'nosniff');
  return new Response(hasBody ? (body as BodyInit) : null, { status, headers });
}

export function resultResponse(
  result: Result,
  status: number | undefined,
  headers: Headers,
  escapes: boolean,
): Response {
  const [body, usualType] = bodyOf(result, escapes);
  const type = headers.get('content-type') ?? usualType;
  headers.delete('content-type');
  if (typeof body !== 'string') return respond(body, type, status ?? (body ? 200 : 204), headers);
  const text = result.base && type.startsWith('text/html') ? withBase(body, result.base) : body;
  // Text is sent as UTF-8, whatever an old template says.
  const bare = type.replace(/\s*;\s*charset=[^;]*/i, '');
  return respond(text, withCharset(bare), status ?? 200, headers);
}

/** The length and two 32-bit hashes, of the FNV kind: it only has to change when the file does. */
function etagOf(bytes: Uint8Array): string {
  let [a, b] = [0x811c9dc5, 0];
  for (const byte of bytes) {
    a = Math.imul(a ^ byte, 0x01000193);
    b = (b + a) | 0;
  }
  return `"${[bytes.length, a >>> 0, b >>> 0].map((part) => part.toString(36)).join('-')}"`;
}

export function fileResponse(item: Item, { bytes }: SourceFile, request: Request): Response {
  if (!item.served) {
    const type = typeOfName(item.id) ?? BINARY;
    // Text in another encoding is left to name it itself.
    const isUtf8 = isText(type) && tryDecode(bytes, 'utf-8') !== undefined;
    item.served = { etag: etagOf(bytes), type: isUtf8 ? withCharset(type) : type };
  }
  const { etag, type } = item.served;
  const isKnown = request.headers.get('if-none-match')?.includes(etag);
  const headers = new Headers({ etag, 'cache-control': 'no-cache' });
  return respond(bytes, type, isKnown ? 304 : 200, headers);
}
