// The file tabs, and the controls that add, rename and delete a file or change its syntax.
import type { Syntax } from 'dtml';
import type { Problem } from '../render/result.js';
import {
  extensionOf,
  MOST_FILES,
  nameFault,
  type Project,
  type SourceFile,
  stemOf,
  syntaxOf,
} from '../state/project.js';
import { button, byId, make, refill } from './dom.js';
import { notify } from './notice.js';

const EXTENSIONS: Record<Syntax, string> = {
  html: 'dtml',
  epfs: 'epfs',
  stml: 'stml',
  script: 'py',
};

/** Asks for a file's name, and calls `accept` with a valid one. */
function askName(
  title: string,
  initial: string,
  others: SourceFile[],
  accept: (name: string) => void,
): void {
  const dialog = byId<HTMLDialogElement>('name-dialog');
  const input = byId<HTMLInputElement>('name-input');
  const showFault = (fault = '') => {
    byId('name-fault').textContent = fault;
    input.ariaInvalid = String(fault !== '');
  };
  byId('name-title').textContent = title;
  byId('name-cancel').onclick = () => dialog.close();
  byId('name-form').onsubmit = (event) => {
    event.preventDefault();
    const typed = input.value.trim();
    const name = extensionOf(typed) ? typed : `${typed}.${extensionOf(initial) || 'dtml'}`;
    const fault = nameFault(name, others);
    if (fault) return showFault(fault);
    dialog.close();
    accept(name);
  };
  showFault();
  input.value = initial;
  dialog.showModal();
  input.setSelectionRange(0, stemOf(initial).length);
}

export interface FileEvents {
  /** Another file was opened. */
  opened(): void;
  /** The files or their names were changed. */
  changed(): void;
}

function add(project: Project, events: FileEvents): void {
  const { files } = project;
  let name = 'part.dtml';
  for (let n = 2; nameFault(name, files); n++) name = `part${n}.dtml`;
  askName('New file', name, files, (name) => {
    project.open = files.push({ name, source: '' }) - 1;
    events.changed();
  });
}

function remove(project: Project, events: FileEvents): void {
  const { files, open } = project;
  const [file] = files.splice(open, 1);
  project.open = Math.max(0, open - 1);
  events.changed();
  const run = () => {
    const fault = nameFault(file.name, files);
    if (fault) return notify(fault, { isError: true, action: { label: 'Try again', run } });
    files.splice(open, 0, file);
    project.open = files.indexOf(file);
    events.changed();
  };
  notify(`Deleted ${file.name}.`, { action: { label: 'Undo', run } });
}

export function showFiles(project: Project, problems: Problem[], events: FileEvents): void {
  const { files } = project;
  const file = files[project.open];
  const others = files.filter((other) => other !== file);

  const tabs = files.map(({ name }, index) => {
    const open = () => {
      project.open = index;
      events.opened();
    };
    const tab = button('tab', open, name);
    if (index === project.open) tab.ariaCurrent = 'true';
    if (index === 0) tab.title = 'The first file is the one that is rendered';
    if (problems.some(({ place }) => place?.file === name)) {
      tab.append(make('span', { className: 'dot', role: 'img', ariaLabel: 'has errors' }));
    }
    return tab;
  });
  refill(byId('files'), tabs);

  const rename = (name: string) => {
    file.name = name;
    events.changed();
  };
  const control = (id: string, disabled: boolean, onclick: () => void) =>
    Object.assign(byId(id), { disabled, onclick });
  control('add-file', files.length >= MOST_FILES, () => add(project, events));
  control('rename-file', false, () => askName('Rename file', file.name, others, rename));
  control('delete-file', files.length === 1, () => remove(project, events));

  const syntax = byId<HTMLSelectElement>('syntax');
  syntax.value = syntaxOf(file.name);
  syntax.onchange = () => {
    const name = `${stemOf(file.name)}.${EXTENSIONS[syntax.value as Syntax]}`;
    const fault = nameFault(name, others);
    if (!fault) return rename(name);
    syntax.value = syntaxOf(file.name);
    notify(fault, { isError: true });
  };
}
