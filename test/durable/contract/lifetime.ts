import { expect } from 'vitest';
import { range } from '../../bridge/support.js';
import { gate } from '../../support/bus.js';
import { allDone, eventually, messagesOf, refusalOf, type Rule } from './support.js';

export function lifetime(rule: Rule) {
  rule('close waits for handlers and what they send, then refuses sends', async ({ start }) => {
    const [{ bus, errors, open }, other] = [start(), start()];
    const [began, busy] = [gate(), gate()];
    async function invoice(n: number) {
      began.open();
      await busy.promise;
      bus.send('order.paid', n);
    }
    bus.on('order.placed', invoice, { durable: 'billing' });
    const paid = other.handle('mail', 'order.paid');
    const [store, watcher] = await Promise.all([open(), other.open()]);
    await bus.sendAsync('order.placed', 1);
    await began.promise;
    const closed = store.close();
    busy.open();
    await Promise.all([closed, store.close()]);
    await allDone(watcher);
    expect([paid, errors]).toEqual([[1], []]);

    expect(await refusalOf(bus.sendAsync('order.paid', 2))).toContain('the store is closed');
    bus.send('order.paid', 3);
    expect(messagesOf(errors)).toEqual([expect.stringContaining('the store is closed')]);
    await expect(store.status()).rejects.toThrow('the store is closed');

    await open();
    await bus.sendAsync('order.paid', 4);
    await eventually(() => expect(paid).toEqual([1, 4]));
  });

  rule('stopping in a burst costs no event an attempt, and writing goes on', async ({ start }) => {
    const [first, second] = [start(), start()];
    const calls: [number, number][] = [];
    const midway = gate();
    async function invoice(n: number, { attempt }: any) {
      if (calls.push([n, attempt]) === 20) midway.open();
      await new Promise(setImmediate);
    }
    for (const { bus } of [first, second]) bus.on('order.placed', invoice, { durable: 'billing' });
    const store = await first.open({ retry: { attempts: 1 } });
    for (const n of range(99)) first.bus.send('order.placed', n);
    await midway.promise;
    await (store as any).stopReading();
    await first.bus.drain();
    const handled = calls.length;
    await first.bus.sendAsync('order.placed', 99);
    await store.close();
    expect(calls).toHaveLength(handled);

    await allDone(await second.open({ retry: { attempts: 1 } }));
    expect(calls.sort(([a], [b]) => a - b)).toEqual(range(100).map((n) => [n, 1]));
    expect([first.errors, second.errors]).toEqual([[], []]);
  });

  rule('a tag outside `tags` is an error that names it', async ({ start }) => {
    const [early, late] = [start(), start()];
    early.handle('mail', ['order.placed', 'mail.*']);
    await expect(early.open()).rejects.toThrow('"mail.*" is not in the tags of durable()');
    expect(await refusalOf(early.bus.sendAsync('order.placed'))).toContain('no open store');

    await late.open();
    late.handle('mail', 'mail.sent');
    expect(messagesOf(late.errors)).toEqual([expect.stringContaining('"mail.sent" is not in')]);
  });

  rule('a bus may have two stores, for different tags', async ({ start, anotherPlace }) => {
    const { bus, handle, open } = start();
    const got = [handle('billing'), handle('mail', 'mail.sent')];
    const stores = await Promise.all([open(), open({ tags: 'mail.*' }, await anotherPlace())]);
    await Promise.all([bus.sendAsync('order.placed', 1), bus.sendAsync('mail.sent', 2)]);
    await Promise.all(stores.map(allDone));
    expect(got).toEqual([[1], [2]]);
    expect(await stores[0].status()).toEqual([{ name: 'billing', waiting: 0, parked: 0 }]);
    await expect(open({ tags: '*.paid' })).rejects.toThrow('which an open store keeps');
  });
}
