// Who may write: a request from the site's own pages that `authorize` allows.
import { fail } from './errors.js';

/**
 * Says whether a request may change the object at `path`. Only `true` allows it. A `Response`, such
 * as a challenge for a password, refuses it and is what the visitor gets.
 */
export type Authorize<Env = unknown> = (
  request: Request,
  env: Env,
  path: string,
) => boolean | Response | PromiseLike<boolean | Response>;

/** Browsers set these headers themselves, and no page can change them. */
function isSameOrigin({ headers, url }: Request): boolean {
  const site = headers.get('sec-fetch-site');
  if (site) return site === 'same-origin';
  const { origin } = new URL(url);
  const claimed = headers.get('origin');
  return claimed ? claimed === origin : Boolean(headers.get('referer')?.startsWith(`${origin}/`));
}

export class Permission<Env = unknown> {
  /** The last answer of `authorize` that was a response. */
  refusal: Response | undefined;
  readonly #allowed = new Set<string>();

  constructor(
    readonly request: Request,
    readonly env: Env,
    readonly authorize: Authorize<Env> | undefined,
  ) {}

  /** Fails unless the request may change the object at `path`. */
  async require(path: string): Promise<void> {
    const { request, env, authorize } = this;
    if (this.#allowed.has(path)) return;
    if (!authorize)
      throw fail('Unauthorized', 'this site allows no changes: it has no authorize()');
    // Any image or link in a page makes a same-origin GET.
    if (/^(GET|HEAD|OPTIONS|TRACE)$/.test(request.method)) {
      throw fail('MethodNotAllowed', `a ${request.method} request cannot make changes: use POST`);
    }
    if (!isSameOrigin(request)) {
      throw fail('Forbidden', "a change needs a request with this site's Origin header");
    }
    const answer = await authorize(request, env, path);
    if (answer instanceof Response) this.refusal = answer;
    if (answer !== true) throw fail('Unauthorized', `you are not allowed to change '${path}'`);
    this.#allowed.add(path);
  }
}
