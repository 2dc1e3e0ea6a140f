// Later releases must keep reading these samples. Add new ones; never change them.
import { durable } from 'apollo-rxbus/durable';
import { postgresStore } from 'apollo-rxbus/postgres';
import { expect, onTestFinished, test } from 'vitest';
import { allDone, QUICK } from '../../durable/contract/support.js';
import EVENTS from '../../durable/format/v1-events.json' with { type: 'json' };
import ROWS from '../../durable/format/v1-postgres.json' with { type: 'json' };
import { setUp } from '../../support/bus.js';
import { useServer } from './support.js';

const server = useServer();

class Refund {
  constructor(readonly at: Date) {}
}

const SENT = [
  ['order.placed', { n: 7 }, { tenant: 'a' }],
  ['order.paid', undefined, {}],
  [Refund, new Refund(new Date(5)), {}],
];

async function open() {
  const [options, { bus }] = [server.newOptions(), setUp()];
  const settings = {
    tags: ['order.*', Refund],
    classes: { Refund },
    retry: { ...QUICK, attempts: 2 },
  };
  const store = await durable(bus, postgresStore(options), settings);
  onTestFinished(() => store.close());
  const client = await server.connect(onTestFinished);
  await client.query(`SET search_path = ${options.schema}`);
  const bind = (handler: (data: unknown, event: any) => unknown) =>
    bus.on(['order.*', Refund], handler, { durable: ROWS.claim.name, backpressure: 'buffer' });
  const query = async (text: string, ...values: unknown[]) =>
    (await client.query(text, values)).rows;
  return {
    bus,
    store,
    bind,
    query,
    reopen: () => durable(setUp().bus, postgresStore(options), settings),
  };
}

test('writes version 1', async () => {
  const { bus, store, bind, query } = await open();
  bind(() => Promise.reject(new RangeError('no')));
  await bus.sendAsync('order.placed', { n: 7 }, { headers: { tenant: 'a' } });
  await bus.sendAsync('order.paid');
  await bus.postAsync(new Refund(new Date(5)));
  await allDone(store);

  const ids = (await store.failed()).map(({ id }) => id);
  const columns = `state, deletion_seconds, data->>'note' AS note, data->>'event' AS event`;
  expect(await query(`SELECT ${columns} FROM job ORDER BY created_on`)).toEqual(
    EVENTS.map((text, at) => ({ ...ROWS.parked, event: text.replace(`e${at + 1}`, ids[at]!) })),
  );
  expect(await query('SELECT * FROM apollo_claim')).toEqual([
    { ...ROWS.claim, reader: expect.any(String), live_until: expect.any(Date) },
  ]);
  expect(await query('SELECT * FROM apollo_store')).toEqual([
    { version: 1, id: expect.any(String) },
  ]);
});

test('reads version 1, and parks an event of another version', async () => {
  const { store, bind, query } = await open();
  const { claim, parked } = ROWS;
  await query(`SELECT create_queue($1, '{"policy": "key_strict_fifo"}')`, claim.queue);
  await query(
    'INSERT INTO apollo_claim SELECT * FROM json_populate_record(null::apollo_claim, $1)',
    { ...claim, reader: crypto.randomUUID(), live_until: '-infinity' },
  );
  for (const event of [...EVENTS, '{"v":2}']) {
    const insert = 'INSERT INTO job (name, state, data) VALUES ($1, $2, $3)';
    await query(insert, claim.queue, parked.state, { event, note: parked.note });
  }
  const error = Object.assign(new Error('no'), { name: 'RangeError' });
  expect((await store.failed()).slice(0, 3)).toEqual(
    SENT.map(([tag, data], at) => ({ name: claim.name, id: `e${at + 1}`, tag, data, error })),
  );

  const got: unknown[] = [];
  bind((data, { tag, headers }) => got.push([tag, data, { ...headers }]));
  await store.replayFailed();
  await allDone(store);
  expect(got).toStrictEqual(SENT);
  expect((await store.failed()).map(({ error }) => error.message)).toEqual([
    expect.stringContaining('its format version is 2'),
  ]);
});

test('refuses tables of another version', async () => {
  const { query, reopen } = await open();
  await query('UPDATE apollo_store SET version = 2');
  await expect(reopen()).rejects.toThrow('are of version 2');
});
