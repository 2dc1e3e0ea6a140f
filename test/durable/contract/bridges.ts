import { expect } from 'vitest';
import { range } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { allDone, eventually, type Node, type Rule } from './support.js';

/** Sends numbers, and waits until the others have had them by the bridge, and stored them. */
export async function sendAcross(from: Node, to: Node[], count: number, options = {}) {
  const arrived = to.map(({ bus }) => {
    const got: unknown[] = [];
    bus.on('order.placed', (n) => void got.push(n));
    return got;
  });
  await Promise.all(range(count).map((n) => from.bus.sendAsync('order.placed', n, options)));
  await eventually(() => expect(arrived).toEqual(to.map(() => range(count))));
  await Promise.all(to.map(({ bus }) => bus.drain()));
}

export function bridges(rule: Rule) {
  for (const sender of ['a bridge', 'a bridge, then the store', 'the store, then a bridge']) {
    rule(`a handler gets each event once from a sender with ${sender}`, async (world) => {
      const [web, one, two] = [world.start(), world.start(), world.start()];
      const got: unknown[] = [];
      for (const { bus } of [one, two]) {
        const options = { durable: 'billing', backpressure: 'buffer' } as const;
        bus.on('order.placed', (n, event) => void got.push([n, { ...event.headers }]), options);
      }
      const [store] = await Promise.all([one.open(), two.open()]);
      if (sender.startsWith('the store')) await web.open();
      await Promise.all([world.connect(web, one), world.connect(web, two)]);
      if (sender.endsWith('the store')) await web.open();

      await sendAcross(web, [one, two], 20, { headers: { tenant: 'a' } });
      await allDone(store);
      expect(got).toEqual(range(20).map((n) => [n, { tenant: 'a' }]));
      expect([web, one, two].flatMap(({ errors }) => errors)).toEqual([]);
    });
  }

  rule('a handler gets each event once from a sender with another store', async (world) => {
    const [web, worker] = [world.start(await world.anotherPlace()), world.start()];
    const got = [web.handle('billing'), worker.handle('billing')];
    const stores = await Promise.all([web.open(), worker.open()]);
    await world.connect(web, worker);
    await sendAcross(web, [worker], 5);
    await Promise.all(stores.map(allDone));
    expect(got.map((each) => each.sort())).toEqual([range(5), range(5)]);
  });

  rule('an event is stored though it has the headers of one that was', async (world) => {
    const [web, relay, worker] = [world.start(), world.start(), world.start()];
    const got = worker.handle('mail', 'order.paid');
    relay.bus.on('order.placed', (n, { headers }) => relay.bus.send('order.paid', n, { headers }));
    await Promise.all([web.open(), worker.open()]);
    await Promise.all([world.connect(web, relay), world.connect(relay, worker)]);
    await web.bus.sendAsync('order.placed', 1);
    await eventually(() => expect(got).toEqual([1]));
  });

  rule('a name gets a bridged event that was stored before it was on record', async (world) => {
    const [web, one, two] = [world.start(), world.start(), world.start()];
    const got = [one.handle('early')];
    const [store] = await Promise.all([web.open(), one.open(), two.open()]);
    const underWay = gate();
    const validate = (value: unknown) => underWay.promise.then(() => ({ value }));
    const schema = { '~standard': { version: 1, vendor: 'test', validate } } as const;
    const options = { schemas: { 'order.placed': schema } };
    await Promise.all([world.connect(web, one, options), world.connect(web, two, options)]);
    await web.bus.sendAsync('order.placed', 1);
    const sentAt = Date.now();
    await eventually(() => expect(Date.now()).toBeGreaterThan(sentAt + 1));

    got.push(one.handle('billing'), two.handle('mail'));
    const shared = [one.handle('shared'), two.handle('shared')];
    underWay.open();
    await eventually(() => expect(got).toEqual([[1], [1], [1]]));
    await Promise.all([one.bus.drain(), two.bus.drain()]);
    await allDone(store);
    expect([...got, shared.flat()]).toEqual([[1], [1], [1], [1]]);
  });

  rule('a handler gets a sticky event once', async (world) => {
    const [web, worker] = [world.start(), world.start()];
    const got = worker.handle('billing');
    const [store] = await Promise.all([web.open(), worker.open()]);
    await world.connect(web, worker);
    web.bus.sendSticky('order.placed', 1);
    await eventually(() => expect(worker.bus.getStickyEvent('order.placed')).toBe(1));
    await Promise.all([web.bus.drain(), worker.bus.drain()]);
    await allDone(store);
    expect(got).toEqual([1]);
  });
}
