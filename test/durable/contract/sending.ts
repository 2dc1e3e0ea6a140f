import { AsyncLocalStorage } from 'node:async_hooks';
import { expect } from 'vitest';
import { numberSchema, range } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { allDone, eventually, messagesOf, refusalOf, type Rule } from './support.js';

export function sending(rule: Rule) {
  rule('sendAsync waits for the store and ordinary receivers only', async ({ start }) => {
    const { bus, open } = start();
    const [busy, log] = [gate(), [] as string[]];
    bus.on('order.placed', () => busy.promise, { durable: 'billing' });
    bus.on('order.placed', () => Promise.resolve().then(() => log.push('ordinary')));
    const store = await open();
    await bus.sendAsync('order.placed', 1);
    expect(log).toEqual(['ordinary']);
    expect(await store.status()).toEqual([{ name: 'billing', waiting: 1, parked: 0 }]);
    busy.open();
    await allDone(store);
  });

  rule('a sender hears of what cannot be stored, and the rest goes on', async ({ start }) => {
    const { bus, errors, handle, open } = start();
    const got = handle('billing');
    const store = await open();
    const [before, bad, after] = [1, () => {}, 2].map((data) =>
      bus.sendAsync('order.placed', data),
    );
    expect(await refusalOf(bad!)).toMatch(/cannot store "order.placed": .*function/);
    bus.send('order.placed', Symbol());
    await Promise.all([before, after, allDone(store)]);
    await eventually(() => expect(got.toSorted()).toEqual([1, 2]));
    expect(messagesOf(errors)).toEqual([expect.stringContaining('cannot store "order.placed"')]);
  });

  rule("a handler gets the id and the headers, in no sender's context", async ({ start }) => {
    const { bus, open } = start();
    const context = new AsyncLocalStorage<string>();
    const [live, stored] = [[] as unknown[], [] as unknown[]];
    const note = (log: unknown[]) => (_: unknown, event: any) =>
      void log.push([event.id, { ...event.headers }, event.attempt, context.getStore()]);
    bus.on('order.placed', note(live));
    const store = await context.run('opener', () => {
      bus.on('order.placed', note(stored), { durable: 'billing' });
      return open();
    });
    const headers = { traceparent: '00-ab-cd-01' };
    await context.run('sender', () => bus.sendAsync('order.placed', 1, { headers }));
    await allDone(store);
    expect(live).toEqual([[expect.any(String), headers, 1, 'sender']]);
    expect(stored).toEqual([[live[0]![0], headers, 1, undefined]]);
  });

  rule('the processes of a name share its events, and each name gets all', async ({ start }) => {
    const [web, one, two] = [start(), start(), start()];
    const shares = [one.handle('billing'), two.handle('billing'), two.handle('billing')];
    const mailed = two.handle('mail', ['order.*', 'order.placed']);
    const [store] = await Promise.all([web.open(), one.open(), two.open()]);
    await Promise.all(range(100).map((n) => web.bus.sendAsync('order.placed', n)));
    await allDone(store);
    expect(shares.flat().sort((a, b) => a - b)).toEqual(range(100));
    expect(mailed.sort((a, b) => a - b)).toEqual(range(100));
  });

  rule('a name handles at most `concurrency` events at once', async ({ start }) => {
    const { bus, handle, open } = start();
    const busy = gate();
    let [running, most] = [0, 0];
    async function invoice() {
      most = Math.max(most, ++running);
      await busy.promise;
      running--;
    }
    bus.on('order.placed', invoice, { durable: 'billing' });
    const mailed = handle('mail');
    const store = await open({ concurrency: 3 });
    await Promise.all(range(10).map((n) => bus.sendAsync('order.placed', n)));
    await eventually(() => expect([running, mailed.length]).toEqual([3, 10]));
    busy.open();
    await allDone(store);
    expect(most).toBe(3);
  });

  rule('payloads and classes come back as they were sent', async ({ start }) => {
    class Placed {
      constructor(readonly at: Date) {}
    }
    class Rushed extends Placed {}
    const { bus, handle, open } = start();
    const [posted, all] = [
      handle('posted', Placed),
      handle('all', '**', { backpressure: 'buffer' }),
    ];
    const store = await open({ tags: [Placed, '**'], classes: { Placed, Rushed } });
    const values = [undefined, null, new Map([[1n, NaN]]), `'"\\ \0 \ud800 $1 ? \n 😀`];
    for (const value of values) await bus.sendAsync('order.placed', value);
    await bus.postAsync(new Rushed(new Date(5)));
    await allDone(store);
    expect(all).toEqual(values);
    expect(posted).toStrictEqual([new Rushed(new Date(5))]);
  });

  rule('any text is a name or a tag, and only * and ** are wildcards', async ({ start }) => {
    const { bus, handle, open } = start();
    const odd = `a'; --"\\ $1 (é+)[>`;
    const [exact, one, many] = [
      handle(odd, odd),
      handle('a.b', `${odd}.*`),
      handle('a_b', '@a.**'),
    ];
    const store = await open({ tags: '**' });
    const tags = [odd, `${odd}.x`, `${odd}.x.y`, `${odd}-x`, '@a', '@a.x', '@a.x.y', '@ab.x'];
    for (const tag of tags) await bus.sendAsync(tag, tag);
    await allDone(store);
    expect([exact, one, many.sort()]).toEqual([[odd], [`${odd}.x`], ['@a.x', '@a.x.y']]);
    expect((await store.status()).map(({ name }) => name)).toEqual([odd, 'a.b', 'a_b']);
  });

  rule('what cannot be read is parked at once, for a later version', async ({ start }) => {
    class Coupon {}
    const [web, old, mended] = [start(), start(), start()];
    const got = old.handle('billing');
    const store = await web.open({ classes: { Coupon } });
    const reading = await old.open({ schemas: { 'order.*': numberSchema } });
    for (const data of [new Coupon(), 'text', 7]) await web.bus.sendAsync('order.placed', data);
    await allDone(store);
    expect(got).toEqual([7]);
    expect(messagesOf(old.errors).sort()).toEqual([
      expect.stringContaining('it fails its schema'),
      expect.stringContaining('its class "Coupon"'),
    ]);

    await reading.close();
    const later = mended.handle('billing');
    await mended.open({ classes: { Coupon } });
    expect(await store.replayFailed()).toBe(2);
    await allDone(store);
    expect(new Set(later)).toStrictEqual(new Set([new Coupon(), 'text']));
  });
}
