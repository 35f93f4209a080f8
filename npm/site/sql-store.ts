// The store of properties in two tables of an SQL database.
import type { Database } from '../sql/database.js';
import type { PropertyStore } from './store.js';

export interface SqlStoreOptions {
  /** Starts the names of the tables, so that sites can share a database. Default: `dtml_`. */
  prefix?: string | undefined;
}

const FORMAT = 1;

/** A store in a database of `dtml/sql`. It makes its tables when it first misses them. */
export function sqlStore(
  database: Database,
  { prefix = 'dtml_' }: SqlStoreOptions = {},
): PropertyStore {
  if (typeof database?.batch !== 'function' || !/^(sqlite|postgres)$/.test(database.dialect)) {
    throw new TypeError(
      "a site's database must come from d1(), sqlite() or postgres() of dtml/sql",
    );
  }
  if (!/^[a-z_][a-z\d_]{0,39}$/.test(prefix)) {
    throw new TypeError(
      'the prefix of the tables must be up to 40 lower-case letters, digits or _',
    );
  }
  const [site, properties] = [`${prefix}site`, `${prefix}properties`];
  const sql = (text: string, ...values: unknown[]) => {
    let count = 0;
    const numbered = () => `$${++count}`;
    return { text: database.dialect === 'postgres' ? text.replace(/\?/g, numbered) : text, values };
  };

  const create = () =>
    database.batch([
      sql(`CREATE TABLE IF NOT EXISTS ${site} (
  id INTEGER PRIMARY KEY, format INTEGER NOT NULL, revision BIGINT NOT NULL, writer TEXT NOT NULL)`),
      sql(`CREATE TABLE IF NOT EXISTS ${properties} (
  path TEXT PRIMARY KEY, revision BIGINT NOT NULL, record TEXT NOT NULL)`),
      sql(`CREATE INDEX IF NOT EXISTS ${properties}_revision ON ${properties} (revision)`),
      sql(`INSERT INTO ${site} VALUES (1, ${FORMAT}, 0, '') ON CONFLICT (id) DO NOTHING`),
    ]);

  // One statement, so that the revision and the records are of one moment.
  async function select(since: number) {
    const text = `SELECT s.format, s.revision AS latest, p.path, p.revision, p.record
FROM ${site} s LEFT JOIN ${properties} p ON p.revision > ?`;
    const { rows } = await database.query(sql(text, since));
    if (rows.length === 0) throw new Error(`the table ${site} is empty`);
    return rows;
  }

  async function createAndSelect(since: number) {
    // Of two that make the tables at once one may fail, and still find them made.
    const failure = await create().then(
      () => undefined,
      (error) => error,
    );
    return select(since).catch((error) => Promise.reject(failure ?? error));
  }

  return {
    async read(since) {
      const rows = await select(since).catch(() => createAndSelect(since));
      const [format, latest] = rows[0].map(Number);
      if (format !== FORMAT) {
        throw new Error(`the table ${site} is of format ${format}, and this dtml reads ${FORMAT}`);
      }
      const records = rows
        .filter(([, , path]) => path !== null)
        .map(([, , path, revision, text]) => ({
          path: path as string,
          revision: Number(revision),
          text: text as string,
        }));
      return { revision: latest, records };
    },

    // A batch cannot stop halfway, so the records are written only where the claim has succeeded.
    async write(revision, records) {
      const writer = crypto.randomUUID();
      const claim = `UPDATE ${site} SET revision = revision + 1, writer = ? WHERE revision = ?`;
      const put = `INSERT INTO ${properties} (path, revision, record)
SELECT ?, revision, ? FROM ${site} WHERE writer = ?
ON CONFLICT (path) DO UPDATE SET revision = excluded.revision, record = excluded.record`;
      const [{ changes }] = await database.batch([
        sql(claim, writer, revision),
        ...records.map(({ path, text }) => sql(put, path, text, writer)),
      ]);
      return changes > 0;
    },
  };
}
