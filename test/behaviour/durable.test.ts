import { durable, memoryStore } from 'apollo-rxbus/durable';
import { expect, it, onTestFinished } from 'vitest';
import { setUpBound } from './set-up.js';
import { Invoices } from './subscribers/durable.js';

it('parks a payload that a durable handler refuses, unless skipping is its choice', async () => {
  const { bus, log, mount } = setUpBound();
  mount(Invoices);
  const store = await durable(bus, memoryStore(), { tags: 'invoice.*' });
  onTestFinished(() => store.close());
  bus.send('invoice.due', 'text');
  bus.send('invoice.due', 5);
  await bus.drain();
  expect(log.sort()).toEqual(['exact:5', 'pattern:5', 'skipping:5']);
  expect(await store.failed()).toMatchObject([{ name: 'invoices.exact', data: 'text' }]);
});
