import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import { Kvm } from '@nats-io/kv';
import { expect, test } from 'vitest';
import kv from '../../bridge/format/v1-kv.json' with { type: 'json' };
import parked from '../../bridge/format/v1-parked.json' with { type: 'json' };
import unhandled from '../../bridge/format/v1-stream-unhandled.json' with { type: 'json' };
import stream from '../../bridge/format/v1-stream.json' with { type: 'json' };
import { EVENTS, OPTIONS, PARKED, STICKY } from '../../bridge/format/values.js';
import { eventually } from '../../bridge/support.js';
import { connectTo, operatorOf, service, setUpServer } from './support.js';

test('a node starts from the bucket and the stream that version 1 left', async () => {
  const { server, join } = await setUpServer();
  const connection = await connectTo(server);
  const { streams } = await jetstreamManager(connection);
  await streams.add({ name: 'apollo_shop', subjects: ['apollo.shop.event.>'] });
  for (const { subject, body, id } of stream) {
    await jetstream(connection).publish(subject, body, { msgID: id });
  }
  const bucket = await new Kvm(connection).create('apollo_shop');
  for (const { key, value } of kv) await bucket.put(key, value);

  const stored = STICKY.slice(0, 2);
  const other = await join({ ...OPTIONS, durable: 'billing' });
  await eventually(() => expect(other.received).toStrictEqual([...stored, ...EVENTS]));
  // All but the last stream message were sent under this name.
  const same = await join({ ...OPTIONS, durable: 'web' });
  await eventually(() => expect(same.received).toStrictEqual([...stored, ...EVENTS.slice(-2)]));
});

test('a consumer of version 1 is used as it is, from where it stopped', async () => {
  const { server } = await setUpServer();
  const { connection, manager, addStream, consumer } = await operatorOf(server);
  await addStream();
  for (const { subject, body, id } of [...stream, ...unhandled]) {
    await jetstream(connection).publish(subject, body, { msgID: id });
  }
  const { created, config } = await manager.consumers.add('apollo_shop', {
    durable_name: 'web',
    filter_subject: 'apollo.shop.event.order.*',
    ack_policy: 'explicit',
    ack_wait: 3e9,
    max_ack_pending: 1024,
    deliver_policy: 'by_start_sequence',
    opt_start_seq: 9,
  });
  const web = await service().handle('order.*').join(server, { durable: 'web', tags: 'order.*' });
  // It was sent under this name too, but by a process that had no receiver for it.
  await eventually(() => expect(web.handled).toEqual([{ id: 7, items: ['tea'] }]));
  expect(await consumer('web')).toMatchObject({ created, config });
});

test('events that version 1 parked are listed and replayed', async () => {
  const { server } = await setUpServer();
  const { connection, manager } = await operatorOf(server);
  await manager.streams.add({ name: 'apollo-parked_shop', subjects: ['apollo.shop.parked.>'] });
  const later = { subject: parked[0]!.subject, body: '{"v":2}' };
  for (const { subject, body } of [later, ...parked]) {
    await jetstream(connection).publish(subject, body);
  }
  const billing = await service().join(server, { ...OPTIONS, durable: 'billing' });
  const expected = PARKED.map(({ tag, data, error }) => ({ tag, data, error }));
  expect(await billing.transport.failed()).toMatchObject(expected);
  expect(billing.errors[0]!.error.message).toContain('skipped message 1');

  billing.handle(...(OPTIONS.tags as string[]));
  expect(await billing.transport.replayFailed()).toBe(2);
  expect(billing.handled).toStrictEqual(PARKED.map(({ data }) => data));
  expect((await manager.streams.info('apollo-parked_shop')).state.messages).toBe(1);
});
