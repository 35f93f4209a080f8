// A Postgres server of the test's own, on a socket in a temporary folder.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const hasPostgres = spawnSync('initdb', ['--version']).status === 0;

/** Gives node-postgres' connection options, and a function that stops the server. */
export function startPostgres() {
  const host = mkdtempSync(join(tmpdir(), 'dtml-postgres-'));
  chmodSync(host, 0o777);
  // Postgres does not run as root.
  const owner = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  const run = (command, ...args) =>
    execFileSync(command, ['-D', join(host, 'data'), ...args], { ...owner, cwd: host });
  run('initdb', '--no-sync', '--auth=trust', '--username=test', '--encoding=UTF8', '--no-locale');
  const settings = `-c listen_addresses= -c fsync=off -p 5432 -k ${host}`;
  run('pg_ctl', 'start', '--wait', '--log', join(host, 'log'), '-o', settings);
  const stop = () => {
    run('pg_ctl', 'stop', '--wait', '--mode=fast');
    rmSync(host, { recursive: true });
  };
  return [{ host, port: 5432, user: 'test', database: 'postgres' }, stop];
}
