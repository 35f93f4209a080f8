// A visitor to a page with a tree, who follows its links and keeps its cookie.
import assert from 'node:assert/strict';
import { compile } from 'dtml';

export const node = (id, ...children) => ({ id, children });

export const garden = node(
  'root',
  node('a', node('b', node('c'))),
  node('x', node('y')),
  node('z'),
);

export class Visitor {
  cookies = {};

  constructor(attributes = '', data = {}, options = {}, body = '[<dtml-var id>]') {
    this.template = compile(
      `<dtml-tree root branches=children ${attributes}>${body}</dtml-tree>`,
      options,
    );
    this.data = { root: garden, ...data };
  }

  /** Loads the page, and returns what is written in square brackets there. */
  load(query = {}) {
    const RESPONSE = { setCookie: (name, value) => Object.assign(this.cookies, { [name]: value }) };
    this.html = this.template.render({ ...this.data, ...this.cookies, ...query, RESPONSE });
    return [...this.html.matchAll(/\[(.*?)\]/g)].map(([, text]) => text).join(' ');
  }

  /** The query of the link named `name`, as a server would decode it. */
  link(name) {
    const links = [...this.html.matchAll(/<a name="(.*?)" href="(.*?)"/g)];
    const found = links.find((link) => link[1] === name);
    assert.ok(found, `no link for ${name}`);
    return Object.fromEntries(new URL(found[2], 'https://example.org/').searchParams);
  }

  /** Follows the links of these nodes in turn. */
  click(...names) {
    let shown = this.load();
    for (const name of names) shown = this.load(this.link(name));
    return shown;
  }
}
