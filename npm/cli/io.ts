// Reads and writes the files that a command names, with errors that say which and why.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';

/** Runs `action`, and words a failure of the system as `cannot VERB PATH: reason`. */
export function attempt<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw reason ? new Error(`cannot ${verb} ${path}: ${reason}`) : error;
  }
}

export const readBytes = (path: string) => attempt('read', path, () => fs.readFileSync(path));

export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) =>
    fs.statSync(path, { throwIfNoEntry: false, bigint: true }),
  );
  return first?.isFile() === true && first.ino === second?.ino && first.dev === second.dev;
}

/** Writes a file whole or not at all, keeping its permissions and any link to it. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  attempt('write', path, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    // A device or a pipe is written to; renaming would replace it with a file.
    if (old && !old.isFile()) return fs.writeFileSync(path, content);
    if (old) fs.accessSync(path, fs.constants.W_OK);
    const target = old ? fs.realpathSync(path) : path;
    const draft = join(dirname(target), `.${basename(target).slice(0, 50)}.${process.pid}.tmp`);
    fs.mkdirSync(dirname(target), { recursive: true });
    try {
      fs.writeFileSync(draft, content, { flag: 'wx', mode: old?.mode });
      if (old) fs.chmodSync(draft, old.mode);
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}
