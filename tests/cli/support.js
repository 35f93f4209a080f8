// Runs the built `dtml` command.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../support/files.js';

export const CLI = join(root, 'dist/cli.js');

/** Runs a command line, whose words hold no spaces, in the folder `cwd`. */
export function dtml(cwd, line, input) {
  const args = [CLI, ...line.split(' ').filter(Boolean)];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    input,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}
