// The adapter for better-sqlite3.

import type { BatchResult, Database, Statement } from './database.js';
import { narrow, sqliteValues } from './values.js';

interface SqliteStatement {
  readonly reader: boolean;
  readonly readonly: boolean;
  raw(): SqliteStatement;
  safeIntegers(): SqliteStatement;
  columns(): { name: string }[];
  all(...values: unknown[]): unknown[];
  run(...values: unknown[]): { changes: number | bigint };
}

/** What is used of a better-sqlite3 database. */
export interface SqliteDatabase {
  prepare(text: string): SqliteStatement;
  transaction(work: () => unknown): { immediate(): unknown };
}

/** A `Database` over a better-sqlite3 database. */
export function sqlite(database: SqliteDatabase): Database {
  if (typeof database?.prepare !== 'function' || typeof database.transaction !== 'function') {
    throw new TypeError('sqlite() needs a better-sqlite3 database');
  }
  const execute = (statement: Statement): BatchResult => {
    const values = sqliteValues(statement).map(toSqlite);
    const prepared = database.prepare(statement.text);
    if (!prepared.reader) {
      return { columns: [], rows: [], changes: Number(prepared.run(values).changes) };
    }
    const rows = prepared.raw().safeIntegers().all(values) as unknown[][];
    return {
      columns: prepared.columns().map((column) => column.name),
      rows: rows.map((row) => row.map(fromSqlite)),
      // RETURNING gives a row for each row changed.
      changes: prepared.readonly ? 0 : rows.length,
    };
  };
  return {
    dialect: 'sqlite',
    async query(statement) {
      const { columns, rows } = execute(statement);
      return { columns, rows };
    },
    async batch(statements) {
      // The driver is synchronous, so no other query can come between the statements.
      return database.transaction(() => statements.map(execute)).immediate() as BatchResult[];
    },
  };
}

/** The driver binds every number as a REAL, which a TEXT column would store as `1.0`. */
function toSqlite(value: unknown): unknown {
  return Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

function fromSqlite(value: unknown): unknown {
  return value instanceof Uint8Array ? new Uint8Array(value) : narrow(value);
}
