import { PgBoss } from 'pg-boss';

export { createStore } from '../../system/postgres/create-store.js';

/** pg-boss at its quickest: woken by notifications, and fetching again at once while there is more. */
export async function openBare(connectionString, schema) {
  const boss = await new PgBoss({ connectionString, schema, useListenNotify: true }).start();
  await boss.createQueue('billing', { notify: true });
  return {
    send: (data) => boss.send('billing', data),
    read: (handle, batchSize) =>
      boss.work('billing', { batchSize, burstWhenBatchFull: true }, (jobs) =>
        Promise.all(jobs.map(({ data }) => handle(data))),
      ),
  };
}
