// The page's side of the worker: one render at a time, and only the latest one's result.
import type { Project } from '../state/project.js';
import { failure, type Result } from './result.js';

/** Filled in by the build. */
declare const WORKER_URL: string;

/** The engine's limits end a render long before this. It is for a worker that has died. */
const PATIENCE_SECONDS = 30;

export class Renderer {
  #worker: Worker | undefined;
  #busy = false;
  #waiting: Project | undefined;
  #watchdog: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly onResult: (result: Result) => void) {}

  render(project: Project): void {
    this.#waiting = project;
    if (!this.#busy) this.#send();
  }

  #send(): void {
    this.#worker ??= this.#start();
    this.#worker.postMessage(this.#waiting);
    this.#waiting = undefined;
    this.#busy = true;
    const giveUp = () => this.#fail(`there was no answer in ${PATIENCE_SECONDS} seconds`);
    this.#watchdog = setTimeout(giveUp, PATIENCE_SECONDS * 1000);
  }

  #start(): Worker {
    const worker = new Worker(WORKER_URL);
    worker.onmessage = ({ data }: MessageEvent<Result>) => this.#finish(data);
    worker.onerror = ({ message }) => this.#fail(message ?? 'the engine could not be loaded');
    return worker;
  }

  /** The next render starts a new worker. */
  #fail(message: string): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#finish(failure('WorkerError', message));
  }

  #finish(result: Result): void {
    clearTimeout(this.#watchdog);
    this.#busy = false;
    if (this.#waiting) this.#send();
    else this.onResult(result);
  }
}
