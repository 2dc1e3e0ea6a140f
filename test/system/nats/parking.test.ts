import { nats } from 'apollo-rxbus/nats';
import { expect, test } from 'vitest';
import { eventually, numberSchema, range } from '../../bridge/support.js';
import {
  PERFECT,
  service,
  setUpShop,
  sleep,
  tally,
  type Server,
  type ServiceOptions,
} from './support.js';

/** A process whose handler fails while `database.isDown`. */
async function joinBilling(server: Server, options: ServiceOptions) {
  const billing = service();
  const database = { isDown: true };
  billing.bus.on('shop.x', (n: number) => {
    if (database.isDown) throw new RangeError('the database is down');
    billing.handled.push(n);
  });
  return { database, ...(await billing.join(server, { durable: 'billing', ...options })) };
}

test('retry can outlast an outage', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const attempts = new Set<number>();
  const delay = (attempt: number) => (attempts.add(attempt), 50);
  const billing = await joinBilling(server, { retry: { attempts: Infinity, delay } });
  await web.sendAll(100);
  await eventually(() => expect([...attempts].slice(0, 12)).toEqual(range(12).map((n) => n + 1)));
  billing.database.isDown = false;
  await allAcknowledged();
  expect(tally(100, billing.handled)).toMatchObject({ lost: 0, repeated: 0 });
  expect(await billing.transport.failed()).toEqual([]);
});

test('parked events outlive a crash, and are replayed to their durable name alone', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const audit = await service().handle('shop.x').join(server, { durable: 'audit' });
  const first = await joinBilling(server, { retry: { attempts: 1 } });
  await web.sendAll(700);
  await allAcknowledged();
  await allAcknowledged('audit');
  await first.link.close();
  // The server saves acknowledgements a little later; what it has not saved comes again.
  await sleep(1000);
  await server.kill();
  await server.start();

  const { transport, database, handled } = await joinBilling(server, {});
  const failed = await transport.failed();
  expect(failed.map(({ tag, data }) => [tag, data])).toEqual(range(700).map((n) => ['shop.x', n]));
  expect(failed[0]!.error).toMatchObject({ name: 'RangeError', message: 'the database is down' });
  await eventually(async () => expect(await audit.transport.failed()).toEqual([]));

  expect(await transport.replayFailed(), 'they fail again').toBe(0);
  database.isDown = false;
  expect(await Promise.all([transport.replayFailed(), transport.replayFailed()])).toEqual([700, 0]);
  expect([tally(700, handled), tally(700, audit.handled)]).toEqual([PERFECT, PERFECT]);
  expect(await transport.failed()).toEqual([]);
});

test('a process with no receiver lists parked events, and cannot lose them', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  await joinBilling(server, { retry: { attempts: 1 } });
  await web.sendAll(1);
  await allAcknowledged();
  const { transport, errors } = await service().join(server, { durable: 'billing' });
  expect(await transport.replayFailed()).toBe(0);
  expect(errors[0]!.error.message).toContain('"shop.x" stays parked');
  expect(await transport.failed()).toHaveLength(1);
});

test('an event that fails its schema is parked for a version that can read it', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const strict = await joinBilling(server, { schemas: { 'shop.x': numberSchema } });
  await web.bus.sendAsync('shop.x', 7n);
  await allAcknowledged();
  expect(await strict.transport.failed()).toMatchObject([
    { data: 7n, error: { message: expect.stringContaining('not a number') } },
  ]);
  const lenient = await service().handle('shop.x').join(server, { durable: 'billing' });
  expect([await lenient.transport.replayFailed(), lenient.handled]).toEqual([1, [7n]]);
});

test('an event that cannot be parked stays due', async () => {
  const { server, web, manager, allAcknowledged } = await setUpShop();
  const name = 'apollo-parked_shop';
  await manager.streams.add({ name, subjects: ['apollo.shop.parked.>'], max_msg_size: 1 });
  const { errors, transport } = await joinBilling(server, { retry: { attempts: 1 } });
  await web.sendAll(1);
  await eventually(() => expect(errors[1]?.error.message).toContain('cannot park message 1'));
  await manager.streams.update(name, { max_msg_size: -1 });
  await allAcknowledged();
  expect(await transport.failed()).toMatchObject([{ data: 0 }]);
});

test('an event of the greatest size is parked, however long its error', async () => {
  const { server, web, allAcknowledged } = await setUpShop({ config: 'max_payload: 2048' });
  const billing = await service().join(server, { durable: 'billing', retry: { attempts: 1 } });
  billing.bus.on('shop.x', (_data) => Promise.reject(new Error('\0'.repeat(5000))));
  const data = 'x'.repeat(2048 - 256 - 80);
  await web.bus.sendAsync('shop.x', data);
  await allAcknowledged();
  expect(await billing.transport.failed()).toMatchObject([{ data }]);
});

test("an event is parked before an operator's max_deliver would drop it", async () => {
  const { server, web, manager } = await setUpShop();
  const config = { durable_name: 'billing', ack_policy: 'explicit', max_deliver: 2 } as const;
  await manager.consumers.add('apollo_shop', config);
  const { transport } = await joinBilling(server, {
    retry: { attempts: Infinity, delay: () => 1 },
  });
  await web.sendAll(1);
  await eventually(async () => expect(await transport.failed()).toMatchObject([{ data: 0 }]));
});

test('parking is tried again after the last delivery that max_deliver allows', async () => {
  const { server, web, manager } = await setUpShop();
  const config = { durable_name: 'billing', ack_policy: 'explicit', max_deliver: 1 } as const;
  await manager.consumers.add('apollo_shop', config);
  const name = 'apollo-parked_shop';
  const subjects = ['apollo.shop.parked.>'];
  await manager.streams.add({ name, subjects, max_msg_size: 1 });
  const { transport, errors } = await joinBilling(server, {});
  await web.sendAll(1);
  const refusals = () => errors.filter(({ error }) => error.message.includes('cannot park'));
  await eventually(() => expect(refusals().length).toBeGreaterThan(1));
  await manager.streams.update(name, { max_msg_size: -1 });
  await eventually(async () => expect(await transport.failed()).toMatchObject([{ data: 0 }]));
});

test('a replay keeps an unreadable event that is for other tags than its own', async () => {
  const { server, connection } = await setUpShop();
  const first = await joinBilling(server, {});
  connection.publish('apollo.shop.event.shop.x', '{"v":2,"tag":"shop.x"}');
  await eventually(async () => expect(await first.transport.failed()).toHaveLength(1));
  const { transport } = await service().join(server, { durable: 'billing', tags: 'shop.y' });
  expect(await transport.replayFailed()).toBe(0);
  expect(await transport.failed()).toHaveLength(1);
});

test('a delay that is no number is reported, and the event is still tried again', async () => {
  const { server, web } = await setUpShop();
  const { errors, database, handled } = await joinBilling(server, { retry: { delay: () => NaN } });
  await web.sendAll(1);
  await eventually(() => expect(errors[1]?.error.message).toContain('retry.delay failed'));
  database.isDown = false;
  await eventually(() => expect(handled).toEqual([0]));
});

test('wrong options and early calls are named', async () => {
  const connection: any = { publish() {} };
  const open = (options: object) => nats(connection, { name: 'a', durable: 'b', ...options });
  expect(() => open({ retry: { attempts: 0 } })).toThrow('retry.attempts must be');
  expect(() => open({ retry: { delay: 5 } })).toThrow('retry.delay must be');
  expect(() => open({ retry: { tries: 5 } })).toThrow('"tries" in retry');
  expect(() => open({ ackWait: 60 })).toThrow('ackWait must be');
  expect(() => open({ ownEvents: true })).toThrow('ownEvents must be');
  expect(() => open({ domain: 'a.b' })).toThrow('domain must be');
  expect(() => open({ durable: undefined, retry: {} })).toThrow('retry must be used with durable');
  await expect(open({}).failed()).rejects.toThrow('await bridge() first');
  await expect(open({ durable: undefined }).replayFailed()).rejects.toThrow('no durable name');
});
