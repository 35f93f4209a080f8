// The visitor's drafts, in local storage.
import { isRecord, type Project, readProject } from './project.js';

const KEY = 'dtml-playground:drafts';
const VERSION = 1;

export interface Draft {
  id: string;
  /** The title of what it started from. */
  title: string;
  /** Milliseconds since 1970. */
  saved: number;
  project: Project;
}

function parse(text: string): Draft[] | undefined {
  try {
    const { version, drafts } = JSON.parse(text);
    if (version !== VERSION) return undefined;
    const read = drafts.map((draft: unknown) => {
      if (!isRecord(draft)) return undefined;
      const { id, title, saved } = draft;
      const project = readProject(draft.project);
      const isValid = typeof id === 'string' && typeof title === 'string' && Number.isFinite(saved);
      return isValid && project && { id, title, saved, project };
    });
    return read.every(Boolean) ? read : undefined;
  } catch {
    return undefined;
  }
}

/** The drafts, newest first; `undefined` if what is stored is damaged or of another version. */
export function loadDrafts(): Draft[] | undefined {
  try {
    const text = localStorage.getItem(KEY);
    return text === null ? [] : parse(text);
  } catch {
    // The browser forbids storage, which `saveDraft` will report.
    return [];
  }
}

/** Puts `first` in front of the other drafts, without `id`. Says whether the browser let it. */
function store(id: string, first: Draft[]): boolean {
  try {
    // Read again each time, because another tab may have saved a draft of its own.
    const stored = loadDrafts();
    if (!stored) localStorage.setItem(`${KEY}:unreadable`, localStorage.getItem(KEY) ?? '');
    const drafts = [...first, ...(stored ?? []).filter((other) => other.id !== id)];
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, drafts }));
    return true;
  } catch {
    return false;
  }
}

export const saveDraft = (draft: Draft) => store(draft.id, [draft]);
export const deleteDraft = (draft: Draft) => store(draft.id, []);
