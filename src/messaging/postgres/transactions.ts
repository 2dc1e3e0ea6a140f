import type { Db } from 'pg-boss';
import { check } from '../../core/internal.js';

type Result = Awaited<ReturnType<Db['executeSql']>>;

interface Client {
  /** TypeORM's gives the rows themselves. */
  query(text: string, values?: unknown[]): Promise<Result | Result['rows']>;
}

/** Takes what pg-boss's adapters return, or a client of `pg`, PGlite or TypeORM. */
export function toDatabase(transaction: unknown): Db {
  const given = Object(transaction) as Partial<Db & Client>;
  if (typeof given.executeSql === 'function') return given as Db;
  const expected = "a pg client, or what one of pg-boss's adapters returns, such as fromKnex(trx)";
  check(typeof given.query === 'function', 'transaction', expected);
  return {
    async executeSql(text, values) {
      const result = await (given as Client).query(text, values);
      return Array.isArray(result) ? { rows: result } : result;
    },
  };
}

/**
 * Runs the statement that stores events, which does nothing unless it is in the same transaction as
 * the one before. A pool would commit it at once, and so would a client that has just rolled back.
 */
export async function writeInTransaction(database: Db, write: string, rows: string): Promise<void> {
  const idOf = async (text: string, ...values: unknown[]): Promise<string> =>
    ((await database.executeSql(text, values)).rows[0] as { id: string }).id;
  const id = await idOf('SELECT pg_current_xact_id()::text AS id');
  if ((await idOf(write, rows, id)) === id) return;
  throw new Error(
    'its transaction is not open. Give the client that began it, and await the send before it ends',
  );
}
