import { PGlite } from '@electric-sql/pglite';
import { durable } from 'apollo-rxbus/durable';
import { postgresStore, type PostgresOptions } from 'apollo-rxbus/postgres';
import pg from 'pg';
import { fromPglite } from 'pg-boss';
import { expect, onTestFinished, test } from 'vitest';
import { range } from '../../bridge/support.js';
import { allDone, eventually, refusalOf } from '../../durable/contract/support.js';
import { setUp } from '../../support/bus.js';
import { freePorts } from '../nats/server.js';
import { useServer } from './support.js';

const server = useServer();

async function open(options: PostgresOptions, tags = 'order.placed') {
  const node = setUp();
  const binder = node.bus.on(tags, node.record(), { durable: 'ledger', backpressure: 'buffer' });
  const store = await durable(node.bus, postgresStore(options), { tags: 'order.*' });
  onTestFinished(() => store.close());
  return { ...node, binder, store };
}

test('runs on PGlite, whose one connection a transaction holds', async () => {
  const database = new PGlite();
  onTestFinished(() => database.close());
  const { bus, store, log, errors, warnings } = await open({
    db: fromPglite(database),
    backend: 'pglite',
  });
  await database.transaction(async (transaction) => {
    await bus.sendAsync('order.placed', 'undone', { transaction });
    await transaction.rollback();
  });
  await database.transaction((transaction) =>
    Promise.all(range(25).map((n) => bus.sendAsync('order.placed', n, { transaction }))),
  );
  await Promise.all(range(25).map((n) => bus.sendAsync('order.placed', 25 + n)));
  await allDone(store);
  expect([log, errors, warnings]).toEqual([range(50), [], []]);
});

test.each(['REPEATABLE READ', 'SERIALIZABLE'])(
  'joins a %s transaction, though claims are renewed meanwhile',
  async (level) => {
    const options = server.newOptions();
    const { bus, store, log } = await open(options);
    const [client, watcher] = [
      await server.connect(onTestFinished),
      await server.connect(onTestFinished),
    ];
    const renewal = async (on: pg.Client) =>
      (await on.query(`SELECT live_until FROM ${options.schema}.apollo_claim`)).rows;
    await client.query(`BEGIN ISOLATION LEVEL ${level}`);
    const before = await renewal(client);
    await eventually(async () => expect(await renewal(watcher)).not.toEqual(before));
    await bus.sendAsync('order.placed', 1, { transaction: client });
    await client.query('COMMIT');
    await allDone(store);
    expect(log).toEqual([1]);
  },
);

test('what it refuses leaves the transaction able to commit', async () => {
  const options = server.newOptions();
  const { bus, store, log } = await open(options, 'order.*');
  const transaction = await server.connect(onTestFinished);
  await transaction.query('BEGIN');
  const send = (tag: string, data: unknown) => bus.sendAsync(tag, data, { transaction });
  expect(await refusalOf(send('order.placed', 'x'.repeat(9e6)))).toContain('too large');
  expect(await refusalOf(send('order.\0', 1))).toContain('cannot hold its tag');
  await send('order.placed', 2);
  await transaction.query('COMMIT');
  await allDone(store);
  expect(log).toEqual([2]);
});

test('refuses a pool, and a send that its transaction did not wait for', async () => {
  const options = server.newOptions();
  const { bus, store, log } = await open(options);
  const [pool, client] = [new pg.Pool(options), await server.connect(onTestFinished)];
  onTestFinished(() => pool.end());
  const send = (transaction: unknown) =>
    refusalOf(bus.sendAsync('order.placed', 1, { transaction }));
  await client.query('BEGIN');
  const refusals = [send(pool), send(client)];
  await client.query('ROLLBACK');
  for (const refusal of refusals) expect(await refusal).toContain('transaction is not open');
  await allDone(store);
  expect(log).toEqual([]);
});

test('an event that commits after its name took up an order is not left behind', async () => {
  const options = server.newOptions();
  const { bus } = setUp();
  const store = await durable(bus, postgresStore(options), { tags: 'order.*' });
  onTestFinished(() => store.close());
  bus.on('order.placed', () => {}, { durable: 'ledger' }).unbind();
  const transaction = await server.connect(onTestFinished);
  await transaction.query('BEGIN');
  await bus.sendAsync('order.placed', 1, { transaction });
  const { log } = await open(options);
  await transaction.query('COMMIT');
  await eventually(() => expect(log).toEqual([1]));
});

test("a dead process's tags go once its claim has lapsed", async () => {
  const options = server.newOptions();
  await open(options, 'order.paid');
  const client = await server.connect(onTestFinished);
  const claims = `${options.schema}.apollo_claim`;
  await client.query(`
    INSERT INTO ${claims} SELECT queue, gen_random_uuid(), name, '{order.old}', '{}', true,
      now() + interval '1 second' FROM ${claims}`);
  await eventually(async () => {
    expect((await client.query(`SELECT tags FROM ${claims}`)).rows).toEqual([
      { tags: ['order.paid'] },
    ]);
  });
});

test('a role that may not create tables can use those that are there', async () => {
  const { connectionString, schema } = server.newOptions();
  await (await open({ connectionString, schema })).store.close();
  const client = await server.connect(onTestFinished);
  await client.query(`
    CREATE ROLE modest LOGIN;
    GRANT USAGE ON SCHEMA ${schema} TO modest;
    GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${schema} TO modest`);
  const asModest = connectionString.replace('postgres@', 'modest@');
  const { bus, log } = await open({ connectionString: asModest, schema, migrate: false });
  await bus.sendAsync('order.placed', 1);
  await eventually(() => expect(log).toEqual([1]));
});

test('a write is too cheap for the server to compile, which takes longer than it', async () => {
  const options = server.newOptions();
  const { bus } = await open(options);
  const client = await server.connect(onTestFinished);
  const plans: any[] = [];
  async function query(text: string, values: unknown[]) {
    const { rows } = await client.query(`EXPLAIN (FORMAT JSON) ${text}`, values);
    plans.push(rows[0]['QUERY PLAN'][0]);
    return client.query(text, values);
  }
  await client.query('BEGIN');
  await bus.sendAsync('order.placed', 1, { transaction: { query } });
  // A tenth of jit_above_cost's default.
  expect(plans.at(-1).Plan['Total Cost']).toBeLessThan(10_000);
});

test('with no server, durable rejects and leaves the bus as it was', async () => {
  const { bus, errors } = setUp();
  const [port] = await freePorts(1);
  const store = postgresStore(`postgres://postgres@127.0.0.1:${port}/postgres`);
  await expect(durable(bus, store, { tags: 'order.*' })).rejects.toThrow('ECONNREFUSED');
  expect([bus.hasObservers('order.placed'), errors]).toEqual([false, []]);
});
