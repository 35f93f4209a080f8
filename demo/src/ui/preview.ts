// The preview: the output in a sandboxed frame, whose links and forms make a new request.
//
// The frame may not run scripts, and its own policy lets it load nothing. It shares our origin
// only so that this page can fill it and hear its clicks.
import { PAGE_URL } from '../render/request.js';
import { button, byId, make } from './dom.js';
import { notify } from './notice.js';

/** Characters. Laying out more would stall typing. */
const LONGEST = 200_000;
const MOST_LINKS = 100;
const FOCUSABLE = 'a[href], button, input, select, textarea';

/** Elements that the frame would refuse anyway. Safety rests on its sandbox, not on this list. */
const REFUSED = 'script, meta, base, link, iframe, frame, object, embed';

const DROPPED_ATTRIBUTES = [
  // A name here would hide the document's own member of that name from this script.
  [':is(img, form)[name]', 'name'],
  [':is(a, area)[target]', 'target'],
  ['[src]:not([src^="data:"])', 'src'],
  ['[autofocus]', 'autofocus'],
];

/** The output as a body for `frame`, with the styles of its head. */
function parseBody(text: string, frame: Document): HTMLElement {
  // Made by the frame, so that it is under the frame's policy, which allows inline styles.
  const root = frame.implementation.createHTMLDocument().documentElement;
  const isHtml = /<\/?[a-z][a-z\d]*[\s/>]|&#?\w+;/i.test(text);
  if (isHtml) root.innerHTML = text;
  // A form's fields hide its methods likewise, so those come from the prototype.
  const { remove, removeAttribute } = Element.prototype;
  for (const element of root.querySelectorAll(REFUSED)) remove.call(element);
  for (const [selector, name] of DROPPED_ATTRIBUTES) {
    for (const element of root.querySelectorAll(selector)) removeAttribute.call(element, name);
  }
  const body = root.querySelector('body') ?? make('body');
  body.prepend(...root.querySelectorAll('head style'));
  if (!isHtml) body.append(make('pre', { className: 'plain-text' }, text));
  return body;
}

/** A tree's links are all arrows, so they are told apart by their rows. */
function labelOf(link: Element): string {
  const own = link.textContent?.trim() ?? '';
  const row = /[\p{L}\d]/u.test(own) ? own : link.closest('tr')?.textContent;
  return (row ?? own).replace(/\s+/g, ' ').trim().slice(0, 60) || 'Link';
}

export class Preview {
  readonly #frame = byId<HTMLIFrameElement>('preview');
  readonly #menu = byId<HTMLDetailsElement>('links');
  #document: Document | undefined;
  #text = '';

  constructor(readonly navigate: (query: string) => void) {
    this.#frame.onload = () => this.#attach();
    this.#frame.src = 'preview.html';
    const menu = this.#menu;
    menu.onkeydown = ({ key }) => key !== 'Escape' || this.#closeMenu();
    addEventListener('click', ({ target }) => {
      if (!menu.contains(target as Node)) menu.open = false;
    });
  }

  show(text: string): void {
    if (text === this.#text) return;
    this.#text = text;
    this.#draw();
  }

  #attach(): void {
    this.#document = this.#frame.contentDocument ?? undefined;
    this.#document?.addEventListener('click', (event) => {
      const link = (event.target as Element).closest('a[href], area[href]');
      if (!link) return;
      event.preventDefault();
      this.#follow(link.getAttribute('href') ?? '');
    });
    this.#document?.addEventListener('submit', (event) => {
      event.preventDefault();
      const fields = [...new FormData(event.target as HTMLFormElement, event.submitter)];
      const texts = fields.map(([name, value]) => [name, typeof value === 'string' ? value : '']);
      this.navigate(String(new URLSearchParams(texts)));
    });
    this.#draw();
  }

  #follow(href: string): void {
    const url = URL.canParse(href, PAGE_URL) ? new URL(href, PAGE_URL) : undefined;
    if (href.startsWith('#')) this.#document?.getElementById(href.slice(1))?.scrollIntoView();
    else if (url?.href.startsWith(PAGE_URL)) this.navigate(url.search.slice(1));
    else notify(`The preview does not leave the page. That link leads to ${href.slice(0, 200)}`);
  }

  #draw(): void {
    const frame = this.#document;
    if (!frame) return;
    const body = parseBody(this.#text.slice(0, LONGEST), frame);
    byId('preview-cut').hidden = this.#text.length <= LONGEST;

    const controls = () => [...frame.querySelectorAll<HTMLElement>(FOCUSABLE)];
    const focused = frame.hasFocus() ? controls().indexOf(frame.activeElement as HTMLElement) : -1;
    frame.querySelector('body')?.replaceWith(body);
    if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
    this.#listLinks(body);
  }

  /** The same links beside the frame, for browsers that report no clicks from a sandbox. */
  #listLinks(body: Element): void {
    const links = [...body.querySelectorAll('a[href*="?"]')].slice(0, MOST_LINKS);
    const buttons = links.map((link) => {
      const follow = () => {
        this.#closeMenu();
        this.#follow(link.getAttribute('href') ?? '');
      };
      return button('entry', follow, labelOf(link));
    });
    byId('link-list').replaceChildren(...buttons);
    this.#menu.hidden = links.length === 0;
  }

  #closeMenu(): void {
    this.#menu.open = false;
    this.#menu.querySelector('summary')?.focus();
  }
}
