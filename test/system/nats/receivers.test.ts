// Durable events while receivers come and go, and among the processes of one durable name.
import { bridge } from 'apollo-rxbus/bridge';
import { expect, test } from 'vitest';
import { eventually, portPair, node, range } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { PERFECT, service, setUpShop, sleep, tally } from './support.js';

const BILLING = { durable: 'billing' };

test('a backlog waits until the bus has a receiver for the link', async () => {
  const { server, web, consumer, allAcknowledged } = await setUpShop();
  await web.sendAll(500);
  const billing = await service().handle('other.tag', '*').join(server, BILLING);
  await sleep(1500);
  expect(await consumer()).toMatchObject({ num_pending: 500, num_ack_pending: 0 });
  billing.handle('shop.x');
  await allAcknowledged();
  expect([tally(500, billing.handled), billing.warnings]).toEqual([PERFECT, []]);
});

test('a receiver that binds just after another gets its backlog too', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  await web.sendAll(500);
  const billing = await service().handle('shop.first').join(server, BILLING);
  await sleep(50);
  billing.handle('shop.x');
  await allAcknowledged();
  expect([tally(500, billing.handled), billing.warnings]).toEqual([PERFECT, []]);
});

test('a tag that is acknowledged with no receiver gets one warning', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const billing = await service().handle('shop.x').join(server, BILLING);
  await Promise.all(['shop.a', 'shop.b', 'shop.x'].map((tag) => web.sendAll(20, tag)));
  await billing.sendAll(20, 'shop.own');
  await allAcknowledged();
  expect(billing.warnings.map(({ code, tag }) => `${code} ${String(tag)}`).sort()).toEqual([
    'no-receiver shop.a',
    'no-receiver shop.b',
  ]);
});

test('a worker behind the node counts as its receiver', async () => {
  const { server, web } = await setUpShop();
  await web.sendAll(50);
  const worker = node();
  const relay = await service().join(server, BILLING);
  const [relayEnd, workerEnd] = portPair();
  await worker.join(workerEnd);
  const link = await bridge(relay.bus, relayEnd, { tags: 'shop.**' });
  await eventually(() => expect(worker.values()).toEqual(range(50)));
  await link.close();
});

/** A process whose one receiver is busy with the first of 500 events. */
async function setUpBuffered(otherTag?: string) {
  const shop = await setUpShop();
  const first = service();
  const busy = gate();
  const handle = (n: number) => busy.promise.then(() => first.handled.push(n));
  const binder = first.bus.on('shop.x', handle, { backpressure: 'buffer' });
  if (otherTag) first.handle(otherTag);
  await shop.web.sendAll(500);
  const joined = await first.join(shop.server, BILLING);
  await eventually(async () => expect((await shop.consumer()).num_ack_pending).toBe(500));
  await sleep(100);
  return { ...shop, first: joined, binder, busy };
}

test.each([
  ['its only receiver', undefined, 0],
  ['its only receiver, long before', undefined, 2000],
  ['one of its receivers', 'shop.other', 0],
])('what is dropped comes again when a node unbinds %s, and closes', async (_, other, pause) => {
  const { server, first, binder, busy, allAcknowledged } = await setUpBuffered(other);
  binder.unbind();
  busy.open();
  await sleep(pause);
  await first.link.close();
  const second = await service().handle('shop.x').join(server, BILLING);
  await allAcknowledged();
  // Each comes again by a timer of its own, so their order is not promised.
  expect(tally(500, [...first.handled, ...second.handled])).toMatchObject({ lost: 0, repeated: 0 });
});

test('what is dropped is parked if the node reads on without that receiver', async () => {
  const { first, binder, busy, allAcknowledged } = await setUpBuffered('shop.other');
  binder.unbind();
  busy.open();
  await allAcknowledged();
  first.handle('shop.x');
  expect(await first.transport.replayFailed()).toBe(499);
  expect(tally(500, first.handled)).toMatchObject({ lost: 0, repeated: 0 });
});

test('a sender with no handler leaves its events to the worker of its name', async () => {
  const { server, allAcknowledged } = await setUpShop();
  const sender = await service().join(server, BILLING);
  await sender.sendAll(100);
  const worker = await service().handle('shop.x').join(server, BILLING);
  await allAcknowledged();
  expect(tally(100, worker.handled)).toEqual(PERFECT);
});

test('processes of one name pass on what only the other has a receiver for', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const one = await service().handle('shop.a').join(server, BILLING);
  const other = await service().handle('shop.b').join(server, BILLING);
  await Promise.all([web.sendAll(100, 'shop.a'), one.sendAll(100, 'shop.b')]);
  await allAcknowledged();
  for (const { handled, warnings } of [one, other]) {
    expect([tally(100, handled), warnings]).toMatchObject([{ lost: 0, repeated: 0 }, []]);
  }

  await other.link.close();
  await one.sendAll(1, 'shop.b');
  await eventually(() => expect(one.warnings).toMatchObject([{ tag: 'shop.b' }]));
});

test('a tool that listens to every subject is not taken for a sibling', async () => {
  const { server, web, connection, allAcknowledged } = await setUpShop();
  connection.subscribe('apollo.>', { callback() {} });
  const options = { ...BILLING, ackWait: 1000 };
  const billing = await service().handle('shop.x').join(server, options);
  await web.sendAll(5, 'shop.unwanted');
  await allAcknowledged();
  expect(billing.warnings).toMatchObject([{ tag: 'shop.unwanted' }]);
});

test.each(['inline', 'stream'] as const)(
  'with %s delivery, each own event is handled once among two processes',
  async (ownEvents) => {
    const { server, allAcknowledged } = await setUpShop();
    const join = () =>
      service()
        .handle('shop.x')
        .join(server, { ...BILLING, ownEvents });
    const [sender, sibling] = [await join(), await join()];
    await sender.sendAll(300);
    await allAcknowledged();
    const handled = [...sender.handled, ...sibling.handled];
    expect(tally(300, handled)).toMatchObject({ lost: 0, repeated: 0 });
  },
);

test("through the stream, a failure of the sender's own handler is tried again", async () => {
  const { server, allAcknowledged } = await setUpShop();
  const options = { ...BILLING, ownEvents: 'stream', retry: { delay: () => 10 } } as const;
  const billing = await service().join(server, options);
  const tries: number[] = [];
  billing.bus.on('shop.x', (n: number) => {
    if (tries.push(n) === 1) throw new Error('once');
  });
  await billing.sendAll(2);
  await allAcknowledged();
  expect([tries, billing.errors.length]).toEqual([[0, 1, 0], 1]);
});

test("a receiver that binds just after another gets its own name's backlog too", async () => {
  const { server, allAcknowledged } = await setUpShop();
  const sender = await service().join(server, BILLING);
  await sender.sendAll(100);
  const worker = await service().handle('shop.first').join(server, BILLING);
  await sleep(100);
  worker.handle('shop.x');
  await allAcknowledged();
  expect(tally(100, worker.handled)).toEqual(PERFECT);
});

test('passing on needs no more than the documented permissions', async () => {
  const publish = '["apollo.shop.>", "$JS.>", "$KV.apollo_shop.>"]';
  const permissions = `{ publish: ${publish}, subscribe: ["apollo.shop.>", "_INBOX.>"] }`;
  const config = `no_auth_user: u\nauthorization { users: [{ user: u, permissions: ${permissions} }] }`;
  const { server, web, allAcknowledged } = await setUpShop({ config });
  await service()
    .handle('shop.a')
    .join(server, { ...BILLING, tags: 'shop.a' });
  const newer = await service().handle('shop.b').join(server, BILLING);
  await web.sendAll(50, 'shop.b');
  await allAcknowledged();
  expect(tally(50, newer.handled)).toMatchObject({ lost: 0, repeated: 0 });
});
