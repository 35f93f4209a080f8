// Asks a site for pages as a browser on its own origin would.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createSite } from 'dtml/site';

export const ORIGIN = 'https://site.test';

/** A site with `get` and `post`, and with the `errors` that it has reported. */
export function open(files, options = {}) {
  const errors = [];
  const onError = (error) => errors.push(error);
  const site = createSite({ files, timeZone: 'UTC', onError, ...options });
  const fetch = (path, init, ...rest) => site.fetch(new Request(ORIGIN + path, init), ...rest);
  const send = (path, fields, headers = { origin: ORIGIN }) =>
    fetch(path, { method: 'POST', body: new URLSearchParams(fields), headers });
  return {
    errors,
    fetch,
    send,
    get: async (path, init) => outcome(await fetch(path, init)),
    post: async (...args) => outcome(await send(...args)),
  };
}

/** The text of a 200, or else the status and then the text. */
export async function outcome(response) {
  const text = await response.text();
  return response.status === 200 ? text : `${response.status} ${text}`;
}

export function check(actual, expected) {
  if (expected instanceof RegExp) assert.match(actual, expected);
  else assert.equal(actual, expected);
}

/** A test for each `[path, expected]`. */
export function pages(site, rows) {
  for (const [path, expected] of rows) {
    test(`GET ${path}`, async () => check(await site.get(path), expected));
  }
}

/** An error page that is easy to compare. */
export const TERSE = {
  'standard_error_message.dtml': '&dtml-error_type;: <dtml-var error_value raw>',
};

/** Options for a site that anyone on its origin may change. */
export const WRITABLE = { authorize: () => true };
