import { expect, test } from 'vitest';
import { eventually } from '../../bridge/support.js';
import { PERFECT, service, setUpShop, startWorker, tally } from './support.js';

test.each([{}, { observeOn: 'io' }, { backpressure: 'buffer' }])(
  'two processes pull no more blocking events than they can keep alive, with %o',
  async (receiver) => {
    const { server, web, allAcknowledged } = await setUpShop();
    const handled: number[] = [];
    const start = () => startWorker(server, { block: 20, receiver }, handled);
    await Promise.all([start(), start()]);
    await web.sendAll(500);
    await allAcknowledged('billing', 60_000);
    await eventually(() => expect(tally(500, handled)).toMatchObject({ lost: 0, repeated: 0 }));
  },
);

test('with a longer ackWait, a handler may block for 4 seconds', async () => {
  const { server, web, consumer, allAcknowledged } = await setUpShop();
  const handled: number[] = [];
  const start = () => startWorker(server, { block: 4000, options: { ackWait: 10_000 } }, handled);
  await Promise.all([start(), start()]);
  await web.sendAll(1);
  await allAcknowledged();
  expect((await consumer()).delivered.consumer_seq).toBe(1);
  await eventually(() => expect(handled).toEqual([0]));
});

test('blocking for longer than ackWait gets a warning', async () => {
  const { server, web } = await setUpShop();
  const { warnings } = await startWorker(server, { block: 1200, options: { ackWait: 1000 } });
  await web.sendAll(1);
  await eventually(() => expect(warnings).toEqual(['ack-wait-exceeded']));
});

test("an operator's ack wait stands, until the option is given", async () => {
  const { server, manager, consumer } = await setUpShop();
  await (await service().join(server, { durable: 'billing' })).link.close();
  const { created } = await manager.consumers.update('apollo_shop', 'billing', { ack_wait: 60e9 });
  await service().join(server, { durable: 'billing', tags: '**' });
  expect(await consumer()).toMatchObject({ created, config: { ack_wait: 60e9 } });
  await service().join(server, { durable: 'billing', ackWait: 20_000 });
  expect(await consumer()).toMatchObject({ created, config: { ack_wait: 20e9 } });
});

test('through the stream, an event comes again if its sender dies in its own handler', async () => {
  const { server, allAcknowledged } = await setUpShop();
  const options = { ownEvents: 'stream', ackWait: 1000 };
  const { exit } = await startWorker(server, { diesInOwnEvent: true, options });
  expect(await exit).toEqual([null, 'SIGKILL']);
  const next = await service().handle('shop.x').join(server, { durable: 'billing' });
  await allAcknowledged();
  expect(tally(1, next.handled)).toEqual(PERFECT);
});
