// A receiver of `**` is no sign that a durable event has been dealt with.
import { expect, test } from 'vitest';
import { eventually, range } from '../../bridge/support.js';
import { PERFECT, service, setUpShop, tally } from './support.js';

const BILLING = { durable: 'billing' };

test("a logger leaves others' events, and its own, to the sibling that has the receiver", async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const logger = await service().handle('**').join(server, BILLING);
  const worker = await service().handle('shop.x').join(server, BILLING);
  await web.sendAll(30);
  await Promise.all(range(30).map((n) => logger.bus.sendAsync('shop.x', 30 + n)));
  await allAcknowledged();
  expect(tally(60, worker.handled)).toMatchObject({ lost: 0, repeated: 0 });
  expect([tally(60, logger.handled).repeated, logger.warnings]).toEqual([0, []]);
});

test('an event that only the logger takes after its receiver has unbound gets a warning', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const billing = service().handle('**');
  const binder = billing.bus.on('shop.x', () => {});
  await billing.join(server, BILLING);
  await web.sendAll(5);
  await allAcknowledged();
  expect(billing.warnings).toEqual([]);
  binder.unbind();
  await web.sendAll(5);
  await allAcknowledged();
  expect(billing.warnings).toMatchObject([{ code: 'no-receiver', tag: 'shop.x' }]);
  expect(billing.handled).toEqual([...range(5), ...range(5)]);
});

test("a sender's logger takes its own events with a warning while the worker is away", async () => {
  const { server, allAcknowledged } = await setUpShop();
  const sender = await service().handle('**').join(server, BILLING);
  await sender.sendAll(5);
  await allAcknowledged();
  expect([sender.handled, sender.warnings]).toMatchObject([range(5), [{ code: 'no-receiver' }]]);
});

test('a service whose handler is on ** gets each event once, in order, and with retries', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const audit = service();
  audit.bus.on('**', (n: number) => {
    if (n === 100) throw new Error('no');
    audit.handled.push(n);
  });
  const options = { ...BILLING, retry: { attempts: 2, delay: () => 1 } };
  const { transport, errors, warnings } = await audit.join(server, options);
  await Promise.all(range(101).map((n) => web.bus.sendAsync(`shop.${n % 2}`, n)));
  await allAcknowledged();
  expect([tally(100, audit.handled), errors.length]).toEqual([PERFECT, 3]);
  expect(await transport.failed()).toMatchObject([{ data: 100 }]);
  expect(warnings.map(({ tag }) => tag).sort()).toEqual(['shop.0', 'shop.1']);
});

test('a replay does not give up a parked event to a logger in silence', async () => {
  const { server, web, allAcknowledged } = await setUpShop();
  const billing = await service().join(server, { ...BILLING, retry: { attempts: 1 } });
  billing.bus.on('shop.x', (_data) => Promise.reject(new Error('no')));
  await web.sendAll(1);
  await allAcknowledged();

  const other = await service().handle('**', 'shop.other').join(server, BILLING);
  expect(await other.transport.replayFailed()).toBe(0);
  expect(other.errors[0]!.error.message).toContain('"shop.x" stays parked');
  const audit = await service().handle('**').join(server, BILLING);
  expect(await audit.transport.replayFailed()).toBe(1);
  await eventually(() => expect(audit.warnings).toMatchObject([{ code: 'no-receiver' }]));
});
