// The examples of demo/gallery.
import { type Project, readProject } from './project.js';

export interface Example {
  id: string;
  group: string;
  title: string;
  /** A sentence or two; backticks mark code. */
  about: string;
  project: Project;
}

/** Filled in by the build. */
declare const GALLERY: Example[];

export const examples: Example[] = GALLERY.map((example) => {
  const project = readProject(example.project);
  if (!project) throw new Error(`the example '${example.id}' is not a valid project`);
  return { ...example, project };
});
