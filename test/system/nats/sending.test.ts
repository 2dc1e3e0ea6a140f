// What a node sends is stored, or somebody is told.
import { jetstream } from '@nats-io/jetstream';
import { expect, test, vi } from 'vitest';
import { eventually, range, reaches } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { service, setUpServer, setUpShop, startWorker, tally } from './support.js';

const REFUSED = /cannot send "shop.x": its connection has closed for good/;

test.each([undefined, 'web'])(
  'sends are refused from the moment that the connection closes for good (durable: %s)',
  async (durable) => {
    const { server } = await setUpServer();
    const { bus, errors, link, connection } = await service().join(server, { durable });
    const closing = connection.close();
    let isClosed = false;
    void reaches(link, 'closed').then(() => (isClosed = true));
    const sends: Promise<unknown>[] = [];
    while (!isClosed) {
      sends.push(bus.sendAsync('shop.x').then(Boolean, () => 'refused'));
      await new Promise(setImmediate);
    }
    await closing;
    expect(new Set(await Promise.all(sends))).toEqual(new Set(['refused']));

    const failure = await bus.sendAsync('shop.x').catch((error) => error);
    expect(failure.errors[0].message).toMatch(REFUSED);
    bus.send('shop.x');
    bus.sendSticky('shop.x');
    await bus.sendAsync('other');
    expect(errors.map(({ error }) => REFUSED.test(error.message))).toEqual([true, true]);

    await link.close();
    await bus.sendAsync('shop.x');
    expect(bus.hasObservers()).toBe(false);
  },
);

test('a new link takes over from one whose connection has closed', async () => {
  const { server } = await setUpServer();
  const web = service();
  for (const n of range(2)) {
    const { connection, link } = await web.join(server, { durable: 'web' });
    await web.bus.sendAsync('shop.x', n);
    await connection.close();
    await reaches(link, 'closed');
    expect((await web.bus.sendAsync('shop.x').catch((error) => error)).errors).toHaveLength(1);
  }
  const billing = await service().handle('shop.x').join(server, { durable: 'billing' });
  await eventually(() => expect(billing.handled).toEqual([0, 1]));
});

test('an event is acknowledged, and drain resolves, only once its follow-up is stored', async () => {
  const { server, web, consumer, allAcknowledged } = await setUpShop();
  const { bus, connection } = await service().join(server, { durable: 'billing' });
  const [sent, stored] = [gate(), gate()];
  const request = connection.request.bind(connection);
  vi.spyOn(connection, 'request').mockImplementation(async (subject, ...rest) => {
    if (subject.endsWith('shop.done')) await (sent.open(), stored.promise);
    return request(subject, ...rest);
  });
  bus.on('shop.x', () => bus.send('shop.done'));
  await web.sendAll(1);
  await sent.promise;
  await expect(bus.drain({ timeout: 200 })).rejects.toThrow('bridge nats("shop")');
  expect(await consumer()).toMatchObject({ num_ack_pending: 1 });
  stored.open();
  await bus.drain();
  await allAcknowledged();
});

test('no follow-up is lost when its process is killed in a burst', async () => {
  const { server, web } = await setUpShop();
  const mail = await service()
    .handle('shop.done')
    .join(server, { durable: 'mail', tags: 'shop.done' });
  await web.sendAll(1000);
  for (const diesAt of [600, undefined]) {
    const { exit } = await startWorker(server, {
      followsUp: true,
      diesAt,
      options: { ackWait: 1000 },
    });
    if (diesAt) await exit;
  }
  await eventually(() => expect(tally(1000, mail.handled).lost).toBe(0));
});

test("another publisher's ids may begin with the durable name", async () => {
  const { server, connection, allAcknowledged } = await setUpShop();
  const billing = await service().handle('shop.x').join(server, { durable: 'billing' });
  const senders = [
    ['billing.1', 'twelve-chars'],
    ['billing.invoice.2', 'twelve-chars'],
    ['billing.subscriptions.3', 'twelve-chars'],
    ['billing.subscription.4', 'erp'],
    [`billing.${crypto.randomUUID()}`, 'erp'],
  ];
  for (const [n, [msgID, from]] of senders.entries()) {
    const event = { v: 1, from, kind: 'event', tag: 'shop.x', seq: n + 1, data: n };
    await jetstream(connection).publish('apollo.shop.event.shop.x', JSON.stringify(event), {
      msgID,
    });
  }
  await allAcknowledged();
  expect(billing.handled).toEqual(range(senders.length));
});
