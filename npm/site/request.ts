// REQUEST: what the visitor sent, the variables that describe it, and what templates add.
import type { Budget } from './budget.js';
import { type Fields, text, view, withKeywords } from './calls.js';
import { readCookies } from './cookies.js';
import { fail, quoted } from './errors.js';

/** What is read from a request once, however often it is run. */
export interface Received {
  readonly request: Request;
  readonly url: URL;
  readonly form: ReadonlyMap<string, unknown>;
  readonly body: string;
}

const LONGEST_PATH = 64;

/** Names that templates trust to be the server's, so that no form or cookie may supply them. */
const TRUSTED = /^((URL|BASE)(PATH)?\d+|(HTTP|REMOTE|SERVER|AUTHENTICATED|CONTENT)_[A-Z_\d]+)$/;

/** The decoded segments of a URL's path. */
export function segmentsOf(url: URL): string[] {
  const segments = url.pathname.split('/').filter(Boolean);
  if (segments.length > LONGEST_PATH) {
    throw fail('BadRequest', `a path can have ${LONGEST_PATH} segments at most`);
  }
  return segments.map((segment) => {
    try {
      return decodeURIComponent(segment).normalize();
    } catch {
      throw fail('BadRequest', `${quoted(segment)} in the path is not percent-encoded UTF-8`);
    }
  });
}

export const pathOf = (segments: readonly string[]) =>
  segments.map((segment) => `/${encodeURIComponent(segment)}`).join('');

const requests = new WeakMap<object, RequestVariables>();

/** The variables behind `value`, if it is a `REQUEST`. */
export const variablesOf = (value: unknown) => requests.get(value as object);

export class RequestVariables {
  /** The segments that lead to what is published, with a default `index_html`. */
  segments: readonly string[] = [];
  /** What templates have set. */
  readonly other = new Map<string, unknown>();
  /** The site's own: `RESPONSE`, `PARENTS` and so on. */
  readonly fixed: Fields = Object.create(null);
  /** What templates see as `REQUEST`. */
  readonly object: object;
  /** Finds the site's private templates, for one that is called with `REQUEST` as its mapping. */
  findPrivate: ((name: string) => unknown) | undefined;
  readonly #sizes = new Map<string, number>();
  #cookies: Map<string, string> | undefined;

  /** `isTaken` tells the names that the lookup has to find elsewhere, though it comes here first. */
  constructor(
    readonly received: Received,
    readonly budget: Budget,
    readonly isTaken: (name: string) => boolean,
  ) {
    const keys = () => this.#keys();
    const members = new Map<string, () => unknown>([
      ['form', () => received.form],
      ['cookies', () => this.cookies],
      ['headers', () => received.request.headers],
      ['other', () => this.other],
      ['method', () => received.request.method],
      ['response', () => this.fixed.RESPONSE],
      ['get', () => withKeywords('key default', this.#get)],
      ['set', () => this.#set],
      ['has_key', () => (name: string) => this.variable(name) !== undefined],
      ['getHeader', () => withKeywords('name default', this.#getHeader)],
      ['get_header', () => withKeywords('name default', this.#getHeader)],
      ['keys', () => keys],
      ['values', () => () => keys().map((key) => this.variable(key))],
      ['items', () => () => keys().map((key) => [key, this.variable(key)])],
    ]);
    this.object = view({
      get: (name) => members.get(name)?.() ?? this.lookUp(name),
      ownValue: (name) => this.findPrivate?.(name),
    });
    this.fixed.REQUEST = this.object;
    requests.set(this.object, this);
  }

  get cookies(): Map<string, string> {
    this.#cookies ??= readCookies(this.received.request.headers.get('cookie'));
    return this.#cookies;
  }

  #keys(): string[] {
    const sent = [...this.received.form.keys(), ...this.cookies.keys()];
    this.budget.charge('steps', 4 * (sent.length + this.other.size));
    return [...new Set([...this.other.keys(), ...sent.filter((key) => !TRUSTED.test(key))])];
  }

  /** A variable as a name of the namespace. */
  lookUp(name: string): unknown {
    return this.isTaken(name) ? undefined : this.variable(name);
  }

  variable(name: string): unknown {
    if (this.other.has(name)) return this.other.get(name);
    if (name in this.fixed) return this.fixed[name];
    const own = this.#describe(name);
    if (own !== undefined || TRUSTED.test(name)) return own;
    return this.received.form.get(name) ?? this.cookies.get(name);
  }

  readonly #get = (name: string, fallback: unknown = null) => {
    const value = this.variable(name);
    return value === undefined ? fallback : value;
  };

  readonly #set = (name: unknown, value: unknown = null): void => {
    const key = text(name, 'the name for REQUEST.set()');
    const size = key.length + this.budget.weigh(value);
    this.budget.charge('memory', size - (this.#sizes.get(key) ?? 0));
    this.#sizes.set(key, size);
    this.other.set(key, value);
  };

  readonly #getHeader = (name: string, fallback: unknown = null) =>
    this.#header(String(name).replace(/^HTTP_/, '')) ?? fallback;

  #header(name: string): string | undefined {
    if (!/^[\w-]+$/.test(name)) return undefined;
    return this.received.request.headers.get(name.replaceAll('_', '-')) ?? undefined;
  }

  /** The variables of CGI, and Zope's for parts of the URL. */
  #describe(name: string): string | undefined {
    const { request, url, body } = this.received;
    const [, kind, pathOnly, digits] = /^(URL|BASE)(PATH)?(\d+)$/.exec(name) ?? [];
    if (kind) {
      const { length } = this.segments;
      const kept = kind === 'URL' ? length - Number(digits) : Math.max(Number(digits) - 1, 0);
      if (kept < 0 || kept > length) return undefined;
      const path = pathOf(this.segments.slice(0, kept));
      return pathOnly ? path || '/' : url.origin + path;
    }
    switch (name) {
      case 'URL':
        return url.origin + pathOf(this.segments);
      case 'ACTUAL_URL':
        return url.origin + url.pathname;
      case 'SERVER_URL':
        return url.origin;
      case 'SERVER_NAME':
        return url.hostname;
      case 'SERVER_PORT':
        return url.port || (url.protocol === 'https:' ? '443' : '80');
      case 'PATH_INFO':
        return url.pathname;
      case 'QUERY_STRING':
        return url.search.slice(1);
      case 'REQUEST_METHOD':
        return request.method;
      case 'BODY':
        return body;
      case 'HTTP_HOST':
        return url.host;
      case 'HTTP_REFERER':
        return this.#header('referer') ?? '';
      case 'CONTENT_TYPE':
      case 'CONTENT_LENGTH':
        return this.#header(name);
      default:
        return name.startsWith('HTTP_') ? this.#header(name.slice(5)) : undefined;
    }
  }
}
