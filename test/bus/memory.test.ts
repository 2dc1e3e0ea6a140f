import { VirtualTimeScheduler } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { setUp } from '../support/bus.js';
import { heapAfterCollection, isCollected } from '../support/garbage.js';

describe('rule 12: nothing is kept', () => {
  it('lets go of an unbound handler, though its binder, signal and scheduled call live', async () => {
    const { bus } = setUp({ schedulers: { io: new VirtualTimeScheduler() } });
    const { signal } = new AbortController();
    const subscribe = () => {
      const handler = (data) => data;
      const binder = bus.on(['a', 'b.*'], handler, { observeOn: 'io', signal });
      bus.send('a');
      return [new WeakRef(handler), binder] as const;
    };
    const [handler, binder] = subscribe();
    expect(await isCollected(handler)).toBe(false);
    binder.unbind();
    expect(await isCollected(handler)).toBe(true);
    expect([binder.closed, signal.aborted, bus.hasObservers()]).toEqual([true, false, false]);
  });

  it.each([
    ['first', 0],
    ['middle', 1],
    ['last', 2],
  ])('lets go of the %s of three plain handlers that a send has called', async (_, at) => {
    const { bus } = setUp();
    bus.on('*', (data) => data);
    const subscribe = (tag: string) => {
      const handler = (data) => data;
      return { handler: new WeakRef(handler), binder: bus.on(tag, handler) };
    };
    // The pattern matches only the first tag, whose route is therefore a merged one.
    for (const tag of ['a', 'b.c']) {
      const { handler, binder } = [tag, tag, tag].map(subscribe)[at]!;
      bus.send(tag);
      expect(await isCollected(handler)).toBe(false);
      binder.unbind();
      expect(await isCollected(handler)).toBe(true);
    }
  });

  it('lets go of a delivered payload and a removed sticky value', async () => {
    const { bus } = setUp();
    bus.on('a', (data) => data);
    const payloads = ['send', 'send', 'sendSticky'].map((method) => {
      const payload = {};
      bus[method]('a', payload);
      return new WeakRef(payload);
    });
    bus.removeStickyEvent('a');
    for (const payload of payloads) expect(await isCollected(payload)).toBe(true);
    expect(bus.hasObservers('a')).toBe(true);
  });

  it.each<[string, (bus, tag: string) => void]>([
    ['nobody receives', (bus, tag) => bus.send(`x${tag}`)],
    ['only a pattern matches', (bus, tag) => bus.send(`any.${tag}`)],
    ['lost their receiver', (bus, tag) => (bus.on(tag, () => {}, { take: 1 }), bus.send(tag))],
    ['were patterns', (bus, tag) => bus.on(`${tag}.*.end`, () => {}).unbind()],
  ])('does not grow with tags that %s', (_, use) => {
    const { bus } = setUp();
    bus.on('any.*', (data) => data);
    const before = heapAfterCollection();
    for (let n = 0; n < 200_000; n++) use(bus, `tag${n}`);
    // Keeping as little as each tag's string would take twice this.
    expect(heapAfterCollection() - before).toBeLessThan(3_000_000);
    expect(bus.hasObservers('any.thing')).toBe(true);
  });
});
