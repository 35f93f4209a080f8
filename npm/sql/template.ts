// Templates that give a statement and its parameters.

import {
  type CallOptions,
  compile,
  type Data,
  type EnvironmentOptions,
  type Template,
  TemplateError,
  type TemplateOptions,
} from 'dtml';
import { ASSEMBLE } from '../brands.js';
import { assemble, type BoundStatement, Refusal } from './assemble.js';
import { checkDatabase, type Database, type Dialect, records } from './database.js';
import { checkDialect } from './lexer.js';

export interface SqlOptions extends Omit<EnvironmentOptions & TemplateOptions, 'escape'> {
  /** Default: `'sqlite'` for `bind`, and the database's own for `run`. */
  dialect?: Dialect;
}

export interface SqlTemplate {
  readonly source: string;
  /** The statement for `data`. The values of `sqlvar` and `sqltest` are not in its text. */
  bind(data?: Data, call?: CallOptions): BoundStatement;
  /** Like `bind`, but waits for promises as the template uses them. */
  bindAsync(data?: Data, call?: CallOptions): Promise<BoundStatement>;
  /** Runs the statement for `data`, and gives its rows as objects. */
  run<Row = Record<string, unknown>>(db: Database, data?: Data, call?: CallOptions): Promise<Row[]>;
}

/** The call options of one render, and the statement that it has made once it is over. */
function binding(dialect: Dialect, call?: CallOptions): [CallOptions, () => BoundStatement] {
  let statement: BoundStatement | undefined;
  const take = (pieces: unknown[]) => {
    try {
      statement = assemble(pieces, dialect);
      return null;
    } catch (error) {
      if (error instanceof Refusal) return [error.piece, error.reason];
      throw error;
    }
  };
  const result = () => {
    if (statement) return statement;
    throw new TemplateError('TypeError', "a template from 'dtml/lite' cannot bind values");
  };
  return [{ ...call, [ASSEMBLE]: take } as CallOptions, result];
}

/** Compiles an SQL template, or makes one of a template that is compiled already. */
export function sql(source: string | Template, options?: SqlOptions): SqlTemplate {
  const chosen = options?.dialect;
  const dialect = chosen ?? 'sqlite';
  checkDialect(dialect);
  const template =
    typeof source === 'object' && typeof source?.render === 'function'
      ? source
      : compile(source as string, { name: '<sql>', ...options, escape: 'none' });

  const bindAsync = async (target: Dialect, data?: Data, call?: CallOptions) => {
    const [all, result] = binding(target, call);
    await template.renderAsync(data, all);
    return result();
  };
  return {
    source: template.source,
    bind(data, call) {
      const [all, result] = binding(dialect, call);
      template.render(data, all);
      return result();
    },
    bindAsync: (data, call) => bindAsync(dialect, data, call),
    async run<Row>(db: Database, data?: Data, call?: CallOptions) {
      checkDatabase(db);
      if (chosen && chosen !== db.dialect) {
        throw new TypeError(`the template is for ${chosen}, and the database is ${db.dialect}`);
      }
      const statement = await bindAsync(db.dialect, data, call);
      call?.signal?.throwIfAborted();
      return records(await db.query(statement)) as Row[];
    },
  };
}
