import { jetstreamManager } from '@nats-io/jetstream';
import { nats } from 'apollo-rxbus/nats';
import { expect, test } from 'vitest';
import { eventually, fence, node, range, reaches } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { connectTo, setUpServer, setUpShop } from './support.js';

async function setUp() {
  const { server, join } = await setUpServer();
  const manager = await jetstreamManager(await connectTo(server));
  const consumer = (name: string) => manager.consumers.info('apollo_shop', name);
  const allAcknowledged = (name: string) =>
    eventually(async () =>
      expect(await consumer(name)).toMatchObject({ num_pending: 0, num_ack_pending: 0 }),
    );
  return { server, join, manager, consumer, allAcknowledged, a: await join({ durable: 'a' }) };
}

test('a node gets what it missed, once, and none of its own', async () => {
  const { join, a } = await setUp();
  const first = await join({ durable: 'b' });
  first.bus.on('shop.x', () => {});
  a.bus.send('shop.x', 'seen');
  await fence(a, first);
  first.bus.send('shop.x', 'own');
  await first.link.close();
  await Promise.all(range(50).map((n) => a.bus.sendAsync('shop.x', n)));

  const second = await join({ durable: 'b' });
  const handled: unknown[] = [];
  second.bus.on('shop.x', (data) => handled.push(data));
  await fence(a, second);
  expect(handled).toEqual(range(50));
});

test('an event is acknowledged only after its handlers, however slow', async () => {
  const { join, a, consumer, allAcknowledged } = await setUp();
  const b = await join({ durable: 'b' });
  const finish = gate();
  b.bus.on('shop.x', () => finish.promise, { observeOn: 'io' });
  await a.bus.sendAsync('shop.x', 1);
  // Longer than the server waits for an acknowledgement.
  await new Promise((resolve) => setTimeout(resolve, 4000));
  expect(await consumer('b')).toMatchObject({ num_ack_pending: 1, num_redelivered: 0 });
  finish.open();
  await allAcknowledged('b');
  expect(b.values()).toEqual([1]);
});

test('close waits for a running handler, and what that sends still leaves', async () => {
  const { join, a, allAcknowledged } = await setUp();
  const b = await join({ durable: 'b' });
  const finish = gate();
  b.bus.on('shop.x', () => finish.promise.then(() => b.bus.send('shop.done', 'done')));
  a.bus.send('shop.x');
  await b.next('shop.x');
  const closed = b.link.close();
  setImmediate(finish.open);
  await closed;
  await eventually(() => expect(a.values()).toEqual(['done']));
  await join({ durable: 'b' });
  await allAcknowledged('b');
});

test('events that a reset dropped come again, before newer ones', async () => {
  const { join, a } = await setUp();
  const b = await join({ durable: 'b' });
  b.bus.on('shop.x', () => new Promise(() => {}), { backpressure: 'buffer' });
  for (const n of range(5)) a.bus.send('shop.x', n);
  await eventually(() => expect(b.values()).toEqual(range(5)));
  b.bus.reset();
  await reaches(b.link, 'closed');
  await a.bus.sendAsync('shop.x', 5);
  const again = await join({ durable: 'b' });
  await eventually(() => expect(again.values()).toEqual(range(6)));
});

test('a failing handler is tried five times, a bad message once, and neither blocks', async () => {
  const { join, a, allAcknowledged } = await setUp();
  const b = await join({ durable: 'b' });
  const tries = { flaky: 0, broken: 0, fine: 0 };
  b.bus.on('shop.x', (kind: keyof typeof tries) => {
    if (++tries[kind] < { flaky: 2, broken: Infinity, fine: 1 }[kind]) throw new Error(kind);
  });
  a.connection.publish('apollo.shop.event.shop.x', 'garbage');
  for (const kind of Object.keys(tries)) await a.bus.sendAsync('shop.x', kind);
  await allAcknowledged('b');
  expect(tries).toEqual({ flaky: 2, broken: 5, fine: 1 });
  expect(b.errors.map(({ error }) => error.message)).toEqual([
    expect.stringContaining('malformed'),
    'flaky',
    ...Array(5).fill('broken'),
    expect.stringContaining('gave up on "shop.x" after 5 deliveries; it is message 3'),
  ]);
});

test('a sticky value does not overtake a backlog of events', async () => {
  const { join, a } = await setUp();
  const b = await join({ durable: 'b' });
  const finish = gate();
  b.bus.on('shop.x', () => finish.promise);
  for (const n of range(1500)) a.bus.send('shop.x', n);
  a.bus.sendSticky('shop.last', 1500);
  await a.link.close();
  finish.open();
  await eventually(() => expect(b.values()).toEqual(range(1501)));
});

test('durable and plain nodes hear each other, once even over both kinds of link', async () => {
  const { join, a, allAcknowledged } = await setUp();
  const plain = await join();
  const both = node();
  await join({}, both);
  await join({ durable: 'both' }, both);
  a.bus.send('shop.x', 1);
  await fence(a, plain, both);
  plain.bus.send('shop.x', 2);
  await eventually(() => expect(a.values()).toContain(2));
  await allAcknowledged('both');
  expect([a.values(), plain.values(), both.values()]).toEqual([[2], [1], [1, 2]]);
});

test('of events that share a stream message, only the one that failed runs again', async () => {
  const { join, allAcknowledged } = await setUp();
  const [plain, b] = [await join(), await join({ durable: 'b' })];
  b.bus.on('shop.x', (n) => (n === 1 && !b.errors.length ? Promise.reject(new Error()) : n));
  await Promise.all(range(3).map((n) => plain.bus.sendAsync('shop.x', n)));
  await eventually(() => expect(b.values()).toEqual([0, 1, 2, 1]));
  await allAcknowledged('b');
});

test('a node may come back with other tags', async () => {
  const { join, a, allAcknowledged } = await setUp();
  const before = await join({ durable: 'b', tags: 'shop.fence' });
  await fence(a, before);
  await before.link.close();
  await allAcknowledged('b');
  a.bus.send('shop.other', 'other');
  await a.bus.sendAsync('shop.new', 'new');
  const b = await join({ durable: 'b', tags: ['shop.new', 'shop.fence'] });
  await fence(a, b);
  expect(b.values()).toEqual(['new']);
});

test('a stream that refuses an event rejects its sendAsync', async () => {
  const { a, manager } = await setUp();
  await manager.streams.update('apollo_shop', { max_msgs: 1, discard: 'new' });
  await a.bus.sendAsync('shop.x', 1);
  const failure = await a.bus.sendAsync('shop.x', 2).catch((error) => error);
  expect(failure.errors[0].message).toMatch(/"shop.x": maximum messages/);
});

test('a node that only sends makes a deleted stream anew', async () => {
  const { web, manager } = await setUpShop();
  await manager.streams.delete('apollo_shop');
  await web.sendAll(1);
  expect((await manager.streams.info('apollo_shop')).state.messages).toBe(1);
});

test('a deleted stream is made anew', async () => {
  const { server, a, manager } = await setUp();
  const b = node();
  await b.join(nats(await connectTo(server), { name: 'shop', durable: 'b' }));
  await fence(a, b);
  await manager.streams.delete('apollo_shop');
  await a.bus.sendAsync('shop.x', 1);
  await eventually(() => expect(b.values()).toEqual([1]), 60_000);
});
