import { expect, test } from 'vitest';
import { eventually, range } from '../../bridge/support.js';
import { operatorOf, service, setUpServer, setUpShop, sleep, tally } from './support.js';

const CHANGES = [
  { before: ['shop.a'], after: ['shop.a', 'shop.b'] },
  { before: ['shop.a', 'shop.c'], after: ['shop.b', 'shop.a'] },
];
const CASES = ['limits', 'interest', 'workqueue'].flatMap((retention) =>
  CHANGES.map((change) => ({ retention, ...change })),
);

test.each(CASES)(
  'a rolling deploy from $before to $after on a $retention stream loses nothing',
  async ({ retention, before, after }) => {
    const { server } = await setUpServer();
    const { addStream, consumer, allAcknowledged } = await operatorOf(server);
    await addStream({ retention });
    // Not durable, for a work queue allows only one consumer of a subject.
    const web = await service().join(server, {});
    const handled: Record<string, number[]> = { 'shop.a': [], 'shop.b': [], 'shop.c': [] };
    const sent: Record<string, number> = { 'shop.a': 0, 'shop.b': 0, 'shop.c': 0 };
    const start = (tags: string[]) => {
      const member = service();
      for (const tag of tags) member.bus.on(tag, (n: number) => void handled[tag]!.push(n));
      return member.join(server, { durable: 'billing', tags });
    };
    const send = async (rounds: number, tags: string[]) => {
      for (let round = 0; round < rounds; round++) {
        for (const tag of new Set(tags)) await web.bus.sendAsync(tag, sent[tag]!++);
        await sleep(5);
      }
    };

    const old = await start(before);
    await send(20, before);
    const { created } = await consumer();
    const [fresh] = await Promise.all([start(after), send(20, before)]);
    const widened = await consumer();
    await send(200, [...before, ...after]);
    await allAcknowledged();
    await Promise.all([old.link.close(), send(30, after)]);
    await allAcknowledged();

    const counts = () => Object.keys(sent).map((tag) => tally(sent[tag]!, handled[tag]!));
    await eventually(() => expect(counts()).toMatchObject(range(3).map(() => ({ lost: 0 }))));
    expect((await consumer()).created, 'siblings do not fight').toBe(widened.created);
    const mustRemake =
      web.connection.info!.version.startsWith('2.9.') &&
      retention === 'workqueue' &&
      before.length === 1;
    expect(widened.created === created, 'it is updated in place').toBe(!mustRemake);
    const repeats = counts().reduce((sum, { repeated }) => sum + repeated, 0);
    expect(repeats).toBeLessThanOrEqual(mustRemake ? 5 : 0);
    expect([...old.errors, ...fresh.errors]).toEqual([]);
  },
);

test('the filter narrows only once no running process needs the rest', async () => {
  const { server, consumer } = await setUpShop();
  const join = (tags: string) =>
    service().handle(tags).join(server, { durable: 'billing', tags, ackWait: 1000 });
  const filter = async () => (await consumer()).config.filter_subject;
  const old = await join('shop.**');
  await join('shop.a.*');
  // Longer than it takes when nobody objects.
  await sleep(7000);
  expect(await filter()).toBe('apollo.shop.event.shop.>');
  await old.link.close();
  await eventually(async () => expect(await filter()).toBe('apollo.shop.event.shop.a.*'));
});

test("on a work queue, a service cannot widen into another's events", async () => {
  const { server } = await setUpServer();
  await (await operatorOf(server)).addStream({ retention: 'workqueue' });
  await service().join(server, { durable: 'stock', tags: 'shop.stock.*' });
  await service().join(server, { durable: 'billing', tags: 'shop.order.*' });
  const widening = service().join(server, { durable: 'billing', tags: 'shop.**' });
  await expect(widening).rejects.toThrow(/work ?queue/);
});
