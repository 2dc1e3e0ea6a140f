// The samples are what version 1 wrote to a server. Never change them: add new ones.
import { expect, test } from 'vitest';
import { readParked, writeParked } from '../../../src/messaging/nats/parked-record.js';
import { subjectOf } from '../../../src/messaging/nats/subjects.js';
import { manualNetwork, node, settle, tap } from '../support.js';
import kv from './v1-kv.json' with { type: 'json' };
import parked from './v1-parked.json' with { type: 'json' };
import withIds from './v1-ids.json' with { type: 'json' };
import stream from './v1-stream.json' with { type: 'json' };
import { EVENTS, Money, OPTIONS, PARKED, STICKY } from './values.js';

const streamLines = stream.flatMap(({ body }) => body.split('\n'));

async function setUp(a = node()) {
  const network = manualNetwork();
  const wire = tap(network.transport());
  await a.join(wire, OPTIONS);
  const hear = (...texts: string[]) => {
    network.ends[0]!.waiting.push(...texts);
    return settle(network);
  };
  return { a, hear, sent: () => wire.sent.filter((text) => !text.includes('"hello"')) };
}

/** Without what differs from run to run, and the id, which older nodes ignore. */
const general = (text: string) =>
  text
    .replace(/,"eventId":"[\w-]+"/, '')
    .replace(/"from":"[\w-]+"/, '"from":"me"')
    .replace(/("seq":|"time":-?)\d+/, '$1N');

test('stream messages of version 1 are read', async () => {
  const { a, hear } = await setUp();
  await hear(...streamLines);
  expect(a.received).toStrictEqual(EVENTS);
});

test('KV values of version 1 are read', async () => {
  const { a, hear } = await setUp();
  await hear('{"v":1,"from":"old","kind":"sticky","tag":"cart.gone","time":1,"data":1}');
  await hear(...kv.map(({ value }) => value));
  expect(STICKY.map(([tag]) => [tag, a.bus.getStickyEvent(tag)])).toStrictEqual(STICKY);
});

test('events and sticky values are written as in version 1', async () => {
  const a = node();
  a.bus.sendSticky(...STICKY[0]!);
  const { sent } = await setUp(a);
  a.bus.sendSticky(...STICKY[1]!);
  a.bus.sendSticky('cart.gone');
  a.bus.removeStickyEvent('cart.gone');
  for (const [tag, data] of EVENTS) {
    if (tag === Money) a.bus.post(data as Money);
    else a.bus.send(tag as string, data);
  }
  const expected = [...kv.map(({ value }) => value), ...streamLines];
  expect(sent().toSpliced(2, 1).map(general)).toEqual(expected.map(general));
});

test('messages without an id get the same one on every node, and each its own', async () => {
  const idsOn = async () => {
    const { a, hear } = await setUp();
    const ids: string[] = [];
    a.bus.events.subscribe(({ id, headers }) => ids.push(id + JSON.stringify(headers)));
    await hear(streamLines[0]!, streamLines[1]!, kv[0]!.value, kv[1]!.value);
    return ids;
  };
  const [one, two] = streamLines.map((text) => JSON.parse(text));
  const ids = [
    `${one.from}:${one.seq}{}`,
    `${two.from}:${two.seq}{}`,
    'sQtmEBYtjSpf:-1797729448876000:cart.default{}',
    'sQtmEBYtjSpf:1797729448889000:cart.total{}',
  ];
  expect([await idsOn(), await idsOn()]).toEqual([ids, ids]);
});

test('an id and headers are two more fields of a message of version 1', async () => {
  const { a, hear, sent } = await setUp();
  const options = { headers: { tenant: 'acme' } };
  a.bus.send('order.placed', 1, options);
  a.bus.sendSticky('cart.items', 2, options);
  const written = sent().map((text) => text.replace(/"eventId":"[\w-]+"/, '"eventId":"X"'));
  const anonymous = (text: string) => general(text.replace('eventId', 'ID'));
  expect(written.map(anonymous)).toEqual(withIds.map(anonymous));

  const seen: unknown[] = [];
  a.bus.events.subscribe(({ id, headers, data }) => seen.push([id, headers, data]));
  await hear(...withIds.map((text) => text.replace('cart.items', 'cart.other')));
  expect(seen).toEqual([1, 2].map((data) => ['X', options.headers, data]));
});

test('parked events of version 1 are read, and are written the same', async () => {
  const { a, hear } = await setUp();
  const records = parked.map(({ body }) => readParked(body));
  await hear(...records.map(({ text }) => text));
  expect(a.received).toStrictEqual(PARKED.map(({ tag, data }) => [tag, data]));
  expect(records).toMatchObject(PARKED.map(({ error }) => ({ error })));
  const write = ({ text }, at) => writeParked(text, new AggregateError([PARKED[at]!.thrown]), 1024);
  expect(records.map(write)).toEqual(parked.map(({ body }) => body));
});

test('subjects and keys are those of version 1', () => {
  const subjectIn = (text: string) => subjectOf(JSON.parse(text.split('\n')[0]!).tag);
  expect(stream.map(({ body }) => `apollo.shop.event.${subjectIn(body)}`)).toEqual(
    stream.map(({ subject }) => subject),
  );
  expect(kv.map(({ value }) => subjectIn(value))).toEqual(kv.map(({ key }) => key));
});

test('a caller of version 1 is answered as in version 1', async () => {
  const { a, hear, sent } = await setUp();
  a.bus.respond('price', (n) => Number(n) * 2);
  const me = async () => {
    await hear(
      '{"v":1,"from":"c","kind":"hello"}',
      '{"v":1,"from":"c","kind":"seek","tag":"none","id":"c-1","via":["c"]}',
      '{"v":1,"from":"c","kind":"seek","tag":"price","id":"c-2","via":["c"],"timeout":30000}',
    );
    return JSON.parse(sent()[0]!).from as string;
  };
  await hear(
    `{"v":1,"from":"c","kind":"request","tag":"price","id":"c-2","via":["c"],"to":"${await me()}","data":4}`,
  );
  expect(sent().map(general)).toEqual([
    '{"v":1,"from":"me","kind":"welcome"}',
    '{"v":1,"from":"me","kind":"decline","to":"c","id":"c-1"}',
    '{"v":1,"from":"me","kind":"offer","to":"c","id":"c-2"}',
    '{"v":1,"from":"me","kind":"reply","to":"c","id":"c-2","outcome":"result","data":8}',
  ]);
});
