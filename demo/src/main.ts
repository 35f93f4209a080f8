// Starts the playground, and decides what is open: an example, a draft or a shared link.
import { type Draft, deleteDraft, loadDrafts, saveDraft } from './state/drafts.js';
import { examples } from './state/gallery.js';
import type { Project } from './state/project.js';
import { decodeLink, encodeLink, LinkError } from './state/share.js';
import { setUpAppearance } from './ui/appearance.js';
import { byId } from './ui/dom.js';
import { type Entry, showIntroduction, showLibrary } from './ui/library.js';
import { dismissNotice, notify } from './ui/notice.js';
import { Workbench } from './workbench.js';

const SHARED = {
  id: 'shared',
  group: '',
  title: 'Shared link',
  about: 'Someone sent you this. Change anything: your edits become a draft of your own.',
};
const ABOUT_DRAFT = 'Your draft, saved in this browser as you type. Share makes a link to it.';

/** What was opened. */
let source: Entry;
/** Where edits go. An example or a link has no draft until it is first edited. */
let draft: Draft | undefined;
let workbench: Workbench | undefined;
let canSave = true;

function setFragment(fragment: string): void {
  if (location.hash.slice(1) === fragment) return;
  history.replaceState(
    null,
    '',
    location.pathname + location.search + (fragment && `#${fragment}`),
  );
}

function listEntries(): void {
  showLibrary(loadDrafts() ?? [], (draft ?? source).id, choose);
  byId('discard').hidden = !draft;
}

function save(isEdit: boolean): void {
  // If another tab has saved this draft since, each goes on with a draft of its own.
  const stored = loadDrafts()?.find(({ id }) => id === draft?.id);
  if (canSave && stored?.saved !== draft?.saved) draft = undefined;
  if (!workbench || !(draft || isEdit)) return;
  const isNew = !draft;
  const id = draft?.id ?? `draft-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
  draft = { id, title: source.title, saved: Date.now(), project: workbench.project };
  const couldSave = canSave;
  canSave = saveDraft(draft);
  if (couldSave && !canSave) {
    notify('This browser will not store your draft. Use Share to keep it.', { isError: true });
  }
  // A reload must now find the draft, and not what it started from.
  setFragment('');
  if (isNew) listEntries();
}

function discard(): void {
  const deleted = draft;
  if (!deleted) return;
  deleteDraft(deleted);
  choose(examples.find(({ title }) => title === deleted.title) ?? examples[0]);
  const run = () => {
    saveDraft(deleted);
    choose(deleted);
  };
  notify('The draft is deleted.', { action: { label: 'Undo', run } });
}

function open(entry: Entry): void {
  source = entry;
  draft = 'saved' in entry ? entry : undefined;
  dismissNotice();
  if (workbench) workbench.load(entry.project);
  else workbench = new Workbench(entry.project, save);
  const position = examples.findIndex(({ id }) => id === entry.id);
  const next = position < 0 ? undefined : examples[position + 1];
  const about = 'about' in entry ? entry.about : ABOUT_DRAFT;
  showIntroduction(entry.title, about, next && (() => choose(next)));
  listEntries();
}

function choose(entry: Entry): void {
  // The list's copy of a draft is as old as the list.
  open(loadDrafts()?.find(({ id }) => id === entry.id) ?? entry);
  if (draft) save(false);
  else setFragment(`example=${entry.id}`);
}

const sameWork = (a: Project, b: Project) => JSON.stringify(a) === JSON.stringify(b);

async function entryOf(fragment: string): Promise<Entry> {
  if (fragment.startsWith('example=')) {
    const example = examples.find(({ id }) => fragment === `example=${id}`);
    if (example) return example;
    throw new LinkError('This link names an example that does not exist.');
  }
  const project = await decodeLink(fragment);
  return loadDrafts()?.find((own) => sameWork(own.project, project)) ?? { ...SHARED, project };
}

function openLatest(): void {
  const drafts = loadDrafts();
  open(drafts?.[0] ?? examples[0]);
  if (!drafts) {
    notify('Your saved drafts are damaged, or from a newer playground.', { isError: true });
  }
}

async function followAddress(): Promise<void> {
  const fragment = location.hash.slice(1);
  if (!fragment) return openLatest();
  try {
    open(await entryOf(fragment));
  } catch (error) {
    if (!(error instanceof LinkError)) throw error;
    if (!workbench) openLatest();
    notify(`${error.message}${draft ? ' Your draft is untouched.' : ''}`, { isError: true });
  }
}

async function share(): Promise<void> {
  if (!workbench) return;
  try {
    setFragment(await encodeLink(workbench.project));
    await navigator.clipboard.writeText(location.href);
    notify('Link copied. It holds the files, the data and the settings.');
  } catch (error) {
    if (error instanceof LinkError) notify(error.message, { isError: true });
    else notify('The link is in the address bar: copy it from there.');
  }
}

setUpAppearance();
byId('share').onclick = share;
byId('discard').onclick = discard;
byId('skip').onclick = () => workbench?.focus();
addEventListener('hashchange', followAddress);
followAddress();
// Without a service worker, as on plain HTTP, the page only cannot be reloaded offline.
navigator.serviceWorker?.register('service-worker.js').catch(() => {});
