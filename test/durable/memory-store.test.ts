import { durable, memoryStore } from 'apollo-rxbus/durable';
import { expect, onTestFinished, test } from 'vitest';
import { setUp } from '../support/bus.js';
import { storeContract } from './contract/contract.js';

storeContract('memoryStore', () => {
  const store = memoryStore();
  return { store: () => store };
});

test('drain waits for retries and follow-ups, on every bus that shares the store', async () => {
  const [web, worker] = [setUp(), setUp()];
  const memory = memoryStore();
  function invoice(n: number, { attempt }: any) {
    if (attempt < 3) throw new Error('not yet');
    worker.bus.send('order.paid', n);
  }
  worker.bus.on('order.placed', invoice, { durable: 'billing' });
  worker.bus.on('order.paid', worker.record('mail'), { durable: 'mail' });
  for (const { bus } of [web, worker]) {
    const store = await durable(bus, memory, { tags: 'order.*', retry: { delay: () => 5 } });
    onTestFinished(() => store.close());
  }
  web.bus.send('order.placed', 1);
  await web.bus.drain();
  expect(worker.log).toEqual(['mail:1']);
});

test('drain does not wait for a name that nobody reads, until it is bound', async () => {
  const { bus, log, record } = setUp();
  const store = await durable(bus, memoryStore(), { tags: 'order.*' });
  onTestFinished(() => store.close());
  bus.on('order.placed', record(), { durable: 'billing' }).unbind();
  bus.send('order.placed', 1);
  await bus.drain();
  expect(await store.status()).toEqual([{ name: 'billing', waiting: 1, parked: 0 }]);
  bus.on('order.placed', record(), { durable: 'billing' });
  await bus.drain();
  expect(log).toEqual([1]);
});
