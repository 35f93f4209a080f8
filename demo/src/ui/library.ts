// The list of examples and drafts: a side bar on a wide screen, a menu on a narrow one.
import type { Draft } from '../state/drafts.js';
import { type Example, examples } from '../state/gallery.js';
import { button, byId, make, refill } from './dom.js';

export type Entry = Example | Draft;

const clock = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: '2-digit',
});

const noteOf = (entry: Entry) => ('saved' in entry ? clock.format(entry.saved) : '');

export function showLibrary(drafts: Draft[], current: string, open: (entry: Entry) => void): void {
  const groups = new Map<string, Entry[]>(drafts.length > 0 ? [['Your drafts', drafts]] : []);
  for (const example of examples) {
    groups.set(example.group, [...(groups.get(example.group) ?? []), example]);
  }

  const item = (entry: Entry) => {
    const link = button('entry', () => open(entry), make('span', {}, entry.title));
    if (noteOf(entry)) link.append(make('small', {}, noteOf(entry)));
    if (entry.id === current) link.ariaCurrent = 'true';
    return make('li', {}, link);
  };
  const lists = [...groups].flatMap(([title, entries]) => [
    make('h2', {}, title),
    make('ul', { className: entries === drafts ? 'drafts' : '' }, ...entries.map(item)),
  ]);
  refill(byId('library'), lists);

  const all = [...groups.values()].flat();
  const menu = byId<HTMLSelectElement>('library-menu');
  const option = (entry: Entry) =>
    new Option([entry.title, noteOf(entry)].filter(Boolean).join(' · '), entry.id);
  menu.replaceChildren(
    ...(all.some(({ id }) => id === current) ? [] : [new Option('Examples', current)]),
    ...[...groups].map(([label, entries]) => make('optgroup', { label }, ...entries.map(option))),
  );
  menu.value = current;
  menu.onchange = () => {
    const chosen = all.find(({ id }) => id === menu.value);
    if (chosen) open(chosen);
  };
}

/** The heading over the editors, and the button that leads to the `next` example. */
export function showIntroduction(title: string, about: string, next?: () => void): void {
  byId('title').textContent = title;
  const pieces = about.split('`').map((text, at) => (at % 2 ? make('code', {}, text) : text));
  byId('about').replaceChildren(...pieces);
  byId('next').hidden = !next;
  byId('next').onclick = next ?? null;
}
