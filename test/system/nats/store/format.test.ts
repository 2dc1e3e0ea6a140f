import { jetstream } from '@nats-io/jetstream';
import { expect, test } from 'vitest';
import { allDone } from '../../../durable/contract/support.js';
import { operatorOf, setUpServer } from '../support.js';
import { worker } from './support.js';

// Version 1, as docs/wire-format.md describes it. Stored data outlives a release: never edit these.
const QUEUE = {
  name: 'apollo-queue_shop',
  subjects: ['apollo.shop.queue.*'],
  retention: 'workqueue' as const,
};
const STATE = {
  name: 'apollo-state_shop',
  subjects: ['apollo.shop.state.>'],
  max_msgs_per_subject: 1,
};
const [NAME, TOKEN] = ['billing.invoice >', 'billing~invoice=0020=003e'];
const TIME = 1700000000000;
const NAMES =
  '{"v":1,"id":"ID","claims":[{"name":"billing.invoice >","reader":"READER","tags":["shop.x"],' +
  '"isOrdered":false,"renewedAt":0}]}';
const NOTE =
  '{"count":1,"attempts":1,"suspicion":"none","error":{"name":"RangeError","message":"no"}}';
const eventOf = (n: number) =>
  `{"v":1,"id":"ID","tag":"shop.x","headers":{"tenant":"a"},"data":${n}}`;
const MESSAGES = {
  'apollo.shop.state.names': NAMES,
  [`apollo.shop.state.note.${TOKEN}.1-${TIME}`]: NOTE,
  [`apollo.shop.state.parked.${TOKEN}.1-${TIME}`]: eventOf(1),
  [`apollo.shop.queue.${TOKEN}`]: eventOf(2),
};

test('the store writes version 1', async () => {
  const { server } = await setUpServer();
  const { manager } = await operatorOf(server);
  const { bus, open } = worker();
  const binder = bus.on('shop.x', () => Promise.reject(new RangeError('no')), { durable: NAME });
  const store = await open(server, { retry: { attempts: 1 } });
  await bus.sendAsync('shop.x', 1, { headers: { tenant: 'a' } });
  await allDone(store);
  binder.unbind();
  await bus.drain();
  await bus.sendAsync('shop.x', 2, { headers: { tenant: 'a' } });

  const found = {};
  for (const stream of [QUEUE, STATE]) {
    const { config, state } = await manager.streams.info(stream.name, { subjects_filter: '>' });
    expect(config).toMatchObject({ ...stream, storage: 'file', discard: 'new', max_age: 0 });
    for (const subject in state.subjects) {
      const message = await manager.streams.getMessage(stream.name, { last_by_subj: subject });
      const text = message!.string().replace(/"id":"[^"]+"/, '"id":"ID"');
      found[subject.replace(/-\d{13}$/, `-${TIME}`)] = text.replace(
        /"reader":"\w+"/,
        '"reader":"READER"',
      );
    }
  }
  expect(found).toEqual(MESSAGES);
  expect((await manager.consumers.info(QUEUE.name, TOKEN)).config).toMatchObject({
    filter_subject: `apollo.shop.queue.${TOKEN}`,
    ack_policy: 'explicit',
  });
});

test('the store reads version 1, and refuses another', async () => {
  const { server } = await setUpServer();
  const { manager, connection } = await operatorOf(server);
  const client = jetstream(connection);
  for (const stream of [QUEUE, STATE]) await manager.streams.add(stream);
  for (const [subject, text] of Object.entries(MESSAGES)) await client.publish(subject, text);

  const { open, bind, handled } = worker();
  const store = await open(server);
  expect(await store.status()).toEqual([{ name: NAME, waiting: 1, parked: 1 }]);
  expect(await store.failed()).toMatchObject([{ id: 'ID', data: 1, error: { message: 'no' } }]);
  expect(await store.replayFailed()).toBe(1);
  bind(NAME);
  await allDone(store);
  await store.close();
  expect(handled).toEqual([2, 1]);
  expect((await manager.streams.info(STATE.name)).state.messages).toBe(1);

  await client.publish('apollo.shop.state.names', '{"v":2}');
  await expect(worker().open(server)).rejects.toThrow('of version 2, and this release reads 1');
});
