import { expect } from 'vitest';
import { allDone, eventually, type Rule } from './support.js';

export function names(rule: Rule) {
  rule('a name gets what is stored after it was bound, also while away', async ({ start }) => {
    const [web, first, second] = [start(), start(), start()];
    const store = await web.open();
    await web.bus.sendAsync('order.placed', 'too early');
    // Two receivers, which leave one after the other.
    const early = [first.handle('billing'), first.handle('billing', 'order.paid')];
    await first.open();
    first.bus.reset();
    await web.bus.sendAsync('order.placed', 1);
    await web.bus.sendAsync('order.paid', 2);
    await web.bus.sendAsync('order.lost', 'not its tag');

    const late = second.handle('billing', ['order.placed', 'order.paid']);
    await second.open();
    await allDone(store);
    expect([early.flat(), late.sort()]).toEqual([[], [1, 2]]);
  });

  rule('a name that is bound after opening gets the very next send', async ({ start }) => {
    const { bus, handle, open } = start();
    const store = await open();
    bus.on('order.placed', () => {}, { durable: 'brief' }).unbind();
    const got = handle('billing');
    await bus.sendAsync('order.placed', 1);
    await eventually(() => expect(got).toEqual([1]));
    expect(await store.status()).toContainEqual({ name: 'brief', waiting: 1, parked: 0 });
  });

  rule('a name is kept until it is forgotten', async ({ start }) => {
    const { bus, handle, open } = start();
    const fail = () => Promise.reject(new Error('no'));
    const binder = bus.on('order.placed', fail, { durable: 'billing' });
    const store = await open();
    await bus.sendAsync('order.placed', 'parked');
    await allDone(store);
    await expect(store.forget('billing')).rejects.toThrow('"billing" must be unbound');
    binder.unbind();
    await bus.sendAsync('order.placed', 'waiting');
    expect(await store.status()).toEqual([{ name: 'billing', waiting: 1, parked: 1 }]);

    await store.forget('billing');
    await store.forget('unknown');
    await bus.sendAsync('order.placed', 'for nobody');
    expect([await store.status(), await store.failed()]).toEqual([[], []]);
    const got = handle('billing');
    await bus.sendAsync('order.placed', 'new');
    await allDone(store);
    expect([got, await store.failed()]).toEqual([['new'], []]);
  });

  rule("a change of a name's tags loses nothing that waits", async ({ start }) => {
    const [web, old, changed] = [start(), start(), start()];
    const store = await web.open();
    old.handle('billing', 'order.placed');
    await (await old.open()).close();
    await web.bus.sendAsync('order.placed', 'waiting');

    const got = changed.handle('billing', 'order.paid');
    await changed.open();
    await web.bus.sendAsync('order.placed', 'no longer its tag');
    await web.bus.sendAsync('order.paid', 'new');
    await allDone(store);
    expect(got.sort()).toEqual(['new', 'waiting']);
  });

  rule('while two versions of a name run, each gets its own tags', async ({ start }) => {
    const [web, ...versions] = [start(), start(), start()];
    const tags = ['order.placed', 'order.paid'];
    const got = versions.map(({ handle }, at) => handle('billing', tags[at]));
    const [store] = await Promise.all([web, ...versions].map(({ open }) => open()));
    for (const tag of [...tags, ...tags, ...tags]) await web.bus.sendAsync(tag, tag);
    await allDone(store!);
    expect(got).toEqual(tags.map((tag) => [tag, tag, tag]));
    expect(await store!.failed()).toEqual([]);
  });
}
