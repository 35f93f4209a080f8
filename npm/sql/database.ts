// The small interface between this package and a database driver.

/** The flavour of SQL: it decides the placeholders, and how literals and comments are read. */
export type Dialect = 'sqlite' | 'postgres' | 'mysql';

/** One SQL statement, and a value for each of its placeholders (`?`, or `$n` on Postgres). */
export interface Statement {
  readonly text: string;
  readonly values?: readonly unknown[];
}

/** Rows by position, so that two columns may have one name. Blobs are `Uint8Array`s. */
export interface Result {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

export interface BatchResult extends Result {
  /** How many rows the statement inserted, updated or deleted. */
  readonly changes: number;
}

export interface Database {
  readonly dialect: Dialect;
  /** Runs one statement. */
  query(statement: Statement): Promise<Result>;
  /** Runs the statements in order, in one transaction: if one fails, none has any effect. */
  batch(statements: readonly Statement[]): Promise<BatchResult[]>;
}

/** A result's rows as objects. Of two columns with one name, the later wins. */
export function records({ columns, rows }: Result): Record<string, unknown>[] {
  // `fromEntries` defines properties, so a column named `__proto__` is a column like any other.
  return rows.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
}

export function checkDatabase(db: Database): void {
  if (typeof db?.query !== 'function' || !/^(sqlite|postgres|mysql)$/.test(db.dialect)) {
    throw new TypeError('this is not a Database; wrap the driver in d1(), postgres() or sqlite()');
  }
}
