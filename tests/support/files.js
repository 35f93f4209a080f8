// Scratch folders for tests, and the place of the checkout.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export { root } from '../../scripts/lib/shell.js';

let scratch;

/** Writes `files` (path to text or bytes) beneath `folder`, and returns the folder. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** A new folder outside the checkout that holds `files`, and goes when the process ends. */
export function tempFolder(files = {}) {
  if (!scratch) {
    scratch = realpathSync(mkdtempSync(join(tmpdir(), 'dtml-test-')));
    process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  }
  return writeFiles(mkdtempSync(join(scratch, 'files-')), files);
}
