// The Web Worker: answers each project with its result.
import type { Project } from '../state/project.js';
import { failure, type Result } from './result.js';
import { run } from './run.js';

let isWarm = false;

/** The very first render mostly waits for the browser to compile the engine, so it is repeated. */
async function answer(project: Project): Promise<Result> {
  const result = await run(project);
  if (isWarm || !result.page) return result;
  isWarm = true;
  return run(project);
}

addEventListener('message', async ({ data }: MessageEvent<Project>) => {
  postMessage(await answer(data).catch((error) => failure('InternalError', String(error))));
});
