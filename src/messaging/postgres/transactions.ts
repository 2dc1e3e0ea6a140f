import type { Db } from 'pg-boss';
import { check } from '../../core/internal.js';

interface Client {
  query(text: string, values?: unknown[]): ReturnType<Db['executeSql']>;
}

/** Takes what pg-boss's adapters return, or a client of `pg`, PGlite or TypeORM. */
export function toDatabase(transaction: unknown): Db {
  const given = Object(transaction) as Partial<Db & Client>;
  if (typeof given.executeSql === 'function') return given as Db;
  const expected = "a pg client, or what one of pg-boss's adapters returns, such as fromKnex(trx)";
  check(typeof given.query === 'function', 'transaction', expected);
  // These would run the statement on some other connection, which commits at once.
  const isPool = 'idleCount' in given || 'createQueryRunner' in given;
  const isBareManager = 'queryRunner' in given && !given.queryRunner;
  check(!isPool && !isBareManager, 'transaction', 'the client that began it, not its pool');
  return { executeSql: (text, values) => (given as Client).query(text, values) };
}
