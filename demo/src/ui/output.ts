// The output pane: the preview, the source text, the variables and the time.
import type { Page, Place, Result, UsedName } from '../render/result.js';
import { type Project, VIEWS, type View } from '../state/project.js';
import { byId, make } from './dom.js';
import { Preview } from './preview.js';
import { placeButton } from './problems.js';

const MOST_NAMES = 500;

export interface OutputEvents {
  /** The visitor asks for the page with another query and these cookies. */
  navigate(query: string, cookies: Project['cookies']): void;
  choose(view: View): void;
  reveal(place: Place): void;
}

function duration(milliseconds: number): string {
  if (milliseconds < 0.1) return 'under 0.1 ms';
  return `${milliseconds.toFixed(milliseconds < 100 ? 1 : 0)} ms`;
}

export class Output {
  readonly #preview: Preview;
  readonly #query = byId<HTMLInputElement>('query');
  /** The last good one. */
  #page: Page | undefined;

  constructor(readonly events: OutputEvents) {
    const go = (query: string) => events.navigate(query, this.#page?.cookies ?? {});
    this.#preview = new Preview(go);
    this.#query.oninput = () => go(this.#query.value.replace(/^\?/, ''));
    byId('restart').onclick = () => events.navigate('', {});
    for (const [index, view] of VIEWS.entries()) {
      const tab = byId(`${view}-tab`);
      tab.onclick = () => events.choose(view);
      tab.onkeydown = ({ key }) => {
        const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[key];
        const next = to === undefined ? undefined : VIEWS.at(to % VIEWS.length);
        if (!next) return;
        events.choose(next);
        byId(`${next}-tab`).focus();
      };
    }
  }

  /** Shows the project's view and query. */
  reflect({ view, query }: Project): void {
    for (const each of VIEWS) {
      byId(`${each}-tab`).ariaSelected = String(each === view);
      byId(`${each}-tab`).tabIndex = each === view ? 0 : -1;
      byId(`${each}-panel`).hidden = each !== view;
    }
    if (this.#query.value.replace(/^\?/, '') !== query) this.#query.value = query;
  }

  /** Another project's output is not this one's last good output. */
  forget(): void {
    this.#page = undefined;
    this.#showNames([]);
  }

  wait(): void {
    byId('output').ariaBusy = 'true';
  }

  show({ page, names, problems }: Result): void {
    this.#page = page ?? this.#page;
    const { text = '', mail = [] } = this.#page ?? {};
    this.#preview.show(text);
    if (byId('source').textContent !== text) byId('source').textContent = text;
    byId('outbox').hidden = mail.length === 0;
    byId('mail').replaceChildren(...mail.slice(0, 20).map((raw) => make('pre', {}, raw)));
    if (names) this.#showNames(names, Boolean(page));

    const failed = this.#page ? 'Showing the last good output' : 'No output';
    byId('status').textContent = page ? `Rendered in ${duration(page.milliseconds)}` : failed;
    byId('status').className = page ? 'status' : 'status failed';
    byId('no-output').hidden = Boolean(this.#page);
    byId('no-output-type').textContent = problems[0]?.type ?? '';
    byId('no-output-message').textContent = problems[0]?.message ?? '';
    byId('output').ariaBusy = 'false';
  }

  /** A missing name is `harmless` if the render got by without it. */
  #showNames(names: UsedName[], harmless = false): void {
    const className = harmless ? 'badge harmless' : 'badge';
    const missing = names.filter(({ origin }) => !origin);
    const rows = [...missing, ...names.filter(({ origin }) => origin)].slice(0, MOST_NAMES);
    const row = (used: UsedName) =>
      make(
        'tr',
        {},
        make('th', { scope: 'row' }, used.name),
        make('td', {}, used.origin ?? make('span', { className }, 'missing')),
        make('td', {}, placeButton(used, this.events.reveal)),
      );
    byId('names').replaceChildren(...rows.map(row));
    byId('names-table').hidden = rows.length === 0;
    byId('no-names').hidden = rows.length > 0;
    byId('missing-count').className = className;
    byId('missing-count').hidden = missing.length === 0;
    byId('missing-count').textContent = `${new Set(missing.map(({ name }) => name)).size} missing`;
  }
}
