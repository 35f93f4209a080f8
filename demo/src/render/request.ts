// The make-believe web request that a template is rendered for, so that its links and forms work.
import type { Project } from '../state/project.js';

/** Where the page pretends to be. Nothing is ever fetched from there. */
export const PAGE_URL = 'https://playground.invalid/';

/** The names that Zope's publisher would supply, and what the template did through them. */
export function makeRequest({ query, cookies: sent }: Project) {
  const fields = new URLSearchParams(query);
  const form = Object.fromEntries(
    [...fields.keys()].map((name) => {
      const values = fields.getAll(name);
      return [name, values.length > 1 ? values : values[0]];
    }),
  );
  const cookies = new Map(Object.entries(sent));
  const mail: string[] = [];
  const variables = { ...form, URL: PAGE_URL, QUERY_STRING: query };
  const names: Record<string, unknown> = {
    ...variables,
    REQUEST: { ...variables, form, cookies: sent },
    RESPONSE: {
      setCookie: (name: unknown, value: unknown) => void cookies.set(String(name), String(value)),
    },
    MailHost: {
      send: ({ raw }: { raw: string | Uint8Array }) =>
        void mail.push(typeof raw === 'string' ? raw : new TextDecoder().decode(raw)),
    },
  };
  return { names, cookies, mail };
}
