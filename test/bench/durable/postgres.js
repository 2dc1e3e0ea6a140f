import pg from 'pg';
import { PgBoss } from 'pg-boss';

export { createStore } from '../../system/postgres/create-store.js';

/** pg-boss at its quickest: woken by notifications, and fetching again at once while there is more. */
export async function openBare(connectionString, schema) {
  const boss = await new PgBoss({ connectionString, schema, useListenNotify: true }).start();
  await boss.createQueue('billing', { notify: true });
  return {
    send: (data, db) => boss.send('billing', data, db && { db }),
    read: (handle, batchSize) =>
      boss.work('billing', { batchSize, burstWhenBatchFull: true }, (jobs) =>
        Promise.all(jobs.map(({ data }) => handle(data))),
      ),
  };
}

/** `prepare` sends in a transaction, and gives what commits it. */
export async function openCommitter(connectionString) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  return {
    async prepare(send) {
      await client.query('BEGIN');
      await send({ executeSql: (text, values) => client.query(text, values) });
      return () => client.query('COMMIT');
    },
    close: () => client.end(),
  };
}
