// Consumers and streams that others set up, change or lose.
import { expect, test } from 'vitest';
import { eventually, range } from '../../bridge/support.js';
import { operatorOf, PERFECT, service, setUpServer, setUpShop, tally } from './support.js';

const BILLING = { durable: 'billing' };

async function setUpConsumer(config: object) {
  const shop = await setUpShop();
  const base = { durable_name: 'billing', ack_policy: 'explicit' } as const;
  await shop.manager.consumers.add('apollo_shop', { ...base, ...config });
  return shop;
}

const lossOf = (text: string) => ({ code: 'events-lost', message: expect.stringContaining(text) });

test.each([
  [{ ack_policy: 'none' }, 'the ack_policy none'],
  [{ ack_policy: 'all' }, 'the ack_policy all'],
  [{ headers_only: true }, 'headers_only'],
])('a consumer with %o is refused', async (config, reason) => {
  const { server } = await setUpConsumer(config);
  await expect(service().join(server, BILLING)).rejects.toThrow(`"billing" has ${reason}`);
});

test('a consumer with a max_deliver gets a warning', async () => {
  const { server } = await setUpConsumer({ max_deliver: 3 });
  expect((await service().join(server, BILLING)).warnings).toMatchObject([
    { code: 'unsafe-store', message: expect.stringContaining('max_deliver of 3') },
  ]);
});

test.each([{ max_batch: 100 }, { max_expires: 1e9 }])(
  'a consumer with %o is read',
  async (config) => {
    const { server, web, allAcknowledged } = await setUpConsumer(config);
    await web.sendAll(2000);
    const billing = await service().handle('shop.x').join(server, BILLING);
    await allAcknowledged();
    expect([tally(2000, billing.handled), billing.errors]).toEqual([PERFECT, []]);
  },
);

test("a node keeps within the server's limits on pending events and on batches", async () => {
  const config = 'jetstream { limits { max_ack_pending: 1000, max_request_batch: 100 } }';
  const { server, web, consumer, allAcknowledged } = await setUpShop({ config });
  await web.sendAll(2000);
  const billing = await service().handle('shop.x').join(server, BILLING);
  await allAcknowledged();
  expect([tally(2000, billing.handled), billing.errors]).toEqual([PERFECT, []]);
  expect((await consumer()).config).toMatchObject({ max_ack_pending: 1000, max_batch: 100 });
});

test.each(['create', 'widen'])(
  'processes that %s the filter at once all get their tags',
  async (way) => {
    const { server, consumer } = await setUpShop();
    if (way === 'widen') await service().join(server, { ...BILLING, tags: 'shop.old.*' });
    const patterns = ['shop.a.*', 'other.old.*', 'shop.b.c.*'];
    // With no receiver yet, since a node that starts to read looks at the filter once more.
    await Promise.all(patterns.map((tags) => service().join(server, { ...BILLING, tags })));
    const sender = await service().join(server, { durable: 'sender', tags: '**' });
    await Promise.all(patterns.map((tags) => sender.sendAll(5, tags.replace('*', 'x'))));
    await eventually(async () => expect((await consumer()).num_pending).toBe(15));
  },
);

test('events for the tags of a sibling that is away are acknowledged with a warning', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  await (await service().join(server, { ...BILLING, tags: 'shop.new.*' })).link.close();
  const old = await service()
    .handle('shop.old.*')
    .join(server, { ...BILLING, tags: 'shop.old.*' });
  await web.sendAll(5, 'shop.new.x');
  await allAcknowledged();
  expect(old.warnings).toMatchObject([{ code: 'no-receiver', tag: 'shop.new.x' }]);
});

test('a wildcard beside a longer tag hides none of its events, on an older consumer either', async () => {
  const { server, web, manager, allAcknowledged } = await setUpShop();
  const tags = ['shop.*', 'shop.long.x'];
  // Only 2.10 takes several filters.
  if (!web.connection.info!.version.startsWith('2.9.')) {
    const filter_subjects = tags.map((tag) => `apollo.shop.event.${tag}`);
    const config = { durable_name: 'older', ack_policy: 'explicit', filter_subjects } as const;
    await manager.consumers.add('apollo_shop', config);
  }
  await web.sendAll(5, 'shop.long.x');
  for (const durable of ['older', 'newer']) {
    const { handled } = await service().handle('shop.long.x').join(server, { durable, tags });
    await allAcknowledged(durable);
    expect(handled, durable).toEqual(range(5));
  }
});

test('a filter that is overwritten later is widened again, with a warning', async () => {
  const { server, manager, consumer } = await setUpShop();
  const billing = await service().handle('shop.x').join(server, BILLING);
  const filter_subject = 'apollo.shop.event.shop.other.*';
  await manager.consumers.update('apollo_shop', 'billing', { filter_subject });
  await eventually(() => expect(billing.warnings).toMatchObject([lossOf('may have skipped')]));
  await eventually(async () =>
    expect((await consumer()).config.filter_subject).toBe('apollo.shop.event.shop.>'),
  );
});

test('a stream that the server has lost gets a warning, and one that it has kept none', async () => {
  const { server, web } = await setUpShop();
  const billing = await service().handle('shop.x').join(server, BILLING);
  await server.kill();
  await server.start();
  await web.sendAll(1);
  await eventually(() => expect(billing.handled).toEqual([0]));
  expect([...web.warnings, ...billing.warnings]).toEqual([]);

  await server.kill();
  server.wipe();
  await server.start();
  await web.sendAll(1);
  for (const name of ['apollo_shop', 'KV_apollo_shop']) {
    const warning = expect.objectContaining(lossOf(`has lost the stream ${name}`));
    await eventually(() => expect([...web.warnings, ...billing.warnings]).toContainEqual(warning));
  }
});

test('events that expire while the service is away get a warning; a sender gets none', async () => {
  const { server } = await setUpServer();
  const { addStream, manager } = await operatorOf(server);
  await addStream({ max_age: 300e6 });
  await (await service().join(server, BILLING)).link.close();
  const web = await service().join(server, { durable: 'web' });
  await web.sendAll(30);
  await eventually(async () =>
    expect((await manager.streams.info('apollo_shop')).state.messages).toBe(0),
  );
  const billing = await service().handle('shop.x').join(server, BILLING);
  await eventually(() => expect(billing.warnings).toMatchObject([lossOf('30 messages left')]));
  expect((await service().join(server, { durable: 'web' })).warnings).toEqual([]);
});

test('events that a full stream discards ahead of a reader get a warning, and read ones none', async () => {
  const { server, web, manager } = await setUpConsumer({ max_ack_pending: 1 });
  await manager.streams.update('apollo_shop', { max_msgs: 10 });
  const billing = await service().handle('shop.x').join(server, BILLING);
  for (const n of range(40)) {
    await web.bus.sendAsync('shop.x', n);
    await eventually(() => expect(billing.handled).toContain(n));
  }
  // One at a time, the reader cannot keep up with a burst.
  await web.sendAll(1000);
  await eventually(() => {
    const counts = billing.warnings.map(({ message }) =>
      Number(/(\d+) messages left/.exec(message)![1]),
    );
    const lost = 1040 - billing.handled.length;
    expect([lost > 0, counts.reduce((sum, count) => sum + count, 0)]).toEqual([true, lost]);
  });
});
