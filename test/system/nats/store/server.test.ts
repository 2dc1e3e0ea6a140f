import { natsStore } from 'apollo-rxbus/nats';
import { expect, test } from 'vitest';
import { eventually, range } from '../../../bridge/support.js';
import { allDone, refusalOf } from '../../../durable/contract/support.js';
import { gate } from '../../../support/bus.js';
import { connectTo, operatorOf, setUpServer, sleep } from '../support.js';
import { worker } from './support.js';

const QUEUE = 'apollo-queue_shop';

/** A store with the name `billing` on record, and nobody reading. */
async function setUpStore() {
  const { server } = await setUpServer();
  const web = worker();
  const binder = web.bind('billing');
  const store = await web.open(server);
  binder.unbind();
  await web.bus.drain();
  return { server, web, store, ...(await operatorOf(server)) };
}

test('a backlog of large events is pulled a few megabytes at a time', async () => {
  const { server, web, store, manager } = await setUpStore();
  await Promise.all(range(150).map(() => web.bus.sendAsync('shop.x', 'x'.repeat(300_000))));
  const { bus, errors, open } = worker();
  const busy = gate();
  let calls = 0;
  bus.on('shop.x', () => (calls++, busy.promise), { durable: 'billing' });
  await open(server, { concurrency: 1000 });
  await eventually(() => expect(calls * 300_000).toBeGreaterThan(2 ** 24));
  const { num_ack_pending } = await manager.consumers.info(QUEUE, 'billing');
  busy.open();
  await allDone(store);
  expect(num_ack_pending * 300_000).toBeLessThan(26e6);
  expect([calls, errors]).toEqual([150, []]);
});

test("a handler, and a retry's delay, may take longer than a lease", async () => {
  const { server } = await setUpServer();
  const { bus, open } = worker();
  const LONG = 12_000;
  const calls: [string, number][] = [];
  async function invoice(data: string, { attempt }: any) {
    calls.push([data, performance.now()]);
    if (data === 'slow') await sleep(LONG);
    else if (attempt === 1) throw new Error('not yet');
  }
  bus.on('shop.x', invoice, { durable: 'billing' });
  const store = await open(server, { retry: { delay: () => LONG } });
  for (const data of ['slow', 'flaky']) await bus.sendAsync('shop.x', data);
  await allDone(store);
  expect(calls.map(([data]) => data)).toEqual(['slow', 'flaky', 'flaky']);
  expect(calls[2]![1] - calls[1]![1]).toBeGreaterThan(LONG - 100);
});

test('the largest event can be parked and replayed, under the longest name', async () => {
  const { server } = await setUpServer();
  const { bus, open } = worker();
  let calls = 0;
  const fail = () => ++calls === 1 && Promise.reject(new Error('é'.repeat(5000)));
  bus.on('shop.x', fail, { durable: 'é.'.repeat(500) });
  const store = await open(server, { retry: { attempts: 1 } });
  expect(await refusalOf(bus.sendAsync('shop.x', 'x'.repeat(2 ** 20)))).toContain('max_payload');
  await bus.sendAsync('shop.x', 'x'.repeat(2 ** 20 - 300));
  await allDone(store);
  expect(await store.replayFailed()).toBe(1);
  await allDone(store);
  expect(calls).toBe(2);
});

test('a full stream refuses a send, and takes one again once it has been read', async () => {
  const { web, store, manager } = await setUpStore();
  await manager.streams.update(QUEUE, { max_msgs: 1 });
  await web.bus.sendAsync('shop.x', 0);
  expect(await refusalOf(web.bus.sendAsync('shop.x', 1))).toContain('maximum messages');
  web.bind('billing');
  await allDone(store);
  await eventually(() => web.bus.sendAsync('shop.x', 2));
  await eventually(() => expect(web.handled).toEqual([0, 2]));
});

test('a send is refused once the connection has closed', async () => {
  const { web, store } = await setUpStore();
  await store.connection.close();
  expect(await refusalOf(web.bus.sendAsync('shop.x', 0))).toMatch(/cannot store.*connection/);
});

test('a server that has lost its files gets the names back, with a warning', async () => {
  const { server, web } = await setUpStore();
  await server.kill();
  server.wipe();
  await server.start();
  await web.bus.sendAsync('shop.x', 0);
  expect(web.warnings).toContainEqual(expect.objectContaining({ code: 'events-lost' }));
  const { bind, open, handled } = worker();
  bind('billing');
  await open(server);
  await eventually(() => expect(handled).toEqual([0]));
});

test('a consumer that is deleted comes back with its events', async () => {
  const { web, manager } = await setUpStore();
  web.bind('billing');
  await web.bus.drain();
  await manager.consumers.delete(QUEUE, 'billing');
  await web.bus.sendAsync('shop.x', 0);
  await eventually(() => expect(web.handled).toEqual([0]), 30_000);
});

test('settings that would lose events get a warning, or are refused', async () => {
  const { server, manager } = await setUpStore();
  await manager.streams.update(QUEUE, { max_age: 3600e9 });
  const { open, warnings } = worker();
  await open(server);
  expect(warnings).toMatchObject([{ code: 'unsafe-store' }]);

  await manager.streams.delete(QUEUE);
  await manager.streams.add({ name: QUEUE, subjects: ['apollo.shop.queue.*'] });
  await expect(worker().open(server)).rejects.toThrow('must have the retention workqueue');
});

test('bad arguments and a server without JetStream are named', async () => {
  const { server } = await setUpServer({ jetStream: false });
  const connection = await connectTo(server);
  const make = natsStore as (...args: unknown[]) => unknown;
  expect(() => make(Promise.resolve(connection), { name: 'shop' })).toThrow('did you await');
  expect(() => make(connection)).toThrow('options');
  expect(() => make(connection, { name: 'shop.>' })).toThrow('name must be');
  expect(() => make(connection, { name: 'shop', durable: 'billing' })).toThrow('durable');
  await expect(worker().open(server)).rejects.toThrow(/cannot open natsStore.*jetstream/i);
});
