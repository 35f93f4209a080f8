// The adapter for node-postgres (a client or a pool) and PGlite.

import type { BatchResult, Database, Statement } from './database.js';
import { checkedValues } from './values.js';

interface Answer {
  fields: { name: string }[];
  rows: unknown[][];
  command?: string;
  rowCount?: number | null;
  affectedRows?: number;
}

interface PgClient {
  query(config: object): Promise<Answer>;
}

interface PgPool extends PgClient {
  connect(): Promise<PgClient & { release(destroy: boolean): void }>;
}

interface PGlite {
  query(text: string, values: unknown[], options: object): Promise<Answer>;
  /** Absent from the object that stands for a transaction. */
  transaction?<T>(work: (transaction: PGlite) => Promise<T>): Promise<T>;
}

/** A node-postgres client or pool, or a PGlite database. */
export interface PostgresClient {
  query(...args: never[]): unknown;
}

type Execute = (statement: Statement) => Promise<BatchResult>;
type Batch = Database['batch'];

/** A `Database` over a node-postgres client or pool, or over PGlite. */
export function postgres(client: PostgresClient): Database {
  if (typeof client?.query !== 'function') {
    throw new TypeError('postgres() needs a node-postgres client or pool, or a PGlite database');
  }
  const driver = 'exec' in client ? overPGlite : 'totalCount' in client ? overPool : overClient;
  const [execute, batch] = driver(client as PGlite & PgPool);
  return {
    dialect: 'postgres',
    async query(statement) {
      const { columns, rows } = await execute(statement);
      return { columns, rows };
    },
    batch,
  };
}

function overPGlite(database: PGlite): [Execute, Batch] {
  const on = (target: PGlite) => async (statement: Statement) =>
    result(await target.query(statement.text, postgresValues(statement), { rowMode: 'array' }));
  const batch: Batch = (statements) =>
    database.transaction?.((transaction) => each(on(transaction), statements)) ??
    each(on(database), statements);
  return [on(database), batch];
}

/** A pool gives each query any connection, so a batch borrows one for itself. */
function overPool(pool: PgPool): [Execute, Batch] {
  const batch: Batch = async (statements) => {
    const client = await pool.connect();
    let lost = false;
    try {
      return await transaction(onPg(client), statements, () => {
        lost = true;
      });
    } finally {
      client.release(lost);
    }
  };
  return [onPg(pool), batch];
}

/** The end of each client's queue, shared by every adapter over that client. */
const queues = new WeakMap<PgClient, Promise<unknown>>();

/** One connection has one transaction, so other queries wait until a batch has ended. */
function overClient(client: PgClient): [Execute, Batch] {
  const execute = onPg(client);
  const inTurn = <T>(work: () => Promise<T>) => {
    const done = (queues.get(client) ?? Promise.resolve()).then(work);
    queues.set(client, done.then(ignore, ignore));
    return done;
  };
  return [
    (statement) => inTurn(() => execute(statement)),
    (statements) => inTurn(() => transaction(execute, statements, ignore)),
  ];
}

function ignore(): void {}

function onPg(client: PgClient): Execute {
  // Without `queryMode`, a text with no values could hold several statements.
  const options = { rowMode: 'array', queryMode: 'extended' };
  return async (statement) =>
    result(
      await client.query({ ...options, text: statement.text, values: postgresValues(statement) }),
    );
}

async function transaction(execute: Execute, statements: readonly Statement[], onLost: () => void) {
  try {
    await execute({ text: 'BEGIN' });
    const results = await each(execute, statements);
    await execute({ text: 'COMMIT' });
    return results;
  } catch (error) {
    await execute({ text: 'ROLLBACK' }).catch(onLost);
    throw error;
  }
}

async function each(execute: Execute, statements: readonly Statement[]) {
  const results = [];
  for (const statement of statements) results.push(await execute(statement));
  return results;
}

function postgresValues(statement: Statement): unknown[] {
  const values = checkedValues(statement);
  const at = values.findIndex((value) => typeof value === 'string' && value.includes('\0'));
  if (at >= 0) {
    throw new RangeError(
      `SQL parameter ${at + 1} holds a NUL character, which Postgres cannot store as text; ` +
        'remove it, or bind a Uint8Array to a bytea column',
    );
  }
  return values;
}

function result({ fields, rows, command = '', rowCount, affectedRows }: Answer): BatchResult {
  const changed = /^(INSERT|UPDATE|DELETE|MERGE)$/.test(command) ? rowCount : 0;
  return {
    columns: fields.map((field) => field.name),
    rows: rows.map((row) => row.map((x) => (x instanceof Uint8Array ? new Uint8Array(x) : x))),
    changes: affectedRows ?? changed ?? 0,
  };
}
